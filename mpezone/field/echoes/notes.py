"""What the echo model assumes about a site, and where a plain reflection factor cannot stand in for it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from mpezone.arrays import FloatArray
from mpezone.errors import Note
from mpezone.field.echoes.facets import NORMAL, offsets_from, site_facets, wall_facets
from mpezone.field.exposure import compute_exposure
from mpezone.site.model import Antenna, Site
from mpezone.words import capitalised, joined, named

_RAYS_APART_DEG = 5.0  # chosen: a wall that lies between two rays is too narrow to return much of a beam
_WALL_AND_FLOOR_GAIN = 4**2  # derived: the direct field and its three images in two perfect mirrors, all in phase
_USUAL_FACTOR = 2.56  # cited: OET Bulletin 65
_MOST_NAMES = 8


def echo_notes(site: Site) -> Iterator[Note]:
    """Yield the notes on how a site's reflections are counted."""
    if site.reflection != "surfaces":
        yield from _beams_on_walls(site)
        return
    facets = site_facets(site)
    if names := list(dict.fromkeys(facets["name"][~facets["is_stated"]])):
        text = (
            f"No material is stated for {joined(names, most=_MOST_NAMES)}, so each is taken to reflect as metal does."
        )
        yield Note("assumption", text)
    if site.terrain is not None or site.insides:
        where = "on the terrain and inside buildings" if site.terrain is not None else "inside buildings"
        yield Note("assumption", f"The floor {where} is no known mirror, so a factor of at least 2.56 holds there.")
    if not site.margin_db:
        yield Note("assumption", "Only what is described echoes. No margin is added for plant, vehicles or the like.")


def walls_that_may_matter(site: Site) -> list[str]:
    """Under a factor, name each wall that a main beam strikes where echoes could lift the site over the public limit.

    A factor below the usual one sets reflections aside on purpose. Then only a wall inside the zone counts.
    """
    if site.reflection == "surfaces" or not (site.walls or site.buildings) or not site.antennas:
        return []
    walls = wall_facets(site)
    points_m, names = map(np.concatenate, zip(*(_strikes(antenna, walls) for antenna in site.antennas), strict=True))
    gain = _WALL_AND_FLOOR_GAIN / site.reflection if site.reflection >= _USUAL_FACTOR else 1.0
    return list(dict.fromkeys(names[gain * compute_exposure(site, points_m).uncontrolled > 100]))


def _beams_on_walls(site: Site) -> Iterator[Note]:
    """Warn of each wall that a main beam strikes where that antenna alone is over the public limit."""
    if not (site.walls or site.buildings):
        return
    walls, struck = wall_facets(site), dict[str, list[str]]()
    for antenna in site.antennas:
        points_m, names = _strikes(antenna, walls)
        if len(points_m):
            is_over = compute_exposure(replace(site, antennas=(antenna,)), points_m).uncontrolled > 100
            for name in dict.fromkeys(names[is_over]):
                struck.setdefault(name, []).append(antenna.id)
    for name, ids in struck.items():
        text = (
            f"{capitalised(named('antenna', ids))}: the main beam strikes {name} inside its own zone. The echo can be "
            'far stronger than a reflection factor allows, even behind the antenna. Use "reflection: surfaces".'
        )
        yield Note("warning", text)


def _strikes(antenna: Antenna, walls: Any) -> tuple[FloatArray, Any]:
    """Return the (N, 3) points at which an antenna's main beams meet the face of a wall, and each wall's name."""
    origin_m, rays = np.array([*antenna.position_m, antenna.height_m]), _main_rays(antenna)
    offsets_m = offsets_from(walls, origin_m[None])[0]
    along = np.einsum("fij,rj->rfi", walls["axes"], rays)
    with np.errstate(divide="ignore", invalid="ignore"):
        lengths_m = -offsets_m[:, NORMAL] / along[..., NORMAL]
        on_face_m = offsets_m[:, :NORMAL] + lengths_m[..., None] * along[..., :NORMAL]
    hits = (
        (offsets_m[:, NORMAL] > 0) & (along[..., NORMAL] < 0) & (np.abs(on_face_m) <= walls["half_sizes"]).all(axis=2)
    )
    ray_rows, wall_rows = np.nonzero(hits)
    return origin_m + lengths_m[hits][:, None] * rays[ray_rows], walls["name"][wall_rows]


def _main_rays(antenna: Antenna) -> FloatArray:
    """Return (N, 3) unit vectors along the ridge of each live beam, from one half-power side to the other."""
    beams = {
        (round(pattern.h_beamwidth_deg), tilt_deg + antenna.downtilt_deg)
        for each in antenna.transmitters
        for pattern in (each.patterns if each.status != "off" else ())
        for tilt_deg in each.electrical_tilt_deg or (pattern.downtilt_deg,)
    }
    rays = [np.zeros((0, 3))]
    for width_deg, down_deg in beams:
        steps = int((360 if antenna.azimuth_deg is None else width_deg) / 2 / _RAYS_APART_DEG)
        azimuths = np.radians((antenna.azimuth_deg or 0.0) + _RAYS_APART_DEG * np.arange(-steps, steps + 1))
        level, down = np.cos(np.radians(down_deg)), np.full(len(azimuths), -np.sin(np.radians(down_deg)))
        rays.append(np.column_stack([level * np.sin(azimuths), level * np.cos(azimuths), down]))
    return np.vstack(rays)
