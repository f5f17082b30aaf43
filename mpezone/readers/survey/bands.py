"""Surveys that were taken band by band: which columns are bands, and each spot's total."""

import re
from collections.abc import Sequence
from dataclasses import replace

from mpezone.errors import InputError, Problem
from mpezone.readers.bands import named_band
from mpezone.readers.survey.columns import Column
from mpezone.site.survey import SurveySpot
from mpezone.standards.limit import Band
from mpezone.units import quoted

_TOTAL = re.compile(r"(?i)(?<![a-z])(total|sum|overall|broadband|wideband|all bands|gesamt|summe)(?![a-z])")
_SERVICE = re.compile(
    r"(?i)(?<![a-z])(band|channel|carrier|fm|tv|dab|dvb|dect|tetra|wi-?fi|wlan|gsm|umts|lte|nr|[2-5]g)(?![a-z])"
)
_STRICTEST_MHZ = 100.0  # every built-in standard is at its strictest here
_BARE_MHZ = re.compile(r"(?<![\w.,])(\d{3,4})(?![\w.,])")
_USUAL_MHZ = (450, 600, 700, 800, 850, 900, 1400, 1500, 1800, 1900, 2100, 2300, 2400, 2500, 2600, 3500, 3600, 3700)


def column_bands(readings: Sequence[Column]) -> dict[Column, Band | None]:
    """Return the columns that add up to one spot's level, each with its band.

    Empty unless they name several bands or services. A column that names none, such as "Others", is added too.
    One that is already a total is not.
    """
    bands = {column: _band_in(column.header) for column in readings if not _TOTAL.search(column.header)}
    services = {column.header for column, band in bands.items() if band is None and _SERVICE.search(column.header)}
    return bands if len(set(bands.values()) - {None}) + len(services) > 1 else {}


def with_totals(read: Sequence[tuple[str | None, SurveySpot]], file_name: str) -> tuple[SurveySpot, ...]:
    """Put each spot's total before its bands. ``read`` holds each series after the name of the spot it is part of."""
    spots = []
    waiting = {name: [spot for part_of, spot in read if part_of == name] for name, _ in read if name is not None}
    for part_of, spot in read:
        if part_of in waiting:
            spots.append(_total(part_of, waiting.pop(part_of), file_name))
        spots.append(spot)
    return tuple(spots)


def _band_in(header: str) -> Band | None:
    if named := named_band(header):
        return Band(*named)
    bare = [int(number) for number in _BARE_MHZ.findall(header) if int(number) in _USUAL_MHZ]
    return Band(min(bare), max(bare)) if bare else None


def _total(name: str, parts: list[SurveySpot], file_name: str) -> SurveySpot:
    if len({part.heights_m for part in parts}) > 1:
        cause = f"spot {quoted(name)} has bands that were read at different heights, so they cannot be added"
        raise InputError(Problem(f"{cause}: give every band a reading at every height", file=file_name))
    ends_mhz = [end for part in parts for end in part.band or ()]
    if ends_mhz and not all(part.band for part in parts):
        ends_mhz.append(_STRICTEST_MHZ)  # a column such as "Others" may be anywhere
    return replace(
        parts[0],
        name=name,
        densities_w_m2=tuple(map(sum, zip(*(part.densities_w_m2 for part in parts), strict=True))),
        band=Band(min(ends_mhz), max(ends_mhz)) if ends_mhz else None,
        parts=tuple(parts),
    )
