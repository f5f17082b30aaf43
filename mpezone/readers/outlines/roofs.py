"""Roofs and buildings from a GIS file or a drawing, each with its name and heights."""

import math
import posixpath
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import shapely
from shapely import MultiPolygon, Polygon

from mpezone import units
from mpezone.errors import InputError, Note, Problem
from mpezone.readers.files import Files, plain_name
from mpezone.readers.limits import MAX_DISTRICT_CORNERS, MAX_HEIGHT_M, MAX_OUTLINE_FILE_BYTES, MAX_PROBLEMS
from mpezone.readers.outlines.features import Feature, FeatureSet, plain_tag
from mpezone.readers.outlines.formats import Request, read_features
from mpezone.readers.outlines.heights import Height, HeightChoice, HeightUnit, Tags, unused_height
from mpezone.readers.outlines.shapes import DEGREE_M, Roof, Shape, shape_of
from mpezone.readers.site_file.values import listed

_ID_KEYS = ("@id", "id", "osm_id")
_NO_Z = (1.0, 1.0, math.nan)
_SLOPING_M = 0.5  # chosen: a roof that falls by less, as for drainage, is flat
_SLIVER_M = 0.5  # chosen: what a building's parts leave uncovered is dropped where it is narrower
_PART_INSIDE = 0.9  # chosen: the share of a part's area that lies inside its building's outline
_TALLEST_PART_M = 1.0  # chosen: how far the tallest part may fall short of its building's height

_SLOPES = Note(
    "warning",
    'a sloping surface is judged only at its highest point. List the file under "buildings" to judge every level',
    is_doubt=True,
)
_BASE_TOO_HIGH = Note("warning", "a base that is not below the roof is taken as the ground")


@dataclass(frozen=True)
class Outline:
    """One roof or building. Heights count from the ground on which it stands.

    ``geometry`` is in longitude and latitude, and may run past ±180° to stay whole. A drawing's is in metres.
    """

    name: str  # unique in its file
    geometry: Polygon | MultiPolygon
    height_m: float | None
    access: str | None = None  # "public" or "controlled", where the file says
    base_m: float = 0.0
    is_building: bool = False  # the file says that it is one
    remarks: tuple[Note, ...] = ()  # what was assumed about it; see outline_notes


@dataclass(frozen=True)
class Outlines:
    """The outlines of a file, and the notes on the file as a whole."""

    outlines: tuple[Outline, ...]
    notes: tuple[Note, ...]
    is_drawing: bool = False


def read_outlines(
    data: bytes,
    name: str,
    *,
    files: Files | None = None,
    height_property: str | None = None,
    height_unit: HeightUnit | None = None,
    limit_bytes: int = MAX_OUTLINE_FILE_BYTES,
    most_corners: int = MAX_DISTRICT_CORNERS,
) -> Outlines:
    """Read every roof and building of a file. The format is told from the content.

    Parameters
    ----------
    data, name
        The file's content, and its name among ``files``.
    files
        Where a Shapefile's other parts are.
    height_property, height_unit
        Which property holds the heights, and in what unit.
    limit_bytes, most_corners
        A text file that is larger, or any file with more corners, is refused.
    """
    found = read_features(data, name, files, Request(limit_bytes=limit_bytes, most_corners=most_corners))
    check_property(found, name, height_property)
    return outlines_of(found, name, HeightChoice(height_property, height_unit))


def check_property(found: FeatureSet, name: str, key: str | None) -> None:
    """Refuse a choice of the property for heights that no feature has."""
    if key is None or plain_tag(key) in ("none", "z"):
        return
    if not any(plain_tag(each) == plain_tag(key) for feature in found.features for each in feature.tags):
        raise InputError(
            Problem(f"has no property {units.quoted(key)}: {height_candidates(found) or 'check it'}", name)
        )


def height_candidates(found: FeatureSet) -> str:
    """Return the end of a message that names the properties that could hold heights, or nothing."""
    keys = dict.fromkeys(key for feature in found.features[:500] for key in Tags(feature.tags).numeric_keys())
    return f'"height_property" may name one of {listed(keys)}' if keys else ""


def outlines_of(found: FeatureSet, name: str, choice: HeightChoice, *, unnamed: str = "Building") -> Outlines:
    """Return the outlines of some features. One with no name, address or id is called ``unnamed`` and its number."""
    choice = choice._replace(system_in_feet=abs(found.z_unit_m - units.FOOT_M) < 1e-3)
    tagged, problems, underground, walls = list[tuple[Outline, Tags]](), list[Problem](), list[str](), 0
    for feature in found.features:
        if not feature.faces or len(problems) >= MAX_PROBLEMS:
            continue
        title, tags = _title(feature, unnamed), Tags(feature.tags)
        if tags.is_underground:
            underground.append(title)
            continue
        try:
            outlines = _feature_outlines(feature, title, tags, found, choice)
        except InputError as error:
            problems.append(Problem(f"outline {units.quoted(title)} {error}", name))
            continue
        tagged += [(outline, tags) for outline in outlines]
        walls += not outlines
    if problems:
        raise InputError(*problems)
    notes = list(found.notes)
    if underground:
        notes.append(Note("assumption", f"the ground is judged over underground buildings: {listed(underground)}."))
    if walls:
        notes.append(Note("warning", f"upright faces with no roof of their own are not surfaces: {walls:,} left out."))
    if others := sum(not feature.faces for feature in found.features):
        notes.append(Note("warning", f"points and open lines are not surfaces: {others:,} left out."))
    names = Counter[str]()
    unique = (replace(each, name=_unique(each.name, names)) for each in _with_parts(tagged, unnamed))
    file_notes = (replace(note, text=f"{file_title(name)}: {note.text}") for note in notes)
    return Outlines(tuple(unique), tuple(file_notes), found.is_drawing)


def outline_notes(outlines: Iterable[Outline], name: str, *, as_buildings: bool) -> list[Note]:
    """Return what was assumed about some outlines of a file, with one note for each kind of assumption."""
    names = defaultdict(list)
    for outline in outlines:
        for remark in outline.remarks:
            if not (as_buildings and remark == _SLOPES):
                names[remark].append(outline.name)
    return [replace(note, text=f"{file_title(name)} ({listed(each)}): {note.text}.") for note, each in names.items()]


def file_title(name: str) -> str:
    """Return what notes call a file: its name without the folders."""
    return posixpath.basename(plain_name(name))


def _feature_outlines(
    feature: Feature, title: str, tags: Tags, found: FeatureSet, choice: HeightChoice
) -> list[Outline]:
    """Return an outline for each level of a feature."""
    takes_z = plain_tag(choice.key or "") == "z"
    from_ground = takes_z or any(face.above_ground for face in feature.faces)
    z_unit_m = {"m": 1.0, "ft": units.FOOT_M}.get(choice.unit or "", found.z_unit_m) if takes_z else found.z_unit_m
    faces = [  # beside faces that count from the ground, another's z cannot be used
        face if takes_z or face.above_ground == from_ground else face._replace(rings=[r * _NO_Z for r in face.rings])
        for face in feature.faces
    ]
    shape = shape_of(faces, z_unit_m=z_unit_m, in_degrees=not found.is_drawing, by_level=from_ground)
    is_building = tags.is_building or shape.foot_m is not None or any(face.extruded for face in faces)
    access = str(feature.tags.get("access")).lower()
    by_tags, base_m = Height(None) if takes_z and "z" not in feature.tags else tags.height(choice), tags.base_m(choice)
    outlines = []
    for roof in shape.roofs:
        height_m, remarks, _ = _roof_height(roof, shape, by_tags, from_ground=from_ground)
        if height_m is None and choice.key is None and roof.top_m > 0:
            remarks += (unused_height("the corners' z", "z"),)
        if from_ground and not is_building and roof.top_m - roof.lowest_m > _SLOPING_M:
            remarks += (_SLOPES,)
        is_sound = height_m is None or base_m < height_m
        level = f" at {units.format_length(height_m, rounding='nearest')}" if height_m and len(shape.roofs) > 1 else ""
        outlines.append(
            Outline(
                name=title + level,
                geometry=roof.geometry,
                height_m=height_m,
                access=access if access in ("public", "controlled") else None,
                base_m=base_m if is_sound else 0.0,
                is_building=is_building,
                remarks=remarks if is_sound else (*remarks, _BASE_TOO_HIGH),
            )
        )
    return outlines


def _roof_height(roof: Roof, shape: Shape, by_tags: Height, *, from_ground: bool) -> Height:
    """Choose between the tags and the geometry. A stated height is that of a feature's highest roof."""
    if by_tags.is_stated and roof is shape.roofs[-1] and (len(shape.roofs) == 1 or not from_ground):
        return by_tags
    datum_m = 0.0 if from_ground else shape.foot_m
    if datum_m is not None and 0 < roof.top_m - datum_m <= MAX_HEIGHT_M:
        return Height(round(roof.top_m - datum_m, 6))
    return by_tags if len(shape.roofs) == 1 else Height(None)


def _with_parts(tagged: Sequence[tuple[Outline, Tags]], unnamed: str) -> list[Outline]:
    """Let the parts of a building take its place where they stand, since its own height is its highest part's.

    The whole outline stays if no part reaches that height: some are then missing.
    """
    outlines: list[Outline | None] = [outline for outline, _ in tagged]
    parts = [index for index, (_, tags) in enumerate(tagged) if tags.is_part]
    tree = shapely.STRtree([tagged[index][0].geometry for index in parts])
    for index, (whole, tags) in enumerate(tagged if parts else ()):
        standing, tallest_m = [], 0.0
        near = sorted(parts[at] for at in tree.query(whole.geometry)) if tags.is_whole else []
        inside = [at for at in near if _is_part_of(tagged[at][0], whole)]
        for number, at in enumerate(inside, 1):
            part = tagged[at][0]
            if part.name.startswith(f"{unnamed} "):
                part = replace(part, name=f"{whole.name}, part {number}")
            if part.height_m is None and whole.height_m and part.base_m < whole.height_m:
                part = replace(part, height_m=whole.height_m, remarks=part.remarks + whole.remarks)
            outlines[at], tallest_m = part, max(tallest_m, part.height_m or 0.0)
            if part.base_m <= whole.base_m:
                standing.append(part.geometry)
        if standing:
            outlines[index] = _remainder(whole, shapely.union_all(standing), tallest_m)
    return [outline for outline in outlines if outline]


def _is_part_of(part: Outline, whole: Outline) -> bool:
    return bool(part.geometry.intersection(whole.geometry).area >= _PART_INSIDE * part.geometry.area)


def _remainder(whole: Outline, covered: shapely.Geometry, tallest_m: float) -> Outline | None:
    """Return what a building's parts leave of it."""
    pieces = shapely.get_parts(whole.geometry.difference(covered))
    wide = [piece for piece in pieces if not piece.buffer(-_SLIVER_M / 2 / DEGREE_M).is_empty]
    if wide:
        return replace(whole, geometry=shapely.union_all(wide))
    return whole if (whole.height_m or 0.0) > tallest_m + _TALLEST_PART_M else None


def _title(feature: Feature, unnamed: str) -> str:
    def tag(key: str) -> str:
        value = feature.tags.get(key)
        text = str(value) if isinstance(value, str | int | float) else ""
        return " ".join("".join(letter if letter.isprintable() else " " for letter in text[:200]).split())

    address = f"{tag('addr:street')} {tag('addr:housenumber')}".strip() if tag("addr:street") else ""
    return tag("name") or address or f"{unnamed} {next(filter(None, map(tag, _ID_KEYS)), feature.number)}"


def _unique(title: str, names: Counter[str]) -> str:
    unique = title
    while names[unique]:
        names[title] += 1
        unique = f"{title} ({names[title]})"
    names[unique] = 1
    return unique
