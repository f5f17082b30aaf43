"""A batch's GeoJSON. It also holds the summary, so this one file opens the whole result again."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from mpezone import __version__
from mpezone.batch.ranking import Line
from mpezone.errors import InputError, Problem
from mpezone.readers.files import read_file
from mpezone.readers.text import decode
from mpezone.writers.text.phrases import DISCLAIMER

NAME = "zones.geojson"


def batch_geojson(lines: Sequence[Line]) -> bytes:
    """A FeatureCollection of every site in the order of the ranking, one feature a line."""
    about = {"version": __version__, "disclaimer": DISCLAIMER, "sites": [line.model_dump() for line in lines]}
    head, *features = (
        json.dumps(value, separators=(",", ":"), allow_nan=False)
        for value in (about, *(feature for line in lines for feature in line.features))
    )
    body = ",\n".join(features)
    return f'{{"type":"FeatureCollection","mpezone":{head},"features":[\n{body}\n]}}\n'.encode()


class _Finite(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)


class _Point(_Finite):
    type: Literal["Point"]
    coordinates: tuple[float, float]


class _Area(_Finite):
    type: Literal["MultiPolygon"]
    coordinates: list[list[list[tuple[float, float]]]]


class _Feature(_Finite):
    properties: dict[str, str | bool | float | None]
    geometry: Annotated[_Point | _Area, Field(discriminator="type")]


class _About(BaseModel):
    sites: Annotated[list[Line], Field(min_length=1)]


class _Saved(BaseModel):
    mpezone: _About
    features: list[_Feature]


def read_batch(data: bytes, name: str) -> list[Line]:
    """The ranked lines in the GeoJSON that a batch wrote."""
    remedy = f'open the {NAME} that "mpezone batch" wrote, as it wrote it'
    try:
        saved = _Saved.model_validate_json(decode(data, name))
    except ValidationError as error:
        raise InputError(Problem(f"is not the result of a batch: {remedy}", name)) from error
    lines: dict[Any, Line] = {line.site: line for line in saved.mpezone.sites}
    for feature in saved.features:
        if feature.properties.get("site") not in lines or len(lines) < len(saved.mpezone.sites):
            raise InputError(Problem(f"has features that do not match its list of sites: {remedy}", name))
        lines[feature.properties["site"]].features.append({"type": "Feature", **feature.model_dump()})
    return saved.mpezone.sites


def load_batch(folder: Path) -> list[Line]:
    """The result in a batch's output folder."""
    return read_batch(read_file(folder / NAME), str(folder / NAME))
