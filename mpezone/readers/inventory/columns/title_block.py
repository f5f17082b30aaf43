"""What a data sheet says above its header: where the site is, and how its figures are meant."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mpezone.errors import InputError
from mpezone.readers.coordinates import parse_lat_lon, parse_latitude, parse_longitude
from mpezone.readers.inventory.columns.headers import Heading, understand
from mpezone.readers.tables.table import Row, cell_text

_LABELLED = re.compile(r"(?i)\b(lat(?:itude)?|lon(?:g(?:itude)?)?)\b[ .]*[:=]? *(.+?)(?=[ ,;/]*\b(?:lat|lon)|$)")
_CHANGES_MEANING = re.compile(
    r"(?i)(heights?|centrelines?|centerlines?)\b.{0,40}\b(above|from|over) (the )?(roof|deck|platform|(mean )?sea)"
    r"|heights?\b.{0,20}\bamsl|(azimuths?|bearings?)\b.{0,40}\bmagnetic|\bnad ?27|\bosgb|\bed ?50\b"
    r"|powers?\b.{0,30}\bper (port|branch|path)"
)


@dataclass(frozen=True)
class TitleBlock:
    """The site's name and its latitude and longitude, each if the rows give exactly one."""

    site: str | None = None
    lat_lon: tuple[float, float] | None = None


def read_title_block(rows: Sequence[Row]) -> TitleBlock:
    """Return what some rows of labels and values say. A value stands after its label, below it, or in its cell.

    >>> read_title_block([Row(1, ("Site ID", "CH0412")), Row(2, ("Lat: 41.88 N, Long: 87.63 W",))])
    TitleBlock(site='CH0412', lat_lon=(41.88, -87.63))
    """
    names: list[str] = []
    latitudes: set[float] = set()
    longitudes: set[float] = set()
    for heading, label, value in _labelled_values(rows):
        try:
            if heading.field == "site":
                names.append(value)
            elif heading.field == "latitude":
                latitudes.add(round(parse_latitude(value, hemisphere=heading.hemisphere), 9))
            elif heading.field == "longitude":
                longitudes.add(round(parse_longitude(value, hemisphere=heading.hemisphere), 9))
            elif heading.field == "coordinates":
                latitude, longitude = parse_lat_lon(value, label=label)
                latitudes.add(latitude)
                longitudes.add(longitude)
        except InputError:
            continue  # the table is then refused for having no position
    is_located = len(latitudes) == len(longitudes) == 1
    return TitleBlock(next(iter(names), None), (latitudes.pop(), longitudes.pop()) if is_located else None)


def remark_that_matters(rows: Sequence[Row]) -> tuple[int, str] | None:
    """Return the first row and words that change what a column means, such as "heights above the roof"."""
    for row in rows:
        if found := _CHANGES_MEANING.search(" ".join(row.texts)):
            return row.number, found[0]
    return None


def _labelled_values(rows: Sequence[Row]) -> Iterator[tuple[Heading, str, str]]:
    for at, row in enumerate(rows):
        for index, text in enumerate(row.texts):
            label, _, own = text.partition(":")
            heading = understand(label.strip())
            if pairs := _LABELLED.findall(text) if not heading or heading.field != "coordinates" else []:
                pairs = [(name, value) for name, value in pairs if re.match(r"[-−+NSEW ]*\d", value)]
                yield from ((found, name, value) for name, value in pairs if (found := understand(name)))
            if heading is None or pairs:
                continue
            after = next(filter(None, row.texts[index + 1 :]), "")
            if own.strip() or (after and not understand(after.rstrip(":"))):
                yield heading, label, own.strip() or after
            else:  # a small table, of which every row counts
                yield from (
                    (heading, label, cell_text(below.cell(index))) for below in rows[at + 1 :] if below.cell(index)
                )
