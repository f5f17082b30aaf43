"""What the field models assume about each antenna, and where the chosen model cannot be trusted."""

from collections.abc import Iterator

import numpy as np

from mpezone.antennas.pattern import Pattern
from mpezone.constants import LIGHT_M_MHZ
from mpezone.errors import Note
from mpezone.field.emitters import case_of
from mpezone.field.exposure import compute_exposure
from mpezone.field.models.aperture import Aperture, Boom, Dish, Line, SteeredArray, apertures, far_field_starts_m
from mpezone.site.model import Antenna, Site
from mpezone.units import format_length

_NAMED = 12  # antennas named in one note
_COMPASS = np.array([way for way in np.ndindex(3, 3, 3) if way != (1, 1, 1)]) - 1.0
_DIRECTIONS = _COMPASS / np.linalg.norm(_COMPASS, axis=1, keepdims=True)

_LENGTH = (
    "no length is given, so it is derived from the vertical beamwidth and centred on the antenna's height. "
    'Give "length": a longer case changes the zone close by.'
)
_BOOM = 'no boom length is given, so it is derived from the gain. Give it as "depth".'
_ARRAY = 'no length is given, so the size of the radio\'s array is derived from its gain. Give "length" and "width".'
_DIAMETER = 'the pattern is taken for a dish\'s, and its diameter is derived from the gain. Give it as "length".'
_CLASSIC = (
    "the zone's edge lies inside the near field, which reaches this far. There the {model} model can read far too "
    'low. Use "model: near-field" to decide where people may stand.'
)
_REACTIVE = (
    "the zone's edge lies inside the reactive near field, which reaches this far. There a point source can read too "
    "low. Give the antenna's real pattern or type."
)


def model_notes(site: Site) -> tuple[Note, ...]:
    """One note for each kind of assumption or doubt, naming its antennas with the length in question."""
    derived: dict[str, dict[str, float]] = {}
    regions: list[tuple[str, Antenna, float]] = []
    for antenna in site.antennas:
        for pattern, wavelength, aperture in _radiators(antenna):
            if aperture is None:
                regions.append((_REACTIVE, antenna, wavelength / (2 * np.pi)))
                continue
            if text := _assumption(site, antenna, pattern, aperture):
                _record(derived, text, antenna, aperture.boom_m if isinstance(aperture, Boom) else aperture.size_m)
            if site.model == "far-field" or (site.model == "oet65" and not isinstance(aperture, Dish)):
                regions.append((_CLASSIC.format(model=site.model), antenna, far_field_starts_m(aperture)))

    doubts: dict[str, dict[str, float]] = {}
    for (text, antenna, reach_m), is_open in zip(regions, _has_edge(site, regions), strict=True):
        if is_open:
            _record(doubts, text, antenna, reach_m)
    return (
        *(Note("warning", f"{_named(lengths, site.units)}: {text}") for text, lengths in doubts.items()),
        *(Note("assumption", f"{_named(lengths, site.units)}: {text}") for text, lengths in derived.items()),
    )


def _radiators(antenna: Antenna) -> Iterator[tuple[Pattern, float, Aperture | None]]:
    """Each pattern that radiates, its longest wavelength, and each aperture that it may have."""
    for transmitter in antenna.transmitters:
        for pattern in transmitter.patterns if transmitter.status != "off" else ():
            found: tuple[Aperture | None, ...] = apertures(pattern, transmitter.band, case_of(antenna))
            for aperture in found or (None,):
                yield pattern, LIGHT_M_MHZ / transmitter.band[0], aperture


def _assumption(site: Site, antenna: Antenna, pattern: Pattern, aperture: Aperture) -> str | None:
    if site.model == "far-field":
        return None
    if isinstance(aperture, Line):
        return _LENGTH if antenna.length_m is None else None
    if isinstance(aperture, SteeredArray):
        return _ARRAY if antenna.length_m is None and site.model == "near-field" else None
    if isinstance(aperture, Boom):
        return _BOOM if antenna.depth_m is None and aperture.boom_m and site.model == "near-field" else None
    return _DIAMETER if pattern.diameter_m is None and aperture.size_m != antenna.length_m else None


def _has_edge(site: Site, regions: list[tuple[str, Antenna, float]]) -> np.ndarray:
    """Whether some of the sphere round each region is under a limit, so that a zone ends inside it."""
    if not regions:
        return np.zeros(0, bool)
    spheres = [np.array([*one.position_m, one.height_m]) + reach_m * _DIRECTIONS for _, one, reach_m in regions]
    exposure = compute_exposure(site, np.concatenate(spheres))
    return np.minimum(exposure.uncontrolled, exposure.controlled).reshape(len(regions), -1).min(axis=1) <= 100


def _record(notes: dict[str, dict[str, float]], text: str, antenna: Antenna, length_m: float) -> None:
    lengths = notes.setdefault(text, {})
    lengths[antenna.id] = max(lengths.get(antenna.id, 0.0), length_m)


def _named(lengths_m: dict[str, float], units: str) -> str:
    names = [f"{name} ({format_length(length, units)})" for name, length in list(lengths_m.items())[:_NAMED]]
    more = f" and {len(lengths_m) - _NAMED} more" if len(lengths_m) > _NAMED else ""
    return f"Antenna{'s' if len(lengths_m) > 1 else ''} {', '.join(names)}{more}"
