"""A pattern's gain in every direction, on one fixed grid."""

from dataclasses import dataclass, field

import numpy as np

from mpezone.arrays import Float32Array, FloatArray

# Every half degree. The field models' tables have these nodes too, so nothing is lost between the two.
DOWNWARD_DEG = np.linspace(-90, 90, 361)
AZIMUTHS_DEG = np.linspace(-180, 180, 721)


@dataclass(frozen=True)
class Sphere:
    """Power over the peak gain at every node. It is held as bytes, so that a pattern can be hashed and compared."""

    content: bytes = field(repr=False)

    @classmethod
    def of(cls, relative_gain: FloatArray | Float32Array) -> "Sphere":
        """Store an array of shape (``DOWNWARD_DEG``, ``AZIMUTHS_DEG``)."""
        return cls(np.ascontiguousarray(relative_gain, np.float32).tobytes())

    @property
    def relative_gain(self) -> Float32Array:
        """The values, read-only, of shape (``DOWNWARD_DEG``, ``AZIMUTHS_DEG``)."""
        return np.frombuffer(self.content, np.float32).reshape(len(DOWNWARD_DEG), len(AZIMUTHS_DEG))

    def mirrored(self) -> "Sphere":
        """Return the sphere with left and right exchanged."""
        return Sphere.of(self.relative_gain[:, ::-1])

    def lowered(self, by_deg: float) -> "Sphere":
        """Return the sphere with every lobe moved down by an angle. Between two rows, the higher holds."""
        rows = np.interp(DOWNWARD_DEG - by_deg, DOWNWARD_DEG, np.arange(len(DOWNWARD_DEG)))
        above, below = np.floor(rows).astype(int), np.ceil(rows).astype(int)
        return Sphere.of(np.maximum(self.relative_gain[above], self.relative_gain[below]))
