"""Plain site data to a site file that reads well."""

from numbers import Integral, Real
from typing import Any

import yaml

_TOP_ORDER = ("format", "name", "origin")
_ONE_ITEM_A_LINE = (
    "assumptions",
    "incomplete",
    "outlines",
    "surfaces",
    "buildings",
    "walls",
    "places",
    "barriers",
    "antennas",
    "transmitters",
)
_ONE_KEY_A_LINE = ("surfaces", "buildings", "barriers", "antennas")


class _Dumper(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, indentless=False)


def site_yaml(document: dict[str, Any]) -> bytes:
    """The document as UTF-8 YAML. Keys whose value is None are left out.

    >>> print(site_yaml({"name": "Mast", "origin": {"lat": 51.5, "lon": 0}, "address": None}).decode(), end="")
    format: 1
    name: Mast
    origin: {lat: 51.5, lon: 0}
    """
    ordered = dict.fromkeys(_TOP_ORDER) | {"format": 1} | document
    text: str = yaml.serialize(_node(ordered, "", block=True), Dumper=_Dumper, allow_unicode=True, width=10_000)
    return text.encode(errors="replace")


def _node(value: Any, key: str, *, block: bool) -> yaml.Node:
    if isinstance(value, dict):
        pairs = [
            (
                _node(name, "", block=False),
                _node(inner, name, block=block and name in _ONE_ITEM_A_LINE and _is_list(inner)),
            )
            for name, inner in value.items()
            if inner is not None
        ]
        return yaml.MappingNode("tag:yaml.org,2002:map", pairs, flow_style=not block)
    if _is_list(value):
        items = [_node(item, "", block=block and key in _ONE_KEY_A_LINE) for item in value]
        return yaml.SequenceNode("tag:yaml.org,2002:seq", items, flow_style=not block)
    if value is not None and not isinstance(value, bool):  # NumPy's numbers and dates become plain ones and text
        value = int(value) if isinstance(value, Integral) else float(value) if isinstance(value, Real) else str(value)
    if isinstance(value, str) and not value.isprintable():  # only double quotes keep such characters as they are
        return yaml.ScalarNode("tag:yaml.org,2002:str", value, style='"')
    node: yaml.Node = yaml.representer.SafeRepresenter().represent_data(value)
    return node


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple)
