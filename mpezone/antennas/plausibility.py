"""Whether a pattern from a file can be a real antenna's, and the cautious reading where it cannot.

A repair that is certain replaces a cut. Where the file may be right after all, both readings are kept.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from mpezone.antennas.gain import gain_dbi, retilted
from mpezone.antennas.pattern import HALF_POWER_DB, Cut, Pattern, below_horizon_deg, vertical_from_front
from mpezone.antennas.sphere import AZIMUTHS_DEG, DOWNWARD_DEG
from mpezone.constants import DIPOLE_GAIN_DBI

# How far a format's sense of up and down can be trusted. Converters often forget to flip a "usual" one.
Sign = Literal["known", "usual", "unknown"]

_FRONT_DEG = np.arange(-90.0, 90.1, 0.5)

# Every threshold here is chosen, and only decides what is said and which readings are covered. The tests hold them
# against vendors' files: the sound ones must draw no warning, and the faulty ones theirs.
_GAIN_SLACK_DB = 4.0  # losses, and the error of a directivity found from only two cuts
_DISH_SLACK_DB = 2.0  # a reflector also spills and scatters power outside its two cuts
_PENCIL_DEG = 10.0  # a horizontal beam this narrow is a reflector's
_DIRECTIONAL_DBI = 10.0  # no antenna with this directivity has a gain of 0
_AT_POLE_DEG = 65.0  # a beam this steep points at a pole
_AHEAD_DEG, _ASIDE_DEG = 45.0, 60.0  # a beam within the first points ahead, and one past the second to a side
_STRONG_DB, _WEAK_DB = 6.0, 10.0  # a lobe within the first of the peak is a beam, and one past the second is none
_LEAST_TILT_DEG = 1.0  # the step of most files
_CLEAR_TILT_DEG, _CLEAR_TILT_DB = 1.5, 0.5  # a real tilt is this large, and leaves the horizon this far down
_SAME_LEVEL_DB = 0.1
_SAME_WIDTH_DEG, _SAME_WIDTH_RATIO = 1.0, 1.35


@dataclass(frozen=True)
class Claims:
    """What a file's header and format say of its cuts."""

    h_beamwidth_deg: float | None = None
    v_beamwidth_deg: float | None = None
    vertical_sign: Sign = "known"
    both_cuts: bool = True


def checked(pattern: Pattern, claims: Claims) -> Pattern:
    """Return the pattern with a warning, and a repair or another reading, for each thing that is unlikely in it.

    A sound one comes back unchanged. A 3D file states its coordinate system, so its directions are not questioned.
    An envelope rightly has far more gain than its widths suggest, and reaches above the horizon.
    """
    if pattern.sphere:
        return _check_gain(pattern)
    pattern = _check_vertical_origin(pattern)
    if claims.both_cuts:
        pattern = _check_back(pattern)
    pattern = _check_sky(pattern, claims.vertical_sign)
    if pattern.beams == "envelope":
        return _check_azimuth_origin(pattern)
    pattern = _check_azimuth_origin(_check_tilt(pattern))
    if claims.both_cuts:
        pattern = _check_gain(_check_beamwidths(pattern, claims))
    return _note_squint(pattern)


def checked_in_library(beam: Pattern, claims: Claims) -> Pattern:
    """Check one beam of a library, which rightly points up or to a side.

    It is used both ways up unless its format, or its own stated tilt, tells up from down.
    """
    stated_deg, found_deg = beam.stated_tilt_deg or 0.0, beam.downtilt_deg
    is_confirmed = abs(stated_deg) >= _CLEAR_TILT_DEG and abs(stated_deg - found_deg) <= tilt_slack_deg(beam)
    is_reversed = abs(stated_deg) >= _CLEAR_TILT_DEG and abs(stated_deg + found_deg) <= _LEAST_TILT_DEG
    if beam.sphere or is_confirmed or (claims.vertical_sign == "known" and not is_reversed):
        return beam
    return _also(beam, _upside_down)


def directivity_dbi(pattern: Pattern) -> float:
    """Return the gain [dBi] that the shape would have with no loss: its peak over its mean round the sphere.

    >>> round(directivity_dbi(Pattern("flat", "isotropic", 5.0)), 2)
    0.0
    """
    if pattern.sphere:
        down, around, power = DOWNWARD_DEG, AZIMUTHS_DEG, pattern.sphere.relative_gain.astype(float)
    else:
        across_beam = np.linspace(-2, 2, 41)  # in beamwidths
        down = pattern.downtilt_deg + across_beam * pattern.vertical.beamwidth_deg
        down = np.union1d(np.arange(-90.0, 91.0, 2.0), np.clip(down, -90, 90))
        around = (pattern.horizontal.peak_deg + across_beam * pattern.horizontal.beamwidth_deg) % 360
        around = np.union1d(np.arange(0.0, 361.0, 8.0), around)
        high_dbi = 40.0  # puts the floor too low to count
        power = 10 ** ((gain_dbi(replace(pattern, gain_dbi=high_dbi), around, down[:, None]) - high_dbi) / 10)
    mean = np.trapezoid(np.trapezoid(power, around / 360), np.sin(np.radians(down))) / 2
    return float(0.0 - 10 * np.log10(mean))


def tilt_slack_deg(pattern: Pattern) -> float:
    """Return how far a stated tilt may lie from the samples' peak and still be the same [°]."""
    return max(_CLEAR_TILT_DEG, pattern.vertical.beamwidth_deg / 4)


def _read_as(pattern: Pattern, readings: list[tuple[Cut, Cut]]) -> Pattern:
    first, *others = dict.fromkeys(readings)
    return replace(pattern, horizontal=first[0], vertical=first[1], other_readings=tuple(others))


def _also(pattern: Pattern, change: Callable[[Pattern], tuple[Cut, Cut]], *, likelier: bool = False) -> Pattern:
    """Each reading both as it is and changed, so that every combination of doubts is covered."""
    kept = [(reading.horizontal, reading.vertical) for reading in pattern.readings]
    changed = [change(reading) for reading in pattern.readings]
    return _read_as(pattern, changed + kept if likelier else kept + changed)


def _upside_down(pattern: Pattern) -> tuple[Cut, Cut]:
    return pattern.horizontal, pattern.vertical.mirrored()


def _check_vertical_origin(pattern: Pattern) -> Pattern:
    """A beam at a pole is nearly always a cut whose angles start from the antenna's axis."""
    horizontal, literal = pattern.horizontal, pattern.vertical
    if abs(pattern.downtilt_deg) < _AT_POLE_DEG or literal.below_peak_db([0, 180]).min() < _STRONG_DB:
        return pattern
    turned = literal.turned(-90 if literal.peak_deg > 0 else 90)
    if below_horizon_deg(turned.peak_deg) < 0:
        turned = turned.mirrored()
    pole = "down" if literal.peak_deg > 0 else "up"
    warning = (
        f"the vertical cut peaks straight {pole}, so its angles seem to start from the antenna's axis: "
        "it is turned by 90° to the horizon and used both ways up"
    )
    verticals = [turned, turned.mirrored()]
    two_sided = literal.below_peak_db(-literal.peak_deg) < _STRONG_DB
    aimed_ahead = abs(horizontal.peak_deg) < _AHEAD_DEG and horizontal.below_peak_db(180) > _WEAK_DB
    if not two_sided and not aimed_ahead:  # as a ceiling antenna's may
        warning += ", and also as it stands"
        verticals.append(literal)
    return _read_as(pattern, [(horizontal, vertical) for vertical in verticals]).with_warning(warning)


def _check_azimuth_origin(pattern: Pattern) -> Pattern:
    """A beam far from 0° is nearly always a cut whose angles start elsewhere."""
    peak = pattern.horizontal.peak_deg
    if abs(peak) <= _ASIDE_DEG or pattern.horizontal.below_peak_db(0) < _WEAK_DB:
        return pattern

    def turned(reading: Pattern) -> tuple[Cut, Cut]:
        vertical = reading.vertical
        if abs(vertical.peak_deg) > 90:  # its beam is behind too
            vertical = vertical.mirrored().turned(180)
        return reading.horizontal.turned(-peak), vertical

    warning = (
        f"the horizontal cut peaks at {peak % 360:g}°, far from boresight: "
        "it is used both as it stands and turned to the antenna's azimuth"
    )
    return _also(pattern, turned).with_warning(warning)


def _note_squint(pattern: Pattern) -> Pattern:
    """Nothing in a file shows which way round its horizontal angles run."""
    peak = pattern.horizontal.peak_deg
    if pattern.horizontal.below_peak_db(-peak) < HALF_POWER_DB:
        return pattern
    assumption = (
        f"the beam lies {abs(peak):g}° to one side of boresight, so its side depends on whether the file's angles "
        "run clockwise from above: check it, and set mirror to true if they do not"
    )
    return pattern.with_assumption(assumption)


def _check_sky(pattern: Pattern, sign: Sign) -> Pattern:
    """Antennas are seldom tilted up, and converters often reverse the vertical angles."""
    tilt, stated, vertical = pattern.downtilt_deg, pattern.stated_tilt_deg or 0.0, pattern.vertical
    clear = abs(tilt) >= _CLEAR_TILT_DEG and vertical.below_peak_db([0, 180]).min() >= _CLEAR_TILT_DB
    matches = min(abs(stated), abs(tilt)) >= _LEAST_TILT_DEG and abs(abs(stated) - abs(tilt)) <= tilt_slack_deg(pattern)
    if matches and stated > 0 and tilt > 0:
        return pattern
    if matches and stated > 0 and sign == "unknown":
        return _read_as(pattern, [_upside_down(reading) for reading in pattern.readings])
    if tilt < 0 and (clear or matches):
        doubt = f", but the file states a downtilt of {stated:g}°" if matches and stated > 0 else ""
        remedy = "its vertical angles may be reversed, so it is used both ways up"
        warning = f"the beam points {-tilt:g}° up, at the sky{doubt}: {remedy}"
        return _also(pattern, _upside_down, likelier=bool(doubt)).with_warning(warning)
    if sign == "known" or (sign == "usual" and clear):
        return pattern
    angles = vertical.samples[0]
    if np.abs(vertical.at(angles) - vertical.at(-angles)).max() <= _SAME_LEVEL_DB:
        return pattern
    assumption = "neither the format nor a stated tilt settles up from down: the pattern is used both ways up"
    return _also(pattern, _upside_down).with_assumption(assumption)


def _check_tilt(pattern: Pattern) -> Pattern:
    """Electrical tilt should be in the samples already. Many files state 0 whatever they hold."""
    stated = abs(pattern.stated_tilt_deg or 0.0)  # vendors differ on its sign
    if not stated or abs(stated - abs(pattern.downtilt_deg)) <= tilt_slack_deg(pattern):
        return pattern
    warning = (
        f"the file states a tilt of {stated:g}° but its samples peak at {pattern.downtilt_deg:zg}°: both tilts are used"
    )
    return _also(pattern, lambda reading: (reading.horizontal, retilted(reading, stated).vertical)).with_warning(
        warning
    )


def _check_back(pattern: Pattern) -> Pattern:
    """Both cuts pass through the back of the antenna, and should agree there. Deep back lobes never quite do."""
    horizontal, vertical = pattern.horizontal, pattern.vertical
    if abs(horizontal.peak_deg) > _ASIDE_DEG or horizontal.below_peak_db(0) > HALF_POWER_DB:
        return pattern
    near_beam = 180 - pattern.downtilt_deg * np.linspace(-1, 1, 21)
    by_h, by_v = float(horizontal.below_peak_db(180)), float(vertical.below_peak_db(near_beam).min())
    if min(by_h, by_v) > _WEAK_DB or abs(by_h - by_v) < _WEAK_DB:
        return pattern
    if by_v > by_h:
        pattern = _read_as(pattern, [(horizontal, _with_back(each.vertical, by_h)) for each in pattern.readings])
    return pattern.with_warning(
        f"the cuts disagree behind the antenna, {by_h:.0f} dB down in the horizontal and {by_v:.0f} dB in the "
        "vertical: the stronger is used",
    )


def _with_back(vertical: Cut, front_to_back_db: float) -> Cut:
    """The cut with its back half raised to this front-to-back ratio."""
    front = np.union1d(_FRONT_DEG, np.clip((vertical.samples[0] + 180) % 360 - 180, -90, 90))
    expected = vertical_from_front(front, vertical.at(front), front_to_back_db)
    angles = np.union1d(expected.samples[0], vertical.samples[0])
    return Cut.from_samples(angles, np.minimum(expected.at(angles), vertical.at(angles)))


def _check_beamwidths(pattern: Pattern, claims: Claims) -> Pattern:
    def fits(stated: float | None, cut: Cut) -> bool:
        found = cut.beamwidth_deg
        if stated is None or not 0 < stated < 180 or found >= 180:  # an omni's widths are often left at a default
            return True
        return abs(stated - found) <= _SAME_WIDTH_DEG or 1 / _SAME_WIDTH_RATIO <= stated / found <= _SAME_WIDTH_RATIO

    horizontal, vertical = pattern.horizontal, pattern.vertical
    planes = (("horizontal", claims.h_beamwidth_deg, horizontal), ("vertical", claims.v_beamwidth_deg, vertical))
    misfits = [
        f"the {plane} beamwidth is {stated:g}° in the header and {cut.beamwidth_deg:.1f}° in the samples"
        for plane, stated, cut in planes
        if not fits(stated, cut)
    ]
    if len(misfits) == 2 and fits(claims.h_beamwidth_deg, vertical) and fits(claims.v_beamwidth_deg, horizontal):
        warning = f"{'; '.join(misfits)}: the cuts seem to be exchanged, so they are used both ways round"
        return _also(pattern, lambda reading: (reading.vertical, reading.horizontal)).with_warning(warning)
    return pattern.with_warning(f"{'; '.join(misfits)}: the samples are used") if misfits else pattern


def _check_gain(pattern: Pattern) -> Pattern:
    if pattern.gain_dbi is None or pattern.beams == "envelope":
        return pattern
    expected = directivity_dbi(pattern)
    spilt = _DISH_SLACK_DB if pattern.horizontal.beamwidth_deg < _PENCIL_DEG else 0.0
    if -_GAIN_SLACK_DB - spilt <= pattern.gain_dbi - expected <= _GAIN_SLACK_DB:
        return pattern
    misfit = f"the gain of {pattern.gain_dbi:g} dBi does not fit the beamwidths, which suggest about {expected:.0f} dBi"
    if pattern.gain_dbi > expected:
        return pattern.with_warning(f"{misfit}: it is used as stated, but check it against the datasheet")
    if pattern.gain_dbi in (0.0, DIPOLE_GAIN_DBI) and expected > _DIRECTIONAL_DBI:  # converters write 0 for no gain
        raised = float(np.ceil(expected + 1))
        return replace(pattern, gain_dbi=raised).with_warning(
            f"{misfit}: it is taken as missing, and {raised:g} dBi is used"
        )
    return pattern.with_warning(f"{misfit}: it is used as stated, so if it is too low the zones are too small")
