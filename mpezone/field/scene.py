"""A site as the kernels see it: its sources and their paths, for people in the open or inside a building."""

import threading
from collections import OrderedDict
from dataclasses import dataclass
from typing import Any

import numpy as np

from mpezone.arrays import Float32Array, FloatArray
from mpezone.field.echoes.echoes import Echoes
from mpezone.field.echoes.facets import site_facets
from mpezone.field.echoes.losses import shelter
from mpezone.field.echoes.routes import find_routes
from mpezone.field.echoes.scatter import scattered
from mpezone.field.echoes.sources import describe_sources
from mpezone.field.echoes.tracing import Paths, joined, trace_echoes
from mpezone.field.emitters import site_emitters
from mpezone.field.kernel.packing import Layout, lay_out
from mpezone.field.kernel.point_kernel import POINT_SCRATCH, sum_at_points
from mpezone.site.model import Site
from mpezone.site.structures import Building

_REMEMBERED_SITES = 4
_REMEMBERED_BUILDINGS = 16  # of one site. Each may hold a copy of every path.


@dataclass(frozen=True, eq=False)
class Scene:
    """Sources, and the paths other than the direct ones by which they reach people."""

    layout: Layout
    echoes: Echoes | None = None
    without_losses: "Scene | None" = None  # the same people with no loss, where this scene has any

    def seen_from(self, origin_m: FloatArray, axes: FloatArray) -> "Scene":
        """Return the scene in another frame, whose axes are the rows of an orthogonal matrix."""
        echoes = None if self.echoes is None else self.echoes.seen_from(origin_m, axes)
        return Scene(self.layout.seen_from(origin_m, axes), echoes)

    def echoes_for(self, centres_m: FloatArray, half_sizes_m: Any, heights_m: Float32Array) -> Any:
        """Return the kernels' ``echoes`` for probes at some heights above N boxes."""
        if self.echoes is None:
            return None
        lowest_m, highest_m = (centres_m - half_sizes_m).T.copy(), (centres_m + half_sizes_m).T.copy()
        return self.echoes.for_kernel(lowest_m.min(axis=1), highest_m.max(axis=1) + np.array([0, 0, heights_m[-1]]))

    def levels(self, weights: Float32Array, are_live: Any, points_m: FloatArray, heights_m: Float32Array) -> FloatArray:
        """Return (N, sums, 2): each sum's ``MEAN`` and ``PEAK`` over some heights above N points."""
        layout, out = self.layout, np.empty((len(points_m), weights.shape[1], 2))
        if len(points_m):
            echoes, scratch = self.echoes_for(points_m[:, :3], 0.0, heights_m), np.zeros(1, POINT_SCRATCH)
            sum_at_points(
                layout.packs, layout.first_packs, weights, are_live, echoes, points_m, heights_m, scratch, out
            )
        return out


class _Scenes:
    """One site's scenes, each made when it is first asked for."""

    def __init__(self, site: Site) -> None:
        emitters = site_emitters(site)
        self.site, self.layout = site, lay_out(emitters)
        self.traced: Paths | None = None
        self.facets: Any = None
        self.sheltered: dict[Building, Scene] = {}
        self.open_air = self.on_unknown_floor = Scene(self.layout)
        if site.reflection == "surfaces" and len(self.layout.packs):
            sources, self.facets = describe_sources(site, self.layout), site_facets(site)
            routes = find_routes(sources, self.facets)
            traced = [trace_echoes(sources, self.facets, some) for some in routes]
            self.traced = joined([*traced, scattered(site, self.layout, emitters, sources, traced[0])])
            echoes = self._echoes(self.traced)
            self.open_air = Scene(self.layout, echoes)
            self.on_unknown_floor = self.open_air if site.terrain else Scene(self.layout, echoes.on_unknown_floor())

    def inside(self, building: Building) -> Scene:
        if not (building.wall_loss_db or building.roof_loss_db) or not len(self.layout.packs):
            return self.on_unknown_floor
        if building not in self.sheltered:
            if len(self.sheltered) >= _REMEMBERED_BUILDINGS:
                self.sheltered.clear()
            sources = describe_sources(self.site, self.layout)
            direct, paths = shelter(self.site, building, sources, self.facets, self.traced)
            echoes = self._echoes(paths) if len(paths.paths) else None
            if self.traced is not None:
                echoes = self._echoes(paths).on_unknown_floor()
            self.sheltered[building] = Scene(self.layout.attenuated(direct), echoes, self.on_unknown_floor)
        return self.sheltered[building]

    def _echoes(self, paths: Paths) -> Echoes:
        echoes = Echoes(self.layout.origins_m, paths.paths, paths.windows)
        return echoes.on_terrain() if self.site.terrain and self.traced is not None else echoes


_lock = threading.Lock()
_recent: OrderedDict[int, _Scenes] = OrderedDict()  # by the site's identity, which is its own while this holds it


def site_scene(site: Site, *, inside: Building | None = None) -> Scene:
    """Return a site's scene for people in the open, or inside a building."""
    with _lock:
        scenes = _recent[id(site)] = _recent.pop(id(site)) if id(site) in _recent else _Scenes(site)
        if len(_recent) > _REMEMBERED_SITES:
            _recent.popitem(last=False)
        return scenes.open_air if inside is None else scenes.inside(inside)
