"""``mpezone zones``: a site's exclusion zones, a slice or a section, as a summary and as files."""

import argparse
import json
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from mpezone.assess.result import Result
from mpezone.cli.targets import check_target, load_site_guarding_inputs
from mpezone.compiling import side_by_side
from mpezone.errors import InputError, Problem
from mpezone.site.model import Position, Site
from mpezone.units import parse_angle, parse_length, quoted
from mpezone.writers.atomic import write_atomically
from mpezone.writers.formats import FORMATS, ending_of, format_for
from mpezone.writers.gis.features import slice_layout, verdict_remarks
from mpezone.writers.text import summary
from mpezone.writers.text.phrases import length_text, printable
from mpezone.zones.cuts import compute_section, compute_slice

_PICTURES = (".png", ".svg")
_SLICE_FILES = (*(extension for extension, each in FORMATS.items() if each.layout_function), *_PICTURES)
_SECTION_FILES = (".dxf", ".csv", *_PICTURES)
_FARTHEST_M = 100_000.0


class _Answer(NamedTuple):
    """How to make what the command prints, as text or as JSON, and each file. Only what is asked for is made."""

    text: Callable[[], str]
    data: Callable[[], dict[str, Any]]
    render: Callable[[str], bytes]  # takes the ending of a file's name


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
        answer = _zones(result)
    # All of the output is made before any file is written, so that an error touches none.
    files = {name: answer.render(ending_of(name)) for name in args.output}
    if args.json:
        printed = json.dumps({**answer.data(), "files": list(files)}, indent=2, allow_nan=False)
    else:
        printed = answer.text() + (f"\n\nWrote {printable(', '.join(files))}" if files else "")
    for name, content in files.items():
        write_atomically(name, content)
    print(printed)
    return 0


def _check_arguments(args: argparse.Namespace) -> None:
    """Refuse what cannot work before any time goes into computing."""
    if args.bearing is not None and args.section is None:
        raise InputError("--bearing is the direction of a section: add --section with an antenna, a place or X,Y")
    is_cut = args.slice is not None or args.section is not None
    cut, allowed = ("slice", _SLICE_FILES) if args.slice is not None else ("section", _SECTION_FILES)
    for name in args.output:
        extension = ending_of(name)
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


def _zones(result: Result) -> _Answer:
    # Laying out barriers is plain Python and keeps one core busy, so the envelopes are searched meanwhile.
    side_by_side(lambda: result.plan, lambda: (result.zones_of(None), result.peaks))

    def render(extension: str) -> bytes:
        return FORMATS[extension].render(result)

    return _Answer(partial(summary.zones_text, result), partial(summary.zones_data, result), render)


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

    text = partial(summary.cut_text, result.verdict, title, ("East", "North"), zones, layout.notes)
    data = partial(summary.cut_data, result.verdict, zones, layout.notes, slice={"height_m": height_m})
    return _Answer(text, data, render)


def _section(result: Result, through_m: Position, bearing_deg: float) -> _Answer:
    from mpezone.writers.plots.section_cut import Section

    site, verdict = result.site, result.verdict
    section = Section(site, through_m, bearing_deg, compute_section(site, through_m, bearing_deg), result.notes)
    remarks = verdict_remarks(verdict, section.notes)

    def render(extension: str) -> bytes:
        from mpezone.writers.gis.dxf import dxf_from_section
        from mpezone.writers.gis.tables import section_csv_bytes

        if extension == ".dxf":
            return dxf_from_section(section, remarks)
        if extension == ".csv":
            return section_csv_bytes(section, verdict)
        from mpezone.writers.plots.scaled import picture_bytes
        from mpezone.writers.plots.section import section_plot

        return picture_bytes(section_plot(section).figure, extension, f"{site.name}. {section.title}", remarks)

    axes = ("Along the bearing", "Height")
    text = partial(summary.cut_text, verdict, section.title, axes, section.zones, section.notes)
    where = {"through_m": through_m, "bearing_deg": bearing_deg}
    return _Answer(text, partial(summary.cut_data, verdict, section.zones, section.notes, section=where), render)
