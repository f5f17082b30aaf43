"""Imports go one way, and the declared dependencies are the imported ones."""

import ast
import sys
import tomllib
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ROOT / "mpezone"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
FEATURES = sorted(set(EXTRAS) - {"all", "test"})

# Each imports only from those before it. docs/development.md gives their jobs.
LAYERS = [
    *("__init__", "errors", "arrays", "constants", "units", "words", "cache", "compiling", "examples"),
    *("standards", "antennas", "site", "field", "zones", "assess", "readers", "writers", "api", "batch", "web", "cli"),
    "__main__",
]
# Their files are read, and their modules never imported by name.
SCRIPT_PACKAGES = {"django-js-lib-leaflet", "xstatic-jquery"}


def imports(path):
    """Each name that a file imports, at its top or inside a function, as its dotted parts."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parts = list(path.relative_to(ROOT).parts[: -node.level]) if node.level else []
            parts += node.module.split(".") if node.module else []
            yield from ([*parts, alias.name] for alias in node.names)


def layer_of(path):
    return Path(path.relative_to(PACKAGE).parts[0]).stem


def imported_distributions(*folders):
    modules = {parts[0] for folder in folders for path in (ROOT / folder).rglob("*.py") for parts in imports(path)}
    modules -= {*sys.stdlib_module_names, "mpezone", *folders}
    homes = packages_distributions()
    return {canonicalize_name(homes.get(module, [module])[0]) for module in modules}


def declared(*extras):
    lines = [*PROJECT["dependencies"], *(line for extra in extras for line in EXTRAS[extra])]
    return {canonicalize_name(each.name): each for each in map(Requirement, lines) if each.name != "mpezone"}


def test_every_part_of_the_package_has_a_layer():
    assert {layer_of(path) for path in PACKAGE.rglob("*.py")} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_none_that_comes_after_it(layer):
    later = LAYERS[LAYERS.index(layer) + 1 :]
    upward = [
        f"{path.relative_to(ROOT)} imports {'.'.join(parts)}"
        for path in PACKAGE.rglob("*.py")
        if layer_of(path) == layer
        for parts in imports(path)
        if parts[0] == "mpezone" and len(parts) > 1 and parts[1] in later
    ]
    assert upward == []


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions, and those for type checking, count too."""
    paths = {path.relative_to(ROOT).with_suffix("").parts: path for path in PACKAGE.rglob("*.py")}
    modules = {name[:-1] if name[-1] == "__init__" else name: path for name, path in paths.items()}

    def home(parts):
        return next(tuple(parts[:end]) for end in range(len(parts), 0, -1) if tuple(parts[:end]) in modules)

    graph = {name: {home(parts) for parts in imports(path) if parts[0] == "mpezone"} for name, path in modules.items()}
    assert ("mpezone", "assess", "compliance", "verdict") in graph["mpezone", "assess", "result"]
    TopologicalSorter(graph).prepare()  # raises CycleError, which names the circle


def test_the_package_declares_exactly_what_it_imports():
    assert imported_distributions("mpezone") | SCRIPT_PACKAGES == set(declared(*FEATURES))


def test_the_test_extra_has_all_that_the_other_code_imports():
    assert imported_distributions("tests", "validation", "benchmarks") - set(declared(*EXTRAS)) == set()


def test_the_extra_all_brings_every_feature():
    assert [sorted(Requirement(line).extras) for line in EXTRAS["all"]] == [FEATURES]


def test_every_dependency_is_pinned_within_its_range():
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    pairs = (line.split("==") for line in lines if not line.startswith("#"))
    pins = {canonicalize_name(name): version for name, version in pairs}
    assert [
        name for name, each in declared(*EXTRAS).items() if name not in pins or pins[name] not in each.specifier
    ] == []
