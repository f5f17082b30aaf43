"""An antenna pattern: a peak gain and two cuts."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mpezone.arrays import FloatArray

Kind = Literal["isotropic", "dipole", "omni", "sector", "yagi", "dish", "file"]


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
        """Attenuation [dB] at any angles, linear between samples."""
        return np.interp(np.asarray(angles_deg, float) % 360, *self._ring)

    @cached_property
    def _ring(self) -> tuple[FloatArray, FloatArray]:
        angles, values = np.array(self.angles_deg, float), np.array(self.attenuation_db, float)
        angles = np.concatenate([angles[-1:] - 360, angles, angles[:1] + 360])
        values = np.concatenate([values[-1:], values, values[:1]])
        angles.flags.writeable = values.flags.writeable = False
        return angles, values

    @property
    def samples(self) -> tuple[FloatArray, FloatArray]:
        """The angles and the attenuations, as read-only arrays."""
        return self._ring[0][1:-1], self._ring[1][1:-1]

    @property
    def least_db(self) -> float:
        """The attenuation at the cut's own peak."""
        return float(self.samples[1].min())

    def below_peak_db(self, angles_deg: ArrayLike) -> FloatArray:
        """Attenuation [dB] from the cut's own peak."""
        return self.at(angles_deg) - self.least_db

    def turned(self, by_deg: float) -> "Cut":
        """The cut with that much added to every angle."""
        return Cut.from_samples(self.samples[0] + by_deg, self.samples[1])

    def mirrored(self) -> "Cut":
        """The cut with left and right, or up and down, exchanged."""
        return Cut.from_samples(-self.samples[0], self.samples[1])

    @cached_property
    def _lobe(self) -> tuple[float, float]:
        angles, values = self.samples
        level = values.min() + 3
        peaks = np.flatnonzero(values == values.min())
        peak = peaks[np.argmin(np.abs((angles[peaks] + 180) % 360 - 180))]
        centre = (angles[peak] + 180) % 360 - 180
        if values.max() <= level:
            return float(centre), 360.0
        width, flat = 0.0, []
        for sign in (1, -1):
            offsets = (sign * (angles - angles[peak])) % 360
            order = np.argsort(offsets)
            offsets, ray = offsets[order], values[order]
            past = int(np.argmax(ray >= level))
            width += np.interp(level, ray[past - 1 : past + 1], offsets[past - 1 : past + 1])
            flat.append(offsets[int(np.argmax(ray > ray[0])) - 1])
        return float(centre + (flat[0] - flat[1]) / 2), float(width)

    @property
    def peak_deg(self) -> float:
        """The middle of the highest lobe's top, from −180 to 180. Of equal lobes, the one nearest to 0."""
        return self._lobe[0]

    @property
    def beamwidth_deg(self) -> float:
        """The width of the highest lobe, 3 dB below the cut's own peak; 360 if it never falls that far."""
        return self._lobe[1]


FLAT = Cut((0.0,), (0.0,))


def downtilt_deg(vertical: Cut) -> float:
    """How far a vertical cut's peak lies below the horizon, in front or behind."""
    peak = vertical.peak_deg
    return peak if abs(peak) <= 90 else float(np.copysign(180, peak) - peak)


def vertical_from_front(downward_deg: FloatArray, front_db: FloatArray, front_to_back_db: float) -> Cut:
    """A whole vertical cut from its front half, given at rising angles from −90 to 90.

    The back half mirrors the front, but lies at least the front-to-back ratio below the peak at the beam's
    elevation. That allowance fades toward the poles, where the two halves meet.
    """
    beam = np.clip(downward_deg[np.lexsort((np.abs(downward_deg), front_db))[0]], -60, 60)
    share = np.cos(np.pi / 2 * (downward_deg - beam) / np.where(downward_deg > beam, 90 - beam, 90 + beam))
    back_db = front_db + share * np.maximum(front_db.min() + front_to_back_db - front_db, 0)
    return Cut.from_samples(np.concatenate([downward_deg, 180 - downward_deg]), np.concatenate([front_db, back_db]))


@dataclass(frozen=True)
class Pattern:
    """Two cuts in the antenna's own frame.

    Horizontal angles run clockwise from boresight, seen from above. Vertical angles are 0 at the front horizon,
    90 straight down and 180 at the back horizon. The field models take each cut relative to its own peak.
    ``gain_dbi`` is None only for a file that states none; a site never holds such a pattern.
    Where a file can be read in more than one way, ``other_readings`` holds the other horizontal and vertical cuts,
    and a site takes the worst case of all ``readings``.
    """

    name: str
    kind: Kind
    gain_dbi: float | None
    horizontal: Cut = FLAT
    vertical: Cut = FLAT
    frequency_mhz: float | None = None
    diameter_m: float | None = None  # a dish's
    efficiency: float | None = None  # a dish's, where stated; otherwise it follows from gain and diameter
    source: str | None = None  # the file it was read from, as the user named it
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    band_mhz: tuple[float, float] | None = None  # the range that a file says it serves
    stated_tilt_deg: float | None = None  # the electrical tilt that a file says it holds
    other_readings: tuple[tuple[Cut, Cut], ...] = field(default=(), repr=False)

    @property
    def readings(self) -> tuple["Pattern", ...]:
        """One pattern for each way to read the file, the likeliest first."""
        cuts = ((self.horizontal, self.vertical), *self.other_readings)
        return tuple(replace(self, horizontal=h, vertical=v, other_readings=()) for h, v in cuts)

    @property
    def downtilt_deg(self) -> float:
        """How far the vertical cut's peak lies below the horizon, in front or behind."""
        return downtilt_deg(self.vertical)

    @property
    def h_beamwidth_deg(self) -> float:
        """The horizontal half-power width [°]."""
        return self.horizontal.beamwidth_deg

    @property
    def v_beamwidth_deg(self) -> float:
        """The vertical half-power width [°]."""
        return self.vertical.beamwidth_deg
