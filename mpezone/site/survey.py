"""Probe readings taken at one spot."""

from dataclasses import dataclass

from mpezone.standards.limit import Band


@dataclass(frozen=True)
class SurveySpot:
    """Power densities by height above the floor, with the probe's correction applied.

    A spot that was measured band by band has those readings as its ``parts``, and their sum as its own.
    """

    name: str
    heights_m: tuple[float, ...]
    densities_w_m2: tuple[float, ...]
    position_m: tuple[float, float] | None = None
    surface: str | None = None
    band: Band | None = None  # None: judged at the strictest of the site's frequencies
    correction: float = 1.0  # the probe's factor, already applied
    parts: tuple["SurveySpot", ...] = ()
