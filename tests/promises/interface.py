"""List what a user's program can rely on: commands, flags, JSON keys, functions, arguments and results' fields.

Each is one line of text. With a release first on the module path, this writes the record of that release:

    PYTHONPATH=path/to/release python tests/promises/interface.py > tests/promises/0.1.0.txt
"""

import contextlib
import inspect
import io
import json
import numbers
import tempfile
from pathlib import Path

import mpezone
from mpezone.cli.main import COMMANDS, _parser, main

HERE = Path(__file__).resolve().parent
SITE, READINGS, TABLE = (str(HERE / name) for name in ("site.yaml", "readings.csv", "antennas.csv"))
# "{}" stands for an empty folder that holds panel.ant.
JSON_RUNS = {
    "check": ["check", SITE],
    "zones": ["zones", SITE, "-o", "{}/zones.geojson"],
    "slice": ["zones", SITE, "--slice", "33"],
    "section": ["zones", SITE, "--section", "A", "--bearing", "90"],
    "work": ["work", SITE, "--at", "0,0"],
    "headroom": ["headroom", SITE, "--surface", "Roof"],
    "proposal": ["proposal", SITE],
    "distance": ["distance", "--frequency", "450MHz", "--power", "50W", "--gain", "3dBi", "--at", "60cm"],
    "limits": ["limits", "450MHz"],
    "survey": ["survey", READINGS, "--frequency", "2000MHz"],
    "site-survey": ["survey", SITE],
    "pattern": ["pattern", "{}/panel.ant"],
    "import": ["import", TABLE, "-o", "{}/sites"],
    "batch": ["batch", TABLE, "-o", "{}/screened", "--workers", "1"],
}
CALLS = {
    "load_site": lambda site: site,
    "compute_exposure": lambda site: mpezone.compute_exposure(site, [[0, 0, 30]], standing=True),
    "compute_zones": lambda site: mpezone.compute_zones(site),
    "compute_slice": lambda site: mpezone.compute_slice(site, 33),
    "compute_section": lambda site: mpezone.compute_section(site, (0, 0), 90),
    "compute_peaks": lambda site: mpezone.compute_peaks(site),
    "compute_distance": lambda site: mpezone.compute_distance("450 MHz", power="50 W", gain="3 dBi", at="60 cm"),
    "check_site": lambda site: mpezone.check_site(site),
    "plan_work": lambda site: mpezone.plan_work(site, (0, 0)),
    "compute_headroom": lambda site: mpezone.compute_headroom(site, "A", "Roof"),
    "compare_proposal": lambda site: mpezone.compare_proposal(site),
    "InputError": lambda site: _refusal(),
}
# The manual gives no fields for what these attributes hold, or gives them under another function.
_OPAQUE = {"patterns", "plan", "site", "site_after"}


def flags():
    """Yield every command's arguments, with how many values each takes, its default and its choices."""
    for command in COMMANDS:
        yield f"flags {command}"
        (commands,) = _parser(command)._subparsers._group_actions
        actions = commands.choices[command]._actions
        for index, action in enumerate(each for each in actions if not each.option_strings):
            yield f"flags {command} argument {index + 1}: values {action.nargs}"
        for action in actions:
            for flag in set(action.option_strings) - {"-h", "--help"}:
                yield f"flags {command} {flag}: values {action.nargs}, default {action.default or None}"
                yield from (f"flags {command} {flag} {choice}" for choice in action.choices or ())
                if not action.required:
                    yield f"flags {command} {flag}: optional"


def arguments():
    """Yield each function's arguments, with their places and defaults."""
    for name in set(CALLS) - {"InputError"}:
        for index, each in enumerate(inspect.signature(getattr(mpezone, name)).parameters.values()):
            place = "keyword" if each.kind == each.KEYWORD_ONLY else f"argument {index + 1}"
            yield f"arguments {name} {each.name}: {place}" + (
                "" if each.default is each.empty else f", {each.default!r}"
            )


def json_keys(run):
    """Yield a command's exit status, and the path and kind of every value that it prints with ``--json``."""
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()) as printed:
        cut_db = [-min(12 * (((angle + 180) % 360 - 180) / 65) ** 2, 25) for angle in range(360)]
        Path(folder, "panel.ant").write_text("\n".join(f"{each:.2f}" for each in cut_db + cut_db[-90:] + cut_db[:-90]))
        status = main([*(word.replace("{}", folder) for word in JSON_RUNS[run]), "--json"])
    yield f"json {run} exits {status}"
    yield from _walk(f"json {run} ", json.loads(printed.getvalue()))


def fields(name, names=None):
    """Yield the path and kind of every public attribute of a function's result, or only of those in ``names``."""
    yield from _walk(f"fields {name} ", CALLS[name](mpezone.load_site(SITE)), names)


def _walk(path, value, names=None, ancestors=()):
    if value is None:
        yield path
    elif isinstance(value, bool | str):
        yield from (path, f"{path}: {type(value).__name__}")
    elif isinstance(value, numbers.Real):
        yield from (path, f"{path}: number")
    elif isinstance(value, dict):
        for key, each in value.items():
            yield from _walk(f"{path}[{key}]", each, names, ancestors)
    elif isinstance(value, list | tuple) and not hasattr(value, "_fields"):
        yield path
        for each in value:
            yield from _walk(f"{path}[]", each, names, ancestors)
    elif callable(value):
        yield f"{path}()"
    elif not type(value).__module__.startswith("mpezone"):
        yield f"{path}: {type(value).__name__}"
    elif type(value) not in ancestors:
        for name in (each for each in dir(value) if not each.startswith("_")):
            if name in _OPAQUE:
                yield f"{path}.{name}"
            elif names is None or name in names:
                yield from _walk(f"{path}.{name}", getattr(value, name), names, (*ancestors, type(value)))


def _refusal():
    try:
        mpezone.load_site(READINGS)
    except mpezone.InputError as error:
        return error
    raise AssertionError("a survey was read as a site")


if __name__ == "__main__":
    lines = {*flags(), *arguments()}
    lines |= {line for run in JSON_RUNS for line in json_keys(run)}
    lines |= {line for name in CALLS for line in fields(name)}
    print(*sorted(lines), sep="\n")
