"""Telling a beam-forming (massive-MIMO) radio from a passive panel, by what a datasheet or a register says of it."""

import math
import re

from mpezone.antennas.beamwidths import (
    NARROWEST_FIXED_DEG,
    NARROWEST_SECTOR_DEG,
    SPHERE_SQUARE_DEG,
    UNIFORM_BEAM_DEG,
    panel_gain_dbi,
)
from mpezone.constants import LIGHT_M_MHZ

# Chosen, from the band plans of mobile networks: no radio forms beams below the first frequency. From the second up
# lie the TDD bands, where most do. Radios in the millimetre bands always do.
LOWEST_BEAM_FORMER_MHZ = 1700.0
LOWEST_TDD_MHZ = 2300.0
_MID_BAND_MHZ = (3300.0, 4200.0)
_MILLIMETRE_MHZ = 24_000.0

# Chosen, from the datasheets of passive panels in these bands.
_NARROWEST_FIXED_MID_BAND_DEG = 4.0  # a longer feed network loses more there than it gains
_USUAL_SECTOR_DEG = 65.0
LEAST_TRAFFIC_GAIN_DBI = 20.0  # a 65° passive panel in a TDD band has 16 to 19 dBi
# Chosen: a radio's traffic beams are 6° to 26° wide, and together cover 90° to 120° by 15° to 45°.
WIDEST_TRAFFIC_BEAM_DEG = 30.0
_NARROWEST_ENVELOPE_DEG = (90.0, 14.0)  # horizontal and vertical

_BEAM_FORMING_WORDS = re.compile(
    r"""(?<![a-z0-9])(?:
        (?:massive|ma?)[ _-]?mimo | beam[ _-]?(?:form|steer)(?:ing|er|ed)? | aas | aau | active[ _-]antenna
      | (?:16|32|64|128)[ ]?(?:t[ ]?(?:16|32|64|128)[ ]?r|trx?)
      | air[ _-]?[1356][0-9]{3}[a-z0-9]*  # Ericsson
      | aau[ _-]?5[0-9]{3}[a-z0-9]*       # Huawei
      | a[aeqv][hq][a-z]                  # Nokia
      | mt(?:16|32|64)[0-9]{2}            # Samsung
      | a9[68][0-9]{2}[a-z]?              # ZTE
    )(?![a-z0-9])""",
    re.IGNORECASE | re.VERBOSE,
)
_DENIAL = re.compile(r"(?<![a-z])(?:non?|not|without)[ _-]?$", re.IGNORECASE)
_FIFTH_GENERATION = re.compile(r"(?<![a-z0-9.])(?:5g(?:[ _-]?nr)?|nr[0-9]*|n(?:41|7[789]))(?![a-z0-9])", re.IGNORECASE)


def beam_forming_word(text: str | None) -> str | None:
    """Return the word in a model name, technology or comment that marks a beam-forming radio, if there is one.

    >>> beam_forming_word("Ericsson AIR 6449 B41"), beam_forming_word("NR 64T64R"), beam_forming_word("LTE, non-AAS")
    ('AIR 6449', '64T64R', None)
    """
    text = text or ""
    found = (word[0] for word in _BEAM_FORMING_WORDS.finditer(text) if not _DENIAL.search(text[: word.start()]))
    return next(found, None)


def beam_former_reason(
    *,
    gain_dbi: float | None,
    frequency_mhz: float,
    h_beamwidth_deg: float | None = None,
    length_m: float | None = None,
    model: str | None = None,
    technology: str | None = None,
) -> str | None:
    """Say why a panel can only be a beam-former, or return None if it may be passive.

    Parameters
    ----------
    gain_dbi
        The stated peak gain [dBi], if any.
    frequency_mhz
        The top of the transmitter's band [MHz], where a passive panel has the most gain.
    h_beamwidth_deg
        The stated horizontal beamwidth [°], if any.
    length_m
        The vertical size of the case [m], if known.
    model, technology
        Free text, such as "AIR 6449" and "NR".

    Returns
    -------
    str or None
        A clause for a note, such as "no passive panel has 24 dBi at 3500 MHz".

    Examples
    --------
    >>> beam_former_reason(gain_dbi=24, frequency_mhz=3500, h_beamwidth_deg=65)
    'no passive panel 65° wide has 24 dBi at 3500 MHz'
    >>> beam_former_reason(gain_dbi=21, frequency_mhz=1800, h_beamwidth_deg=33, technology="5G") is None
    True
    """
    if frequency_mhz >= LOWEST_BEAM_FORMER_MHZ:  # a radio's passive low-band array may share its model name
        for subject, text in (("model", model), ("technology", technology)):
            if word := beam_forming_word(text):
                return f'its {subject} says "{word}"'
    if gain_dbi is None or (h_beamwidth_deg or 0) > 180:
        return None

    width_deg = h_beamwidth_deg or (_USUAL_SECTOR_DEG if frequency_mhz >= LOWEST_TDD_MHZ else NARROWEST_SECTOR_DEG)
    panel = f"no passive panel {h_beamwidth_deg:g}° wide" if h_beamwidth_deg else "no usual passive panel"
    claim = f"has {gain_dbi:g} dBi at {frequency_mhz:g} MHz"
    in_mid_band = _MID_BAND_MHZ[0] <= frequency_mhz <= _MID_BAND_MHZ[1]
    narrowest_deg = _NARROWEST_FIXED_MID_BAND_DEG if in_mid_band else NARROWEST_FIXED_DEG
    if gain_dbi > panel_gain_dbi(width_deg, narrowest_deg):
        return f"{panel} {claim}"
    if frequency_mhz < LOWEST_TDD_MHZ or gain_dbi < LEAST_TRAFFIC_GAIN_DBI:
        is_millimetre_5g = frequency_mhz >= _MILLIMETRE_MHZ and _FIFTH_GENERATION.search(technology or "")
        return f"it is a 5G radio at {frequency_mhz:g} MHz" if is_millimetre_5g else None
    if length_m:
        narrowest_in_case_deg = UNIFORM_BEAM_DEG * LIGHT_M_MHZ / frequency_mhz / length_m
        if gain_dbi > 10 * math.log10(SPHERE_SQUARE_DEG / width_deg / narrowest_in_case_deg):
            return f"{panel} {claim} in a case {length_m:.2g} m long"
    if _FIFTH_GENERATION.search(technology or ""):
        return f"it is a 5G radio that {claim}"
    return None


def is_like_traffic_beam(*, gain_dbi: float | None, frequency_mhz: float, widest_deg: float) -> bool:
    """Whether a beam is as narrow and as strong as one traffic beam, in the band where most radios form them.

    ``widest_deg`` is the wider of its two half-power widths [°]. A small dish or a point-to-point panel looks the same.
    """
    is_strong = gain_dbi is not None and gain_dbi >= LEAST_TRAFFIC_GAIN_DBI
    return is_strong and widest_deg <= WIDEST_TRAFFIC_BEAM_DEG and _MID_BAND_MHZ[0] <= frequency_mhz <= _MID_BAND_MHZ[1]


def is_as_wide_as_envelope(h_beamwidth_deg: float | None, v_beamwidth_deg: float | None) -> bool:
    """Whether stated beamwidths [°] can be those of all of a radio's traffic beams together."""
    least_h_deg, least_v_deg = _NARROWEST_ENVELOPE_DEG
    return (h_beamwidth_deg or 0) >= least_h_deg and (v_beamwidth_deg or 0) >= least_v_deg
