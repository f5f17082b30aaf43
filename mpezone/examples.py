"""The example sites and limits that come with mpezone."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_SITES = ("rooftop", "mast", "hillside", "dipole")
_LIMITS = ("switzerland", "switzerland-900", "switzerland-1800", "italy", "india")


def example_sites() -> dict[str, Path]:
    """Return each example's site file by its short name. They lie in an installed package, and beside a checkout's."""
    folder = _PACKAGE / "sites" if (_PACKAGE / "sites").is_dir() else _PACKAGE.parent / "sites"
    return {name: folder / f"{name}.yaml" for name in _SITES}


def example_limits() -> dict[str, Path]:
    """Return each file of national limits by its short name."""
    return {name: _PACKAGE / "standards" / "examples" / f"{name}.yaml" for name in _LIMITS}
