"""``mpezone zones``: a site's exclusion zones, a slice or a section, as a summary and as files."""

import argparse
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from mpezone.assess.result import Result
from mpezone.cli.targets import check_target, load_site_guarding_inputs
from mpezone.errors import InputError, Problem
from mpezone.site.model import Position, Site
from mpezone.units import parse_angle, parse_length, quoted
from mpezone.writers.atomic import write_atomically
from mpezone.writers.formats import FORMATS, format_for
from mpezone.writers.gis.features import Layout, slice_layout
from mpezone.writers.plots.section_cut import Section
from mpezone.writers.text import summary
from mpezone.writers.text.phrases import length_text, printable
from mpezone.zones.cuts import compute_section, compute_slice

_PICTURES = (".png", ".svg")
_SLICE_FILES = (*(extension for extension, each in FORMATS.items() if each.layout_function), *_PICTURES)
_SECTION_FILES = (".dxf", ".csv", *_PICTURES)
_FARTHEST_M = 100_000.0


class _Answer(NamedTuple):
    """What the command prints, as text or as JSON, and how it makes a file."""

    text: str
    data: dict[str, Any]
    render: Callable[[str], bytes]  # takes a file extension


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", metavar="SITE", help="the site file")
    parser.add_argument(
        "-o", "--output", metavar="FILE", action="append", default=[],
        help=f"a file to write, by its extension: {', '.join(FORMATS)}; repeat it for several",
    )  # fmt: skip
    cut = parser.add_mutually_exclusive_group()
    cut.add_argument(
        "--slice",
        metavar="HEIGHT",
        help=f"a horizontal slice at this height above ground, to {', '.join(_SLICE_FILES)}",
    )
    cut.add_argument(
        "--section", metavar="WHERE",
        help=f"a vertical section through an antenna, a named place or X,Y, to {', '.join(_SECTION_FILES)}",
    )  # fmt: skip
    parser.add_argument(
        "--bearing", metavar="DEGREES", help="of the section, from true north (default: the antenna's azimuth, or 0)"
    )
    parser.add_argument("--json", action="store_true", help="print the summary as one JSON object")


def run(args: argparse.Namespace) -> int:
    _check_arguments(args)
    result = Result(load_site_guarding_inputs(args.site, args.output))
    if args.slice is not None:
        answer = _slice(result, _length(args.slice, result.site, "--slice"))
    elif args.section is not None:
        through_m, azimuth_deg = _section_start(result.site, args.section)
        bearing_deg = azimuth_deg if args.bearing is None else parse_angle(args.bearing, name="--bearing")
        answer = _section(result, through_m, bearing_deg % 360)
    else:
        answer = _Answer(
            summary.zones_text(result), summary.zones_data(result), lambda ext: FORMATS[ext].render(result)
        )
    files = {name: answer.render(Path(name).suffix.lower()) for name in args.output}  # all, before any is written
    for name, content in files.items():
        write_atomically(name, content)
    if args.json:
        print(json.dumps({**answer.data, "files": list(files)}, indent=2, allow_nan=False))
    else:
        print(answer.text)
        if files:
            print("\nWrote", printable(", ".join(files)))
    return 0


def _check_arguments(args: argparse.Namespace) -> None:
    """Refuse what cannot work before any time goes into computing."""
    if args.bearing is not None and args.section is None:
        raise InputError("--bearing is the direction of a section: add --section with an antenna, a place or X,Y")
    is_cut = args.slice is not None or args.section is not None
    cut, allowed = ("slice", _SLICE_FILES) if args.slice is not None else ("section", _SECTION_FILES)
    for name in args.output:
        extension = Path(name).suffix.lower()
        if is_cut and extension not in allowed:
            raise InputError(Problem(f"cannot hold a {cut}: end the name with one of {', '.join(allowed)}", file=name))
        if extension not in _PICTURES:
            format_for(name)
        elif not is_cut:
            raise InputError(Problem("a picture needs --slice or --section; mpezone report draws every plan", name))
        check_target(name)


def _length(text: str, site: Site, flag: str) -> float:
    length_m = parse_length(text, bare_unit=site.units, name=flag)
    if abs(length_m) > _FARTHEST_M:
        raise InputError(f"{flag} {quoted(text)} is over 100 km from the site's origin: check the number and its unit")
    return length_m


def _section_start(site: Site, where: str) -> tuple[Position, float]:
    """Return the point that a section runs through, and the bearing to take if none is given."""
    named = {place.name: (place.position_m, 0.0) for place in site.places}
    named |= {antenna.id: (antenna.position_m, antenna.azimuth_deg or 0.0) for antenna in site.antennas}
    if where in named:
        return named[where]
    if where.count(",") != 1:
        choices = printable(", ".join(named))
        raise InputError(f"--section {quoted(where)} is no antenna or place of this site: give X,Y or one of {choices}")
    x_m, y_m = (_length(part, site, "--section") for part in where.split(","))
    return (x_m, y_m), 0.0


def _slice(result: Result, height_m: float) -> _Answer:
    site, zones = result.site, compute_slice(result.site, height_m)
    layout = slice_layout(result, height_m, zones)
    title = f"Slice at {length_text(height_m, site.units)} above the ground"

    def render(extension: str) -> bytes:
        if extension not in _PICTURES:
            return FORMATS[extension].render_layout(layout)
        from mpezone.writers.plots.plan import overview_plot
        from mpezone.writers.plots.scaled import picture_bytes

        return picture_bytes(overview_plot(site, zones).figure, extension, f"{site.name}. {title}", layout.remarks)

    text = summary.cut_text(site, title, ("East", "North"), zones, layout.notes)
    return _Answer(text, summary.cut_data(site, zones, layout.notes, slice={"height_m": height_m}), render)


def _section(result: Result, through_m: Position, bearing_deg: float) -> _Answer:
    site = result.site
    section = Section(site, through_m, bearing_deg, compute_section(site, through_m, bearing_deg), tuple(result.notes))

    def render(extension: str) -> bytes:
        from mpezone.writers.gis.dxf import dxf_from_section
        from mpezone.writers.gis.tables import section_csv_bytes

        if extension not in _PICTURES:
            return {".dxf": dxf_from_section, ".csv": section_csv_bytes}[extension](section)
        from mpezone.writers.plots.scaled import picture_bytes
        from mpezone.writers.plots.section import section_plot

        remarks = Layout(site, (), section.notes).remarks
        return picture_bytes(section_plot(section).figure, extension, f"{site.name}. {section.title}", remarks)

    text = summary.cut_text(site, section.title, ("Along the bearing", "Height"), section.zones, section.notes)
    where = {"through_m": through_m, "bearing_deg": bearing_deg}
    return _Answer(text, summary.cut_data(site, section.zones, section.notes, section=where), render)
