"""Whether a pattern from a file can be a real antenna's, and the cautious reading where it cannot.

A repair that is certain replaces a cut. Where the file may be right after all, both readings are kept.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from mpezone.antennas.gain import gain_dbi, steered
from mpezone.antennas.pattern import Cut, Pattern, downtilt_deg, vertical_from_front
from mpezone.constants import DIPOLE_GAIN_DBI

# How far a format's sense of up and down can be trusted. Converters often forget to flip a "usual" one.
Sign = Literal["known", "usual", "unknown"]

_FRONT_DEG = np.arange(-90.0, 90.1, 0.5)
_GAIN_SLACK_DB = 4.0  # losses, and the error of a directivity found from only two cuts
_DISH_SLACK_DB = 2.0  # a reflector also spills and scatters power outside its two cuts


@dataclass(frozen=True)
class Claims:
    """What a file's header and format say of its cuts."""

    h_beamwidth_deg: float | None = None
    v_beamwidth_deg: float | None = None
    vertical_sign: Sign = "known"
    both_cuts: bool = True


def checked(pattern: Pattern, claims: Claims) -> Pattern:
    """The pattern with a warning for each doubt. A sound one comes back unchanged."""
    pattern = _check_vertical_origin(pattern)
    if claims.both_cuts:
        pattern = _check_back(pattern)
    pattern = _check_azimuth_origin(_check_tilt(_check_sky(pattern, claims.vertical_sign)))
    if claims.both_cuts:
        pattern = _check_gain(_check_beamwidths(pattern, claims))
    return _note_squint(pattern)


def directivity_dbi(pattern: Pattern) -> float:
    """The gain that the shape would have with no loss: its peak over its mean round the sphere.

    >>> round(directivity_dbi(Pattern("flat", "isotropic", 5.0)), 2)
    0.0
    """
    near = np.linspace(-2, 2, 41)
    down = pattern.downtilt_deg + near * pattern.vertical.beamwidth_deg
    down = np.union1d(np.arange(-90.0, 91.0, 2.0), np.clip(down, -90, 90))
    around = (pattern.horizontal.peak_deg + near * pattern.horizontal.beamwidth_deg) % 360
    around = np.union1d(np.arange(0.0, 361.0, 8.0), around)
    power = 10 ** (gain_dbi(replace(pattern, gain_dbi=40.0), around, down[:, None]) / 10 - 4)
    mean = np.trapezoid(np.trapezoid(power, around / 360), np.sin(np.radians(down))) / 2
    return float(0.0 - 10 * np.log10(mean))


def _warned(pattern: Pattern, warning: str) -> Pattern:
    return replace(pattern, warnings=(*pattern.warnings, warning))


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
    if abs(pattern.downtilt_deg) < 65 or literal.below_peak_db([0, 180]).min() < 6:
        return pattern
    turned = literal.turned(-90 if literal.peak_deg > 0 else 90)
    if downtilt_deg(turned) < 0:
        turned = turned.mirrored()
    pole = "down" if literal.peak_deg > 0 else "up"
    warning = (
        f"the vertical cut peaks straight {pole}, so its angles seem to start from the antenna's axis: "
        "it is turned by 90° to the horizon and used both ways up"
    )
    verticals = [turned, turned.mirrored()]
    two_sided = literal.below_peak_db(-literal.peak_deg) < 6
    aimed_ahead = abs(horizontal.peak_deg) < 45 and horizontal.below_peak_db(180) > 10
    if not two_sided and not aimed_ahead:  # as a ceiling antenna's may
        warning += ", and also as it stands"
        verticals.append(literal)
    return _warned(_read_as(pattern, [(horizontal, vertical) for vertical in verticals]), warning)


def _check_azimuth_origin(pattern: Pattern) -> Pattern:
    """A beam far from 0° is nearly always a cut whose angles start elsewhere."""
    peak = pattern.horizontal.peak_deg
    if abs(peak) <= 60 or pattern.horizontal.below_peak_db(0) < 10:
        return pattern

    def turned(reading: Pattern) -> tuple[Cut, Cut]:
        vertical = reading.vertical
        return reading.horizontal.turned(-peak), vertical.mirrored().turned(180) if abs(
            vertical.peak_deg
        ) > 90 else vertical

    warning = (
        f"the horizontal cut peaks at {peak % 360:g}°, far from boresight: "
        "it is used both as it stands and turned to the antenna's azimuth"
    )
    return _warned(_also(pattern, turned), warning)


def _note_squint(pattern: Pattern) -> Pattern:
    """Nothing in a file shows which way round its horizontal angles run."""
    peak = pattern.horizontal.peak_deg
    if pattern.horizontal.below_peak_db(-peak) < 3:
        return pattern
    assumption = (
        f"the beam lies {abs(peak):g}° to one side of boresight, so its side depends on whether the file's angles "
        "run clockwise from above: check it, and set mirror to true if they do not"
    )
    return replace(pattern, assumptions=(*pattern.assumptions, assumption))


def _check_sky(pattern: Pattern, sign: Sign) -> Pattern:
    """Antennas are seldom tilted up, and converters often reverse the vertical angles."""
    tilt, stated, vertical = pattern.downtilt_deg, pattern.stated_tilt_deg or 0.0, pattern.vertical
    clear = abs(tilt) >= 1.5 and vertical.below_peak_db([0, 180]).min() >= 0.5  # not a ripple on a broad beam
    matches = abs(stated) >= 1 and abs(tilt) >= 1 and abs(abs(stated) - abs(tilt)) <= _tilt_slack_deg(pattern)
    if matches and stated > 0 and tilt > 0:
        return pattern
    if matches and stated > 0 and sign == "unknown":
        return _read_as(pattern, [_upside_down(reading) for reading in pattern.readings])
    if tilt < 0 and (clear or matches):
        doubt = f", but the file states a downtilt of {stated:g}°" if matches and stated > 0 else ""
        remedy = "its vertical angles may be reversed, so it is used both ways up"
        warning = f"the beam points {-tilt:g}° up, at the sky{doubt}: {remedy}"
        return _warned(_also(pattern, _upside_down, likelier=bool(doubt)), warning)
    if sign == "known" or (sign == "usual" and clear):
        return pattern
    angles = vertical.samples[0]
    if np.abs(vertical.at(angles) - vertical.at(-angles)).max() <= 0.1:
        return pattern
    assumption = "neither the format nor a stated tilt settles up from down: the pattern is used both ways up"
    return replace(_also(pattern, _upside_down), assumptions=(*pattern.assumptions, assumption))


def _tilt_slack_deg(pattern: Pattern) -> float:
    return max(1.5, pattern.vertical.beamwidth_deg / 4)


def _check_tilt(pattern: Pattern) -> Pattern:
    """Electrical tilt should be in the samples already. Many files state 0 whatever they hold."""
    stated = abs(pattern.stated_tilt_deg or 0.0)  # vendors differ on its sign
    if not stated or abs(stated - abs(pattern.downtilt_deg)) <= _tilt_slack_deg(pattern):
        return pattern
    warning = (
        f"the file states a tilt of {stated:g}° but its samples peak at {pattern.downtilt_deg:zg}°: both tilts are used"
    )
    return _warned(_also(pattern, lambda reading: (reading.horizontal, steered(reading, stated).vertical)), warning)


def _check_back(pattern: Pattern) -> Pattern:
    """Both cuts pass through the back of the antenna, and should agree there. Deep back lobes never quite do."""
    horizontal, vertical = pattern.horizontal, pattern.vertical
    if abs(horizontal.peak_deg) > 60 or horizontal.below_peak_db(0) > 3:
        return pattern
    near_beam = 180 - pattern.downtilt_deg * np.linspace(-1, 1, 21)
    by_h, by_v = float(horizontal.below_peak_db(180)), float(vertical.below_peak_db(near_beam).min())
    if min(by_h, by_v) > 10 or abs(by_h - by_v) < 10:
        return pattern
    if by_v > by_h:
        pattern = _read_as(pattern, [(horizontal, _with_back(each.vertical, by_h)) for each in pattern.readings])
    return _warned(
        pattern,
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
        return abs(stated - found) <= 1 or 1 / 1.35 <= stated / found <= 1.35

    horizontal, vertical = pattern.horizontal, pattern.vertical
    planes = (("horizontal", claims.h_beamwidth_deg, horizontal), ("vertical", claims.v_beamwidth_deg, vertical))
    misfits = [
        f"the {plane} beamwidth is {stated:g}° in the header and {cut.beamwidth_deg:.1f}° in the samples"
        for plane, stated, cut in planes
        if not fits(stated, cut)
    ]
    if len(misfits) == 2 and fits(claims.h_beamwidth_deg, vertical) and fits(claims.v_beamwidth_deg, horizontal):
        warning = f"{'; '.join(misfits)}: the cuts seem to be exchanged, so they are used both ways round"
        return _warned(_also(pattern, lambda reading: (reading.vertical, reading.horizontal)), warning)
    return _warned(pattern, f"{'; '.join(misfits)}: the samples are used") if misfits else pattern


def _check_gain(pattern: Pattern) -> Pattern:
    if pattern.gain_dbi is None:
        return pattern
    expected = directivity_dbi(pattern)
    spilt = _DISH_SLACK_DB if pattern.horizontal.beamwidth_deg < 10 else 0.0
    if -_GAIN_SLACK_DB - spilt <= pattern.gain_dbi - expected <= _GAIN_SLACK_DB:
        return pattern
    misfit = f"the gain of {pattern.gain_dbi:g} dBi does not fit the beamwidths, which suggest about {expected:.0f} dBi"
    if pattern.gain_dbi > expected:
        return _warned(pattern, f"{misfit}: it is used as stated, but check it against the datasheet")
    if pattern.gain_dbi in (0.0, DIPOLE_GAIN_DBI) and expected > 10:  # converters write 0 where they know no gain
        raised = float(np.ceil(expected + 1))
        return _warned(
            replace(pattern, gain_dbi=raised), f"{misfit}: it is taken as missing, and {raised:g} dBi is used"
        )
    return _warned(pattern, f"{misfit}: it is used as stated, so if it is too low the zones are too small")
