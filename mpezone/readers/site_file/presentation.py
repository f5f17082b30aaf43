"""The keys that change how results are presented: the report's details, the roof plan and the tile server."""

import io
import posixpath
import re

from mpezone.errors import InputError, Problem
from mpezone.readers.files import plain_name
from mpezone.readers.limits import MAX_PHOTOGRAPHS, MAX_PICTURE_PIXELS
from mpezone.readers.site_file.positions import Positions
from mpezone.readers.site_file.reading import Entry, Reading, Where
from mpezone.readers.site_file.sources import Sources, file_entry
from mpezone.site.document import Picture, ReportDetails, RoofPlan

_FONT_SIGNATURES = (b"\x00\x01\x00\x00", b"true", b"ttcf", b"OTTO")
_LEAST_PLAN_AREA_M2 = 0.01


def read_report_details(reading: Reading, site: Entry, sources: Sources) -> ReportDetails:
    """Read the ``report`` section, with the pictures and the font that it names."""
    if "report" not in site.values:
        return ReportDetails()
    report = reading.entry("report", site.get("report"), site.where.at("report").called("report"))
    photographs = []
    for value, where in reading.items(report, "photographs", most=MAX_PHOTOGRAPHS):
        entry = file_entry(reading, sources, "photograph", value, where)
        if entry.sound and (picture := _picture(reading, sources, entry, "file")):
            photographs.append(picture)
    return ReportDetails(
        client=report.get("client"),
        site_id=report.get("site_id"),
        author=report.get("author"),
        issue_date=report.get("issue_date"),
        revision=report.get("revision"),
        logo=_picture(reading, sources, report, "logo"),
        photographs=tuple(photographs),
        font=_font(reading, sources, report),
    )


def read_roof_plan(reading: Reading, site: Entry, sources: Sources, positions: Positions) -> RoofPlan | None:
    """Read the picture that lies under the plans, and where its corners are."""
    if "roof_plan" not in site.values:
        return None
    plan = reading.entry("roof_plan", site.get("roof_plan"), site.where.at("roof_plan").called("roof_plan"))
    picture = _picture(reading, sources, plan, "file")
    top_left, top_right, bottom_left = (
        positions.point(plan.get(key), plan.where.at(key), key) if key in plan.values else None
        for key in ("top_left", "top_right", "bottom_left")
    )
    if not (picture and top_left and top_right and bottom_left):
        return None
    across, down = complex(*top_right) - complex(*top_left), complex(*bottom_left) - complex(*top_left)
    if (down.conjugate() * across).imag < _LEAST_PLAN_AREA_M2:
        reading.refuse(plan.where, "these corners flatten or mirror the picture: check which corner is which")
    return RoofPlan(picture, top_left, top_right, bottom_left)


def read_tile_server(reading: Reading, site: Entry) -> tuple[str, str] | None:
    """Return the URL template of the user's own map tiles, and whom to credit for them."""
    if "tile_server" not in site.values:
        return None
    where = site.where.at("tile_server").called("tile_server")
    server = reading.entry("tile_server", site.get("tile_server"), where)
    if not {"url", "credit"} <= server.values.keys():
        return None
    url = server.get("url")
    has_tile_numbers = "{z}" in url and "{x}" in url and ("{y}" in url or "{-y}" in url)
    if not (has_tile_numbers and re.fullmatch(r"https?://[^\s\"'<>`\\]+", url)):
        reading.refuse(where.at("url"), "url must start with https:// or http:// and hold {z}, {x} and {y}")
    return url, server.get("credit")


def _named_file(sources: Sources, name: str, where: Where) -> bytes:
    sources.refer(name, where)
    return sources.read(name)


def _picture(reading: Reading, sources: Sources, entry: Entry, key: str) -> Picture | None:
    if (name := entry.get(key)) is None:
        return None
    where = entry.where.at(key) if key in entry.given else entry.where  # a bare path has no key of its own
    with reading.blaming(where, "picture"):
        content = _named_file(sources, name, where)
        _check_picture(content, name)
        return Picture(posixpath.basename(plain_name(name)), content, entry.get("caption"))
    return None


def _check_picture(content: bytes, name: str) -> None:
    from PIL import Image

    too_large = InputError(Problem(f"has over {MAX_PICTURE_PIXELS:,} pixels: save it smaller", name))
    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG")) as picture:
            pixels = picture.width * picture.height
            if picture.format == "PNG":
                picture.verify()
            elif pixels <= MAX_PICTURE_PIXELS:
                picture.draft("L", (1, 1))  # decoding at an eighth of the size is quick, and finds a cut file
                picture.load()
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError):
        raise InputError(Problem("is not a whole PNG or JPEG picture: save it again as one", name)) from None
    if pixels > MAX_PICTURE_PIXELS:
        raise too_large


def _font(reading: Reading, sources: Sources, report: Entry) -> bytes | None:
    if (name := report.get("font")) is None:
        return None
    with reading.blaming(report.where.at("font"), "font"):
        content = _named_file(sources, name, report.where.at("font"))
        if not content.startswith(_FONT_SIGNATURES):
            raise InputError(Problem("is not a TrueType or OpenType font: name a .ttf, .ttc or .otf file", name))
        return content
    return None
