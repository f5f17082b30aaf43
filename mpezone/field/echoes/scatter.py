"""An echo that comes back to its own antenna, and is scattered by it.

The antenna takes the power S A out of the returning wave, where A is its area. An obstacle scatters what it takes
onward, in the beam of an aperture of its own size (Babinet's principle). That beam is the antenna's own, mirrored in
the wall. So the scatter is one more path: it starts at the antenna, and has √(S A / P) of its field.
"""

import numpy as np

from mpezone.antennas.gain import peak_gain_dbi
from mpezone.field.echoes.tracing import Paths
from mpezone.field.emitters import Emitter
from mpezone.field.kernel.echoes.paths import FIRST_WALL, SCATTER, WALL_GROUPS, shares_at_sources
from mpezone.field.kernel.packing import Layout
from mpezone.site.model import Site

_WIDEST_WITH_REFLECTOR_DEG = 180.0  # chosen: an antenna with a wider beam is thin wires, which scatter next to nothing
_WEAKEST = 0.02  # chosen: a weaker scatter is left out. It has under a two-thousandth of the antenna's power.


def scattered(
    site: Site, layout: Layout, emitters: list[tuple[Emitter, ...]], sources: np.ndarray, echoes: Paths
) -> Paths:
    """Return a path for each of the echoes off one wall that is strong where it passes its own antenna."""
    groups = echoes.paths["group"]
    found = echoes.taken(np.flatnonzero((groups >= FIRST_WALL) & (groups < FIRST_WALL + WALL_GROUPS)))
    shares = shares_at_sources(found.paths, found.windows)
    found, shares = found.taken(shares > 0), shares[shares > 0]
    paths, transmitters = found.paths, site.transmitters

    for source in np.unique(paths["source"]):
        own, members = paths["source"] == source, layout.members[source]
        patterns = [pattern for at in members for pattern in transmitters[at].patterns]
        if all(pattern.h_beamwidth_deg >= _WIDEST_WITH_REFLECTOR_DEG for pattern in patterns):
            paths["amplitude"][own] = 0
            continue
        looked_up_m = layout.origins_m[source] - np.einsum("nij,nj->ni", paths["mirror"][own], paths["image"][own])
        per_eirp = np.max([one.density(looked_up_m) / one.peak_eirp_w for at in members for one in emitters[at]], 0)
        gain = 10 ** (max(map(peak_gain_dbi, patterns)) / 10)
        area_m2 = 4 * sources["half_height"][source] * sources["half_width"][source]
        paths["amplitude"][own] = np.minimum(shares[own] * np.sqrt(per_eirp * gain * area_m2), 1)

    paths["group"], paths["image"], paths["first_window"], paths["end_window"] = SCATTER, 0, 0, 0
    struck_last = np.zeros(len(paths), np.int64)  # the ground, since the scatter may enter a building anywhere
    return Paths(paths, found.windows[:0], struck_last, found.floors_m).taken(paths["amplitude"] > _WEAKEST)
