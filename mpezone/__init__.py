"""Maps where radio antennas make it unsafe to stand.

The names in ``__all__`` are the public interface. The packages below this one are internal.
"""

from importlib import import_module
from typing import Any

__version__ = "0.2.0"

# Imported on first use, so that a command pays only for the libraries it needs.
_HOMES = {
    "InputError": "errors",
    "load_site": "readers.site_file.load",
    "compute_exposure": "field.exposure",
    "compute_zones": "zones.site_zones",
    "compute_slice": "zones.cuts",
    "compute_section": "zones.cuts",
    "compute_peaks": "zones.peaks",
    "compute_distance": "assess.filing.distance",
    "check_site": "api",
    "find_remedies": "api",
    "plan_work": "api",
    "compute_headroom": "api",
    "compare_proposal": "api",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mpezone' has no attribute {name!r}")
    return getattr(import_module(f"mpezone.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
