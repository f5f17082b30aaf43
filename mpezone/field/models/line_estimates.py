"""Estimates of the field round an upright aperture that need only its pattern and its length.

A gain here is relative to the pattern's peak. A level [1/m²] is such a gain over a distance squared, so that power
density is the level times EIRP / 4π. Arrays of levels have the shape (terms, distances, elevations).
"""

from typing import NamedTuple

import numpy as np

from mpezone.antennas.pattern import STEEPEST_BEAM_DEG
from mpezone.arrays import FloatArray
from mpezone.field.models.table import Grid, running_maximum

# Derived: a uniform aperture's first nulls lie λ/L from its beam, and those of one tapered by 6 dB about 1.2 λ/L.
_MAIN_LOBE = 1.2
# Derived from the Fresnel integrals: C²(w) + S²(w) is highest at this w², where it is 0.90.
_BRIGHTEST_W2 = 1.46


class Nodes(NamedTuple):
    """A table's nodes but those at infinity, as seen from the centre of an upright aperture."""

    down_deg: FloatArray  # (elevations,)
    distance_m: FloatArray  # (distances, 1)
    across_m: FloatArray  # (distances, elevations): from the aperture's axis
    up_m: FloatArray  # (distances, elevations): above its centre

    @classmethod
    def of(cls, grid: Grid, standoff_m: float) -> "Nodes":
        """Place a grid's nodes. None counts as closer to the axis than ``standoff_m``."""
        down_deg, distance_m = grid.downward_deg(), grid.finite_distances_m()[:, None]
        across_m = np.maximum(distance_m * np.cos(np.radians(down_deg)), standoff_m)
        return cls(down_deg, distance_m, across_m, -distance_m * np.sin(np.radians(down_deg)))

    def seen_from_deg(self, height_m: float | FloatArray) -> FloatArray:
        """Return how far each node lies below the horizon of a point at that height on the axis [°]."""
        return np.degrees(np.arctan2(height_m - self.up_m, self.across_m))

    def seen_along_beam_deg(self, length_m: float, tilt_deg: float) -> FloatArray:
        """Return the same from the point of the aperture whose beam passes nearest to each node [°]."""
        slope = np.tan(np.radians(np.clip(tilt_deg, -STEEPEST_BEAM_DEG, STEEPEST_BEAM_DEG)))
        return self.seen_from_deg(np.clip(self.up_m + self.across_m * slope, -length_m / 2, length_m / 2))

    def gap_m(self, length_m: float) -> FloatArray:
        """Return each node's distance from the nearest point of the aperture [m]."""
        return np.sqrt(self.across_m**2 + np.maximum(np.abs(self.up_m) - length_m / 2, 0) ** 2)


def ray_levels(gains: FloatArray, nodes: Nodes, length_m: float) -> FloatArray:
    """Return the level if every piece of the aperture radiates its share of the power in the published pattern.

    That is (1/L) ∫ G(θ)/R² dz along the aperture. With z = ρ tan θ it becomes (1/Lρ) ∫ G(θ) dθ between the directions
    of the two ends. It conserves power, fills the nulls, and becomes the cylindrical model of OET Bulletin 65 close by.

    Parameters
    ----------
    gains
        Far-field gain at ``nodes.down_deg``, of shape (terms, elevations).
    nodes
        Where the level is wanted.
    length_m
        L, the aperture's length [m].

    Returns
    -------
    numpy.ndarray
        Levels [1/m²], of shape (terms, distances, elevations).
    """
    trapezoids = (gains[:, 1:] + gains[:, :-1]) / 2 * np.diff(np.radians(nodes.down_deg))
    integral = np.pad(np.cumsum(trapezoids, axis=1), [(0, 0), (1, 0)])
    top, bottom = (at_elevations(integral, nodes.seen_from_deg(end_m)) for end_m in (length_m / 2, -length_m / 2))
    top -= bottom
    top /= nodes.across_m * length_m
    return np.maximum(top, 0, out=top)


def edge_levels(gains: FloatArray, nodes: Nodes, length_m: float, wavelength_m: float, tilt_deg: float) -> FloatArray:
    """Return the level of the waves from the aperture's two ends, added in phase.

    Side lobes are those two waves beating, so each has half the amplitude of the side lobes' peaks (the geometrical
    theory of diffraction). Beside one end, its own wave is far stronger than the pattern suggests.

    Parameters
    ----------
    gains, nodes, length_m
        As for ``ray_levels``.
    wavelength_m
        The wavelength [m].
    tilt_deg
        The main lobe's downtilt [°]. It is no edge wave, so it is left out.

    Returns
    -------
    numpy.ndarray
        Levels [1/m²], of shape (terms, distances, elevations).
    """
    lobes_from_beam = (
        np.abs(np.sin(np.radians(nodes.down_deg)) - np.sin(np.radians(tilt_deg))) * length_m / wavelength_m
    )
    side_lobes = np.where(lobes_from_beam > _MAIN_LOBE, gains, 0)
    end_amplitudes = np.sqrt(_highest_nearby(side_lobes, wavelength_m / length_m)) / 2
    amplitude = np.zeros((len(gains), *nodes.up_m.shape))
    for end_m in (-length_m / 2, length_m / 2):
        path_m = np.maximum(np.sqrt(nodes.across_m**2 + (end_m - nodes.up_m) ** 2), wavelength_m / 4)
        amplitude += at_elevations(end_amplitudes, nodes.seen_from_deg(end_m)) / path_m
    return np.square(amplitude, out=amplitude)


def ceiling_levels(
    gains: FloatArray, beam_gains: FloatArray, nodes: Nodes, length_m: float, wavelength_m: float
) -> FloatArray:
    """Return the most that the true level can be, given the published pattern. Far away it is that pattern.

    At a distance r, the paths from the aperture's ends differ from their far-field values by a phase of πL²/4λr, and
    their amplitudes by about L/r. To first order in that error, neighbouring lobes mix. To second order, the main
    beam spills everywhere. The radial field, which no pattern shows, has an amplitude of λ/2πr.

    Parameters
    ----------
    gains, nodes, length_m, wavelength_m
        As for ``edge_levels``.
    beam_gains
        Each term's gain at the beam's elevation, of shape (terms,).

    Returns
    -------
    numpy.ndarray
        Levels [1/m²], of shape (terms, distances, elevations).
    """
    length_m, distance_m = max(length_m, wavelength_m / 2), nodes.distance_m
    error = (np.pi * length_m**2 / (4 * wavelength_m) + length_m) / distance_m
    neighbours = _highest_nearby(gains, 2 * wavelength_m / length_m)
    amplitude = np.sqrt(gains)[:, None] + error / 2 * np.sqrt(neighbours)[:, None]
    amplitude += error**2 * np.sqrt(beam_gains)[:, None, None]
    return (amplitude**2 + (wavelength_m / (2 * np.pi * distance_m)) ** 2) / distance_m**2


def formed_share(size_m: float, wavelength_m: float, distance_m: FloatArray) -> FloatArray:
    """Return the most of its far-field gain that one dimension of a uniform aperture has at a distance.

    On the axis that share is (C²(w) + S²(w)) / w², with the Fresnel integrals C and S and w² = L²/2λr. It is within
    2% of exp(−π² w⁴ / 45) up to the brightest ripple. Closer in, the ripples are held at that height.

    >>> formed_share(1.0, 0.1, np.array([1.0, 5.0, 100.0])).round(2).tolist()
    [0.18, 0.8, 1.0]
    """
    w2 = size_m**2 / (2 * wavelength_m * distance_m)
    return np.exp(-((np.pi * np.minimum(w2, _BRIGHTEST_W2)) ** 2) / 45) * np.minimum(_BRIGHTEST_W2 / w2, 1)


def at_elevations(values: FloatArray, down_deg: FloatArray) -> FloatArray:
    """Interpolate (terms, elevations) values, evenly spaced from −90° to 90°, at (...) angles. Return (terms, ...)."""
    spans = values.shape[1] - 1
    index = (down_deg + 90) * (spans / 180)
    whole = np.minimum(index.astype(np.intp), spans - 1)
    found = np.diff(values, axis=1).take(whole, axis=1)
    found *= index - whole
    found += values.take(whole, axis=1)
    return found


def _highest_nearby(gains: FloatArray, window_rad: float) -> FloatArray:
    """Return the greatest gain within a window of elevations round each."""
    return running_maximum(gains.T, int(window_rad / np.pi * (gains.shape[1] - 1)) // 2).T
