"""Plain data to YAML that reads well: long lists get a line for each item, and short values stay in brackets."""

from numbers import Integral, Real
from typing import Any

import yaml

_ONE_KEY_A_LINE = ("surfaces", "buildings", "barriers", "antennas")
_ONE_ITEM_A_LINE = (
    *_ONE_KEY_A_LINE,
    *("assumptions", "incomplete", "outlines", "walls", "places", "transmitters", "report", "photographs"),
)


class _Dumper(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        """Indent a list's dashes under its key."""
        super().increase_indent(flow, indentless=False)


def laid_out(value: dict[str, Any] | list[Any], key: str = "") -> str:
    """Return a map or a list with a line for each entry. ``key`` is the key that holds it."""
    return _serialized(_node(value, key, block=True))


def on_one_line(value: Any) -> str:
    """Return a value in a form that is also valid between brackets.

    >>> on_one_line({"name": "Roof, east", "position": (1, 2.5)})
    "{name: 'Roof, east', position: [1, 2.5]}"
    """
    return _serialized(_node([value], "", block=False))[1:-1]


def _serialized(node: yaml.Node) -> str:
    text: str = yaml.serialize(node, Dumper=_Dumper, allow_unicode=True, width=10**9)
    return text.removesuffix("\n")


def _node(value: Any, key: str, *, block: bool) -> yaml.Node:
    if isinstance(value, dict):
        pairs = [
            (_scalar(name), _node(inner, name, block=block and _takes_lines(name, inner)))
            for name, inner in value.items()
            if inner is not None
        ]
        return yaml.MappingNode("tag:yaml.org,2002:map", pairs, flow_style=not block)
    if isinstance(value, list | tuple):
        items = [_node(item, "", block=block and key in _ONE_KEY_A_LINE) for item in value]
        return yaml.SequenceNode("tag:yaml.org,2002:seq", items, flow_style=not block)
    return _scalar(value)


def _takes_lines(key: str, value: Any) -> bool:
    return key in _ONE_ITEM_A_LINE and (isinstance(value, list | tuple) or key == "report")


def _scalar(value: Any) -> yaml.Node:
    """NumPy's numbers become plain ones, and dates become text."""
    if value is None or isinstance(value, bool):
        plain: Any = value
    elif isinstance(value, Real):
        plain = int(value) if isinstance(value, Integral) else float(value)
    else:
        plain = str(value)
        if not plain.isprintable():  # only double quotes keep such characters as they are
            return yaml.ScalarNode("tag:yaml.org,2002:str", plain, style='"')
    node: yaml.Node = yaml.representer.SafeRepresenter().represent_data(plain)
    return node
