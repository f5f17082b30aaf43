"""Building outlines from GeoJSON, KML or KMZ, OpenStreetMap's included."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from mpezone import units
from mpezone.arrays import FloatArray
from mpezone.errors import InputError, Note, Problem
from mpezone.readers.files import unzip
from mpezone.readers.limits import MAX_CORNERS, MAX_HEIGHT_M, MAX_OUTLINE_FILE_BYTES, MAX_PROBLEMS, MEGABYTE, check_size
from mpezone.readers.outlines.formats import Feature, geojson_features, kml_features
from mpezone.readers.site_file.values import listed
from mpezone.readers.text import decode

STOREY_M = 3.0  # OpenStreetMap's convention for a building that gives only its levels

_HEIGHT_KEYS = {
    "height_m": "m",
    "height_ft": "ft",
    "height (m)": "m",
    "height (ft)": "ft",
    "height": "m",
    "building:height": "m",
    "building_height": "m",
    "roof_height_m": "m",
}
_LEVEL_KEYS = ("building:levels", "building_levels", "levels", "num_floors")
_MOST_CORNERS_TO_MEND = 200  # mending a tangle takes time in the square of its corners
_MOST_CROSSINGS_TO_MEND = 4  # rounding can make a spike cross itself
_PARTS_PER_CORNER = 4
_ID_KEYS = ("@id", "id", "osm_id")


@dataclass(frozen=True)
class Outline:
    """One building or roof. ``geometry`` is in longitude and latitude, and may run past ±180° to stay whole."""

    name: str  # unique in its file
    geometry: Polygon | MultiPolygon
    height_m: float | None
    access: str | None = None  # "public" or "controlled", where the file says


@dataclass(frozen=True)
class Outlines:
    """The outlines of a file, and what was assumed in reading them."""

    outlines: tuple[Outline, ...]
    notes: tuple[Note, ...]


@lru_cache(maxsize=4)
def read_outlines(
    data: bytes, name: str, *, limit_bytes: int = MAX_OUTLINE_FILE_BYTES, most_corners: int = MAX_CORNERS
) -> Outlines:
    """Every polygon of a file. The format is told from the content."""
    features = _features(data, name, limit_bytes, _PARTS_PER_CORNER * most_corners)
    if sum(len(ring) for each in features for polygon in each.polygons for ring in polygon) > most_corners:
        raise InputError(Problem(f"has more than the limit of {most_corners:,} corners: export a smaller area", name))
    outlines, problems, by_levels, unread, names = [], list[Problem](), [], [], Counter[str]()
    for number, feature in enumerate(features, 1):
        if not feature.polygons or len(problems) >= MAX_PROBLEMS:
            continue
        title = _unique(_title(feature, number), names)
        try:
            geometry = _geometry(feature)
        except InputError as error:
            problems.append(Problem(f"outline {units.quoted(title)} {error}", name))
            continue
        height_m, source = _height(feature)
        by_levels += [title] * (source == "levels")
        unread += [title] * (source == "unread")
        access = str(feature.tags.get("access")).lower()
        outlines.append(Outline(title, geometry, height_m, access if access in ("public", "controlled") else None))
    if problems or not outlines:
        raise InputError(*problems or [Problem("holds no polygon: export the buildings as polygons", name)])
    notes, file = [], name.replace("\\", "/").rpartition("/")[2]
    if by_levels:
        text = f"{file}: where only the levels are given, each is taken as {STOREY_M:g} m: {listed(by_levels)}."
        notes.append(Note("assumption", text))
    if unread:
        notes.append(Note("warning", f"{file}: the height cannot be read, and counts as missing: {listed(unread)}."))
    if others := len(features) - len(outlines):
        notes.append(Note("warning", f"{file}: points and open lines are not surfaces: {others:,} left out."))
    return Outlines(tuple(outlines), tuple(notes))


def _features(data: bytes, name: str, limit_bytes: int, most_parts: int) -> list[Feature]:
    check_size(len(data), name, limit_bytes)
    contents = [data]
    if data.startswith(b"PK\x03\x04"):
        contents = [member for path, member in unzip(data, name).items() if path.lower().endswith(".kml")]
        check_size(sum(map(len, contents)), name, limit_bytes)
    texts = [decode(content, name).strip() for content in contents]
    if not texts or not all(text.startswith(("{", "[", "<")) for text in texts):
        raise InputError(Problem("is not GeoJSON, KML or KMZ: export the outlines in one of those formats", name))
    if sum(text.count("<") + text.count("{") for text in texts) > most_parts:
        message = f"has more than the limit of {most_parts:,} XML tags or JSON objects: export a smaller area"
        raise InputError(Problem(message, name))
    if sum(map(len, texts)) > MEGABYTE and not any("coordinates" in text.lower() for text in texts):  # seconds to parse
        raise InputError(Problem("holds no polygon: export the buildings as polygons, in GeoJSON or KML", name))
    return [each for text in texts for each in (kml_features if text[0] == "<" else geojson_features)(text, name)]


def _title(feature: Feature, number: int) -> str:
    def tag(key: str) -> str:
        value = feature.tags.get(key)
        text = str(value) if isinstance(value, str | int | float) else ""
        return " ".join("".join(letter if letter.isprintable() else " " for letter in text[:200]).split())

    address = f"{tag('addr:street')} {tag('addr:housenumber')}".strip() if tag("addr:street") else ""
    return tag("name") or address or f"Building {next(filter(None, map(tag, _ID_KEYS)), number)}"


def _unique(title: str, names: Counter[str]) -> str:
    unique = title
    while names[unique]:
        names[title] += 1
        unique = f"{title} ({names[title]})"
    names[unique] = 1
    return unique


def _height(feature: Feature) -> tuple[float | None, str]:
    """The height, and where it is from. A height that cannot be read is not replaced by the levels."""
    tags = {key: value for key, value in feature.tags.items() if value not in (None, "")}
    try:
        if key := next((key for key in _HEIGHT_KEYS if key in tags), None):
            height_m, source = units.parse_length(tags[key], bare_unit=_HEIGHT_KEYS[key]), "stated"
        elif feature.height_m is not None:
            height_m, source = feature.height_m, "stated"
        elif key := next((key for key in _LEVEL_KEYS if key in tags), None):
            levels = units.parse_number(tags[key]) + units.parse_number(tags.get("roof:levels", 0))
            height_m, source = STOREY_M * levels, "levels"
        else:
            return None, "none"
    except InputError:
        return None, "unread"
    return (height_m, source) if 0 < height_m <= MAX_HEIGHT_M else (None, "unread")  # exports write 0 for unknown


def _geometry(feature: Feature) -> Polygon | MultiPolygon:
    polygons, west = [], None
    for rings in feature.polygons:
        corners = [_degrees(ring) for ring in rings]
        west = corners[0][0, 0] - 180 if west is None else west
        for ring in corners:
            ring[:, 0] -= 360 * np.floor((ring[:, 0] - west) / 360)  # whole across the antimeridian
        outer, *holes = (Polygon(ring) for ring in corners)
        if any(map(_crosses_itself, (outer, *holes))):
            raise InputError("crosses itself, or has no area: redraw it with its corners in order round the edge")
        outer, *holes = (shapely.make_valid(each, method="structure", keep_collapsed=False) for each in (outer, *holes))
        polygons.append(outer.difference(shapely.union_all(holes)) if holes else outer)
    geometry = polygons[0] if len(polygons) == 1 else shapely.union_all(polygons)
    if geometry.is_empty or not isinstance(geometry, Polygon | MultiPolygon):
        raise InputError("has no area: redraw it, or delete it")
    return geometry


def _crosses_itself(ring: Polygon) -> bool:
    """A ring that only touches itself, or has a spike, keeps its area when it is mended."""
    if ring.is_valid:
        return False
    if len(ring.exterior.coords) > _MOST_CORNERS_TO_MEND or _crossings(ring) > _MOST_CROSSINGS_TO_MEND:
        return True
    return bool(abs(ring.area - shapely.make_valid(ring).area) >= 1e-6 * ring.area)


def _crossings(ring: Polygon) -> int:
    """How many pairs of sides each have their ends on opposite hands of the other."""
    corners = shapely.get_coordinates(ring) @ (1, 1j)
    hand = np.sign(((corners[None, :] - corners[:-1, None]) * np.diff(corners).conj()[:, None]).imag)
    straddles = hand[:, :-1] * hand[:, 1:] < 0
    return int(np.triu(straddles & straddles.T, 2).sum())


def _degrees(ring: FloatArray) -> FloatArray:
    if not np.isfinite(ring).all():
        raise InputError("has a corner that is NaN or not a number: export it again")
    if len(ring) < 3:
        raise InputError("has fewer than 3 corners: redraw it, or delete it")
    if (np.abs(ring) > (360, 90)).any():
        raise InputError("is not in degrees, longitude first: export it in WGS 84 (EPSG:4326)")
    return ring.copy()
