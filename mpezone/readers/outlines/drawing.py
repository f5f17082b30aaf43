"""Roof plans in DXF. A drawing has no coordinate system: its lengths count from its own zero."""

import re
from collections import defaultdict

import shapely

from mpezone.errors import Note
from mpezone.readers.outlines.features import Face, Feature, FeatureSet
from mpezone.readers.outlines.gdal import Layer, chosen_layers
from mpezone.readers.outlines.geojson import faces_of
from mpezone.readers.site_file.values import listed
from mpezone.units import FOOT_M, INCH_M

_STATED_UNIT = re.compile(rb"\$INSUNITS\s+70\s+(\d+)")
_UNITS_M = {1: INCH_M, 2: FOOT_M, 4: 0.001, 5: 0.01, 6: 1.0, 14: 0.1, 21: 1200 / 3937}  # cited: DXF's codes
_SNAP_M = 0.001  # the ends of two lines meet if they round to the same millimetre


def stated_unit_m(data: bytes) -> float | None:
    """Return the length [m] of the unit that a DXF file's header gives, if it gives one."""
    stated = _STATED_UNIT.search(data)
    return _UNITS_M.get(int(stated[1][:4])) if stated else None


def drawn_features(entities: Layer, name: str, *, layer: str | None, unit_m: float) -> FeatureSet:
    """Return the closed shapes in a drawing's model space, in metres. Each is named after its layer.

    Loose lines on one layer that meet end to end are joined. A shape's elevation is its height above the ground.
    """
    modelled = [each for each in entities.features if not each.tags.get("paperspace")]
    layers = chosen_layers(list(dict.fromkeys(map(_layer_of, modelled))), layer, name)
    shapes = [(_layer_of(each), each.faces) for each in modelled if each.faces]
    loose = defaultdict(list)
    for feature, line in entities.lines:
        if not feature.tags.get("paperspace"):
            loose[_layer_of(feature)].append(shapely.set_precision(line, _SNAP_M / unit_m, mode="pointwise"))
    for title, lines in loose.items():
        shapes += [(title, faces_of(each.__geo_interface__, name)) for each in shapely.polygonize(lines).geoms]
    shapes = [(title, faces) for title, faces in shapes if title in layers]
    features = []
    for title, faces in shapes:
        scaled = [Face([ring * unit_m for ring in face.rings], above_ground=True) for face in faces]
        features.append(Feature({"name": "Roof" if title == "0" else title}, scaled))
    notes = []
    if len(used := list(dict.fromkeys(title for title, _ in shapes))) > 1:
        notes.append(Note("assumption", f"the closed shapes of every layer are taken as roofs: {listed(used)}."))
    if unused := [title for title in loose if title in layers and title not in used]:
        notes.append(Note("warning", f"these layers have only open lines, and are left out: {listed(unused)}."))
    return FeatureSet(features, tuple(notes), drawing_unit_m=unit_m)


def _layer_of(feature: Feature) -> str:
    return str(feature.tags.get("layer", "0"))
