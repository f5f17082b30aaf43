"""Mending a pattern's levels: their sign, their zero, and lone false samples."""

import numpy as np

from mpezone.antennas.pattern import HALF_POWER_DB, Cut
from mpezone.constants import DIPOLE_GAIN_DBI

# Every threshold here is chosen. The tests hold them against vendors' files, sound and faulty.
ROUNDING_DB = 0.1  # a cut may pass its stated peak by this much
SLACK_DB = 1.0  # a cut may miss the very top of the beam by this much
_SAME_GAIN_DB = 0.5
_LEAST_LEAN_DB = 0.5  # by which boresight must be nearer the weakest level, for a cut to count as upside down
_TOP_DB = 0.5  # a sample this near the highest is a peak
_ALONE_DB, _LOBE_STEEPENING = 1.0, 1.2  # a lone peak drops by the first at once, and a true lobe goes on falling
_LEAST_FINE_SAMPLES = 180  # in a coarser cut a real lobe may be one sample wide


def mend_levels(
    gain_dbi: float | None, horizontal: Cut | None, vertical: Cut | None
) -> tuple[float | None, Cut | None, Cut | None, list[str]]:
    """Make a file's cuts attenuations below its gain.

    Parameters
    ----------
    gain_dbi
        The stated gain [dBi], if any.
    horizontal, vertical
        The cuts as the file gives them. One of them may be missing.

    Returns
    -------
    tuple
        The gain, the two cuts, and a warning for each repair. Sound cuts come back unchanged.
    """
    warnings = []
    cuts = {plane: cut for plane, cut in (("horizontal", horizontal), ("vertical", vertical)) if cut is not None}
    if _is_upside_down(gain_dbi, cuts):
        warnings.append(
            "the samples have the opposite sign to the format's, with the beam lowest: the sign is reversed"
        )
        cuts = {plane: Cut.from_samples(cut.samples[0], 0.0 - cut.samples[1]) for plane, cut in cuts.items()}
    for plane, cut in cuts.items():
        cuts[plane], false_deg = _without_false_peaks(cut)
        if false_deg:
            where = ", ".join(f"{angle:g}°" for angle in false_deg[:5])
            warnings.append(
                f"the {plane} cut has a spurious peak of one sample at {where}, which would misplace and narrow "
                "the beam: it is replaced by the mean of its neighbours"
            )
    least = min(cut.least_db for cut in cuts.values())
    if not -ROUNDING_DB <= least <= SLACK_DB:
        gain_dbi, warning = offset_gain(gain_dbi, least)
        warnings.append(warning)
        cuts = {plane: _from_own_peak(cut) for plane, cut in cuts.items()}
    elif "vertical" in cuts and cuts["vertical"].least_db > SLACK_DB:
        warnings.append(
            f"the vertical cut misses the main beam, staying {cuts['vertical'].least_db:.1f} dB below it: "
            "it is raised to reach the full gain"
        )
        cuts["vertical"] = _from_own_peak(cuts["vertical"])
    elif len(cuts) == 2 and cuts["horizontal"].least_db > cuts["vertical"].at([0, 180]).min() + HALF_POWER_DB:
        warnings.append(  # the horizon of a tilted antenna is rightly below its beam, but no further than that
            f"the cuts disagree: the horizontal one stays {cuts['horizontal'].least_db:.1f} dB below the beam, "
            "so it is raised to reach the full gain"
        )
        cuts["horizontal"] = _from_own_peak(cuts["horizontal"])
    return gain_dbi, cuts.get("horizontal"), cuts.get("vertical"), warnings


def _from_own_peak(cut: Cut) -> Cut:
    return Cut.from_samples(cut.samples[0], cut.samples[1] - cut.least_db)


def _is_the_gain(level_db: float, gain_dbi: float | None) -> bool:
    """Whether a level equals the gain, in dBi or in dBd."""
    if gain_dbi is None:
        return False
    return min(abs(level_db - gain_dbi), abs(level_db + DIPOLE_GAIN_DBI - gain_dbi)) <= _SAME_GAIN_DB


def _is_upside_down(gain_dbi: float | None, cuts: dict[str, Cut]) -> bool:
    """Whether the values are gains where attenuations belong, or the reverse."""
    values = np.concatenate([cut.samples[1] for cut in cuts.values()])
    least, most = values.min(), values.max()
    if most - least < HALF_POWER_DB:
        return False
    if abs(most) <= SLACK_DB and not (_is_the_gain(-least, gain_dbi) and _boresight_is_lowest(cuts, -1)):
        return True
    if abs(least) <= SLACK_DB and not _is_the_gain(most, gain_dbi):
        return False
    return _boresight_is_lowest(cuts, 1)


def _boresight_is_lowest(cuts: dict[str, Cut], sign: int) -> bool:
    """Whether, with the attenuations times ``sign``, boresight is nearer the weakest level than the strongest."""
    lean = 0.0
    for plane, cut in cuts.items():
        values = sign * cut.samples[1]
        near = sign * cut.at(np.arange(-5.0, 16.0) if plane == "vertical" else np.arange(-10.0, 11.0))
        lean += (near.min() - values.min()) - (values.max() - near.max())
    return lean > _LEAST_LEAN_DB


def _without_false_peaks(cut: Cut) -> tuple[Cut, list[float]]:
    """Find top samples that stand alone on a slope or in a null, while a true lobe is as high elsewhere."""
    angles, values = cut.samples
    top = np.flatnonzero(values <= values.min() + _TOP_DB)
    if len(values) < _LEAST_FINE_SAMPLES:
        return cut, []
    before, after, second_before, second_after = (values[(top + k) % len(values)] - values[top] for k in (-1, 1, -2, 2))
    alone = np.minimum(before, after) >= _ALONE_DB
    false = top[alone & ((second_before < _LOBE_STEEPENING * before) | (second_after < _LOBE_STEEPENING * after))]
    if not len(false) or alone.all():
        return cut, []
    mended = values.copy()
    mended[false] = (values[false - 1] + values[(false + 1) % len(values)]) / 2
    return Cut.from_samples(angles, mended), angles[false].tolist()


def offset_gain(gain_dbi: float | None, least_db: float) -> tuple[float | None, str]:
    """Return the gain [dBi] to use where the samples peak at ``least_db`` and not at 0 dB, and the warning."""
    if least_db > 0:
        if least_db > HALF_POWER_DB and _is_the_gain(least_db, gain_dbi):
            return gain_dbi, f"every sample is offset by the gain, about {least_db:.1f} dB: the offset is removed"
        return (
            gain_dbi,
            f"neither cut reaches 0 dB, the nearest being {least_db:.1f} dB: each is raised to the full gain",
        )
    if gain_dbi is None:
        return None, f"the samples peak at {-least_db:+.1f} dB, not at 0 dB: they give only the shape, not the gain"
    if least_db < -SLACK_DB and _is_the_gain(-least_db, gain_dbi):
        absolute = f"the samples peak at {-least_db:+.1f} dB, so they are absolute gains though the file says relative"
        return max(gain_dbi, -least_db), f"{absolute}: the gain is counted once"
    raised = round(gain_dbi - least_db, 9)
    return raised, f"the samples pass the stated gain by {-least_db:.2f} dB: the gain is raised to {raised:g} dBi"
