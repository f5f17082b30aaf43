"""Values that a site file may hold, but that are more often slips. Each gets a note, which every output shows."""

import math
from collections.abc import Sequence

from mpezone import units
from mpezone.constants import LIGHT_M_MHZ
from mpezone.readers.site_file.reading import Entry, Reading
from mpezone.site.cover import covered_antennas
from mpezone.site.model import Antenna, Surface, Transmitter

_FAR_M = 1000.0
_BURIED_M = 1.0  # how far an antenna may reach below the ground, since sizes and heights are rounded
_FIELD_FACTOR = 1.6  # OET Bulletin 65's allowance on field strength, whose square is 2.56
_MOST_LOSS_DB = 15.0  # a long feeder and a combiner together stay under this
_SLIGHT_TILT_DEG = 15.0  # a steeper upward tilt is meant: a link to a hill, or an earth station
_LARGE_M, _LARGE_WAVELENGTHS = 6.0, 30.0  # few antennas other than dishes pass both
_HF_MHZ, _MOST_HF_GAIN_DBI = 30.0, 14.0


def note_unlikely_site(reading: Reading, site: Entry, antennas: Sequence[Antenna], surfaces: Sequence[Surface]) -> None:
    """Warn of what shows only in the site as a whole."""
    if site.get("reflection") == _FIELD_FACTOR:
        text = (
            "The reflection factor 1.6 is applied to power density. If it is the factor on field strength, write 2.56."
        )
        reading.note("warning", text)
    for antenna, surface in covered_antennas(antennas, surfaces):
        text = f"the height is below {surface.name} ({_length(reading, surface.height_m)}), which covers that position"
        reading.note("warning", f"{text}. Heights count from the ground, not from the roof: check it.", antenna.id)


def note_unlikely_antenna(reading: Reading, entry: Entry, antenna: Antenna) -> None:
    """Note what is assumed about an antenna, and what is odd about it."""
    cuts = (pattern.horizontal for transmitter in antenna.transmitters for pattern in transmitter.patterns)
    if antenna.azimuth_deg is None and any(max(cut.attenuation_db) - cut.least_db > 1 for cut in cuts):
        reading.note("assumption", "the azimuth is not known, so the beam is taken in every direction.", antenna.id)
    if not antenna.tilt_sign_known and antenna.downtilt_deg:
        reading.note("assumption", "the tilt's sign is not known, so it is taken both up and down.", antenna.id)
    warnings = [warning for transmitter in antenna.transmitters for warning in _transmitter_warnings(transmitter)]
    if -_SLIGHT_TILT_DEG <= antenna.downtilt_deg < 0 and not ("tilt_sign" in entry.given or entry.where.table):
        warnings.append('the downtilt is negative, so the beam points up. If that is meant, add "tilt_sign: known".')
    if not antenna.transmitters:
        warnings.append("no transmitter is listed, so nothing radiates there.")
    if math.hypot(*antenna.position_m) > _FAR_M:
        warnings.append(f"the position is far from the origin, more than {_FAR_M / 1000:g} km: check both.")
    dish_m = max((each.diameter_m or 0.0 for one in antenna.transmitters for each in one.patterns), default=0.0)
    if antenna.height_m >= 0 and reaches_underground(antenna.height_m, dish_m, antenna.downtilt_deg):
        warnings.append(
            f"a dish of {_length(reading, dish_m)} would reach below the ground: check its size and height."
        )
    lowest_mhz = min((transmitter.band.low_mhz for transmitter in antenna.transmitters), default=math.inf)
    large_m = max(_LARGE_M, 2 * dish_m, _LARGE_WAVELENGTHS * LIGHT_M_MHZ / lowest_mhz)
    for key in ("length", "width", "depth"):
        if entry.get(key, 0.0) > large_m:
            warnings.append(
                f"the {key}, {_length(reading, entry.get(key))}, is very large for the band: check its unit."
            )
    for warning in warnings:
        reading.note("warning", warning, antenna.id)


def _transmitter_warnings(transmitter: Transmitter) -> list[str]:
    warnings = []
    if transmitter.power.loss_db > _MOST_LOSS_DB:
        warnings.append(f"a loss of {transmitter.power.loss_db:g} dB leaves almost no power at the antenna: check it.")
    if transmitter.band.high_mhz < _HF_MHZ and any(
        pattern.kind in ("sector", "dish") or (pattern.gain_dbi or 0.0) > _MOST_HF_GAIN_DBI
        for pattern in transmitter.patterns
    ):
        warnings.append(f"{units.format_band(transmitter.band)} is very low for such an antenna: check the unit.")
    return warnings


def reaches_underground(height_m: float, size_m: float, downtilt_deg: float) -> bool:
    """Return whether an antenna of this upright size is too large for the height of its centre."""
    return size_m / 2 * math.cos(math.radians(downtilt_deg)) > height_m + _BURIED_M


def _length(reading: Reading, length_m: float) -> str:
    return units.format_length(length_m, reading.style.units, rounding="nearest")
