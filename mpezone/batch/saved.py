"""A batch's GeoJSON. It also holds the summary, so this one file opens the whole result again."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from mpezone import __version__
from mpezone.batch.ranking import Line
from mpezone.errors import InputError, Problem
from mpezone.readers.files import read_file
from mpezone.readers.limits import MAX_FILE_BYTES
from mpezone.readers.text import decode
from mpezone.writers.text.phrases import DISCLAIMER

NAME = "zones.geojson"


def batch_geojson(lines: Iterable[Line], with_features: Iterable[Line]) -> Iterator[bytes]:
    """Yield a FeatureCollection in pieces, one feature a line. Both arguments give the lines in their ranked order."""
    about = f'"version":{_compact(__version__)},"disclaimer":{_compact(DISCLAIMER)}'
    yield f'{{"type":"FeatureCollection","mpezone":{{{about},"sites":['.encode()
    yield from _separated((line.model_dump() for line in lines), b",")
    yield b']},"features":[\n'
    yield from _separated((feature for line in with_features for feature in line.features), b",\n")
    yield b"\n]}\n"


def _separated(values: Iterable[Any], separator: bytes) -> Iterator[bytes]:
    for number, value in enumerate(values):
        yield (separator if number else b"") + _compact(value).encode()


def _compact(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)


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
    """Return the ranked lines in the GeoJSON that a batch of this release or an earlier one wrote."""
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
    """Return the ranked lines in a batch's output folder."""
    path = folder / NAME
    if path.is_file() and path.stat().st_size > MAX_FILE_BYTES:
        raise InputError(Problem("is too large for the app: open the index.html beside it in a browser", str(path)))
    return read_batch(read_file(path), str(path))
