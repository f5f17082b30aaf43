"""An antenna pattern: a peak gain and two cuts, and the whole sphere where a file gives it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mpezone.antennas.sphere import Sphere
from mpezone.arrays import FloatArray

Kind = Literal["isotropic", "dipole", "omni", "sector", "yagi", "dish", "steered", "file"]

# What a pattern shows of its antenna. A passive antenna has one fixed beam. A beam-forming radio has a wide broadcast
# beam for signalling and many narrow traffic beams, which carry the power. Their envelope is the highest of them all.
Beams = Literal["fixed", "broadcast", "traffic", "envelope"]

HALF_POWER_DB = 3.0  # derived: 10 log₁₀ 2, rounded as datasheets round it
STEEPEST_BEAM_DEG = (
    60.0  # chosen: a steeper beam counts as this steep wherever its tangent or its way to a pole is used
)


class Lobe(NamedTuple):
    """Where a lobe points, from −180° to 180°, and how wide it is at half power [°]."""

    centre_deg: float
    width_deg: float


def signed_deg(angles_deg: ArrayLike) -> FloatArray:
    """Wrap angles into [−180°, 180°)."""
    return (np.asarray(angles_deg, float) + 180) % 360 - 180


@dataclass(frozen=True)
class Cut:
    """Attenuation below the peak gain [dB, positive] round a full circle, at rising angles in [0, 360)."""

    angles_deg: tuple[float, ...] = field(repr=False)
    attenuation_db: tuple[float, ...] = field(repr=False)

    @classmethod
    def from_samples(cls, angles_deg: ArrayLike, attenuation_db: ArrayLike) -> "Cut":
        """Wrap and sort samples. Where two share an angle, the lower attenuation holds."""
        angles = np.round(np.asarray(angles_deg, float) % 360, 9) % 360
        values = np.asarray(attenuation_db, float)
        order = np.lexsort((values, angles))
        angles, first = np.unique(angles[order], return_index=True)
        return cls(tuple(angles.tolist()), tuple(values[order][first].tolist()))

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.angles_deg, self.attenuation_db))

    def at(self, angles_deg: ArrayLike) -> FloatArray:
        """Return the attenuation [dB] at any angles, linear between samples."""
        return np.interp(np.asarray(angles_deg, float) % 360, *self._ring)

    @cached_property
    def _ring(self) -> tuple[FloatArray, FloatArray]:
        """The samples, with one more at each end from the next turn."""
        angles, values = np.array(self.angles_deg, float), np.array(self.attenuation_db, float)
        angles = np.concatenate([angles[-1:] - 360, angles, angles[:1] + 360])
        values = np.concatenate([values[-1:], values, values[:1]])
        angles.flags.writeable = values.flags.writeable = False
        return angles, values

    @property
    def samples(self) -> tuple[FloatArray, FloatArray]:
        """The angles and the attenuations, as read-only arrays."""
        return self._ring[0][1:-1], self._ring[1][1:-1]

    @cached_property
    def least_db(self) -> float:
        """The attenuation at the cut's own peak."""
        return float(self.samples[1].min())

    def below_peak_db(self, angles_deg: ArrayLike) -> FloatArray:
        """Return the attenuation [dB] from the cut's own peak."""
        return self.at(angles_deg) - self.least_db

    def turned(self, by_deg: float) -> "Cut":
        """Return the cut with that much added to every angle."""
        return Cut.from_samples(self.samples[0] + by_deg, self.samples[1])

    def mirrored(self) -> "Cut":
        """Return the cut with left and right, or up and down, exchanged."""
        return Cut.from_samples(-self.samples[0], self.samples[1])

    @cached_property
    def main_lobe(self) -> Lobe:
        """The highest lobe: the middle of its top, and its width. Of equal lobes, the one nearest to 0°.

        The width is 360° if the cut never falls to half power.
        """
        angles, values = self.samples
        half_power_db = values.min() + HALF_POWER_DB
        peaks = np.flatnonzero(values == values.min())
        peak = peaks[np.argmin(np.abs(signed_deg(angles[peaks])))]
        peak_deg = signed_deg(angles[peak])
        if values.max() <= half_power_db:
            return Lobe(float(peak_deg), 360.0)
        width_deg, flat_top_deg = 0.0, []
        for side in (1, -1):
            offsets = (side * (angles - angles[peak])) % 360
            order = np.argsort(offsets)
            offsets, outward = offsets[order], values[order]
            past = int(np.argmax(outward >= half_power_db))
            width_deg += np.interp(half_power_db, outward[past - 1 : past + 1], offsets[past - 1 : past + 1])
            flat_top_deg.append(offsets[int(np.argmax(outward > outward[0])) - 1])
        return Lobe(float(peak_deg + (flat_top_deg[0] - flat_top_deg[1]) / 2), float(width_deg))

    @cached_property
    def front_span(self) -> Lobe:
        """The span between the outermost half-power points in front, whatever dips lie between them.

        This is the width of an envelope, whose cuts ripple from beam to beam.

        >>> Cut.from_samples([0, 20, 40, 50, 180, 310, 320, 340], [0, 5, 1, 5, 30, 5, 1, 5]).front_span
        Lobe(centre_deg=0.0, width_deg=90.0)
        """
        angles = np.union1d(np.clip(signed_deg(self.samples[0]), -90, 90), [-90.0, 90.0])
        values = self.below_peak_db(angles)
        strong = np.flatnonzero(values <= HALF_POWER_DB)
        if not len(strong) or strong[0] == 0 or strong[-1] == len(angles) - 1:
            return self.main_lobe
        first, last = [strong[0], strong[0] - 1], [strong[-1], strong[-1] + 1]
        start_deg, end_deg = (float(np.interp(HALF_POWER_DB, values[pair], angles[pair])) for pair in (first, last))
        return Lobe((start_deg + end_deg) / 2, end_deg - start_deg)

    @property
    def peak_deg(self) -> float:
        """The direction of the main lobe, from −180° to 180°."""
        return self.main_lobe.centre_deg

    @property
    def beamwidth_deg(self) -> float:
        """The half-power width of the main lobe [°]."""
        return self.main_lobe.width_deg


FLAT = Cut((0.0,), (0.0,))


def below_horizon_deg(vertical_deg: float) -> float:
    """Return how far an angle of a vertical cut, from −180° to 180°, lies below the horizon, in front or behind."""
    return vertical_deg if abs(vertical_deg) <= 90 else float(np.copysign(180, vertical_deg) - vertical_deg)


def toward_pole(downward_deg: FloatArray, beam_deg: float) -> FloatArray:
    """Return how far elevations lie from a beam's toward a pole: 0 at the beam, 1 straight down, −1 straight up."""
    beam_deg = min(max(beam_deg, -STEEPEST_BEAM_DEG), STEEPEST_BEAM_DEG)
    return (downward_deg - beam_deg) / np.where(downward_deg > beam_deg, 90 - beam_deg, 90 + beam_deg)


def vertical_from_front(downward_deg: FloatArray, front_db: FloatArray, front_to_back_db: float) -> Cut:
    """Build a whole vertical cut from its front half.

    The back half mirrors the front, but lies at least the front-to-back ratio below the peak at the beam's
    elevation. That allowance fades toward the poles, where the two halves meet.

    Parameters
    ----------
    downward_deg
        Rising angles below the horizon, from −90 to 90 [°], shape (N,).
    front_db
        The attenuation at those angles [dB], shape (N,).
    front_to_back_db
        The front-to-back ratio [dB].
    """
    beam_deg = downward_deg[np.lexsort((np.abs(downward_deg), front_db))[0]]
    share = np.cos(np.pi / 2 * toward_pole(downward_deg, beam_deg))
    back_db = front_db + share * np.maximum(front_db.min() + front_to_back_db - front_db, 0)
    return Cut.from_samples(np.concatenate([downward_deg, 180 - downward_deg]), np.concatenate([front_db, back_db]))


@dataclass(frozen=True)
class Pattern:
    """An antenna's gain by direction, in its own frame.

    Attributes
    ----------
    name, kind
        ``kind`` is the datasheet's type, or "file".
    gain_dbi
        The peak gain [dBi]. It is None only for a file that states none; a site never holds such a pattern.
    horizontal
        The cut through the beam, clockwise from boresight as seen from above.
    vertical
        The cut with 0° at the front horizon, 90° straight down and 180° at the back horizon. The field models take
        each cut relative to its own peak.
    frequency_mhz, band_mhz, stated_tilt_deg
        What a file says of itself: where it was measured, the range that it serves, and its electrical tilt.
    diameter_m, efficiency
        A dish's. An efficiency that is not stated follows from gain and diameter.
    source
        The file that it was read from, as the user named it.
    assumptions, warnings
        Clauses that every output shows.
    doubts
        Those of the warnings that turn a pass into ``unconfirmed``.
    other_readings
        Where a file can be read in more than one way, the other horizontal and vertical cuts. A site takes the worst
        case of all ``readings``.
    beams
        Whether this is a passive antenna's beam, one beam of a beam-forming radio, or the envelope of all its beams.
    sphere
        The gain in every direction, from a 3D file or a beam library. The field models never read under it.
    """

    name: str
    kind: Kind
    gain_dbi: float | None
    horizontal: Cut = FLAT
    vertical: Cut = FLAT
    frequency_mhz: float | None = None
    diameter_m: float | None = None
    efficiency: float | None = None
    source: str | None = None
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    band_mhz: tuple[float, float] | None = None
    stated_tilt_deg: float | None = None
    other_readings: tuple[tuple[Cut, Cut], ...] = field(default=(), repr=False)
    doubts: tuple[str, ...] = field(default=(), repr=False)
    beams: Beams = "fixed"
    sphere: Sphere | None = field(default=None, repr=False)

    @property
    def readings(self) -> tuple["Pattern", ...]:
        """One pattern for each way to read the file, the likeliest first."""
        if not self.other_readings:
            return (self,)
        cuts = ((self.horizontal, self.vertical), *self.other_readings)
        return tuple(replace(self, horizontal=h, vertical=v, other_readings=()) for h, v in cuts)

    @property
    def downtilt_deg(self) -> float:
        """How far the beam, or the middle of an envelope, lies below the horizon, in front or behind [°]."""
        return below_horizon_deg(self._lobe(self.vertical).centre_deg)

    @property
    def h_beamwidth_deg(self) -> float:
        """The horizontal half-power width [°]: of the main lobe, or of a whole envelope."""
        return self._lobe(self.horizontal).width_deg

    @property
    def v_beamwidth_deg(self) -> float:
        """The vertical half-power width [°]: of the main lobe, or of a whole envelope."""
        return self._lobe(self.vertical).width_deg

    def _lobe(self, cut: Cut) -> Lobe:
        return cut.front_span if self.beams == "envelope" else cut.main_lobe

    def mirrored(self) -> "Pattern":
        """Return the pattern with left and right exchanged."""
        return replace(
            self,
            horizontal=self.horizontal.mirrored(),
            other_readings=tuple((h.mirrored(), v) for h, v in self.other_readings),
            sphere=self.sphere and self.sphere.mirrored(),
        )

    def with_assumption(self, text: str) -> "Pattern":
        """Return the pattern with one more assumption."""
        return replace(self, assumptions=(*self.assumptions, text))

    def with_warning(self, text: str) -> "Pattern":
        """Return the pattern with one more warning."""
        return replace(self, warnings=(*self.warnings, text))

    def with_doubt(self, text: str) -> "Pattern":
        """Return the pattern with one more warning, which turns a pass into ``unconfirmed``."""
        return replace(self, warnings=(*self.warnings, text), doubts=(*self.doubts, text))
