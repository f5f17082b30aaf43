"""Where the site is and what stands there: its chapter, and the appendix of surfaces, buildings and walls."""

from collections.abc import Sequence

from shapely import LineString

from mpezone.assess.result import Result
from mpezone.site.document import Picture
from mpezone.site.model import Site, Surface
from mpezone.site.structures import Building, Material
from mpezone.units import format_number
from mpezone.words import comma_list, counted
from mpezone.writers.document.content import (
    WIDTH_MM,
    Block,
    Drawing,
    Heading,
    Paragraph,
    Photograph,
    SideBySide,
    Table,
    TableRow,
    facts_table,
    left,
    right,
)
from mpezone.writers.plots.location import degrees_text, location_plot
from mpezone.writers.plots.overhead import overhead_camera, overhead_plot
from mpezone.writers.report import titles
from mpezone.writers.report.parts import scaled_drawing
from mpezone.writers.text.phrases import area_text, inventory_text, length_text

_PHOTOGRAPH_MM = (WIDTH_MM / 2 - 3, 66.0)


def site_chapter(result: Result) -> list[Block]:
    """Return the site's particulars, its location plan, its picture in three dimensions and its photographs."""
    site = result.site
    origin = f"{degrees_text(site.latitude_deg, 'NS')}, {degrees_text(site.longitude_deg, 'EW')} (WGS 84)"
    facts = [
        ("Name", site.name),
        ("Address", site.address),
        ("Contact", site.contact),
        ("Operators", comma_list(each.operator for each in site.transmitters)),
        ("Equipment", f"{inventory_text(site)}: see {titles.appendix(titles.INVENTORY)}"),
        ("Origin", origin),
        (
            "Positions",
            f"East and north of the origin, in {site.units}. Heights count from the ground at the origin, and bearings "
            "from true north. The scale of a drawing holds when it is printed at full size.",
        ),
    ]
    location = "Location plan. It shows only the buildings, surfaces and terrain that were assessed."
    view = f"The site from above, looking towards {overhead_camera(site).bearing_deg:g}°."
    if result.solids["uncontrolled"]:
        view += " The coloured volumes enclose every point in the air that is over a limit."
    return [
        facts_table(facts),
        scaled_drawing(location_plot(site, size_mm=(WIDTH_MM, 100)), location),
        Drawing(overhead_plot(result, size_mm=(WIDTH_MM, 105)).figure, view),
        *_photographs(site.report.photographs[1:]),
    ]


def structures_appendix(site: Site) -> list[Block]:
    """Return the tables of the plain surfaces, the buildings and the walls, with their materials and losses."""
    blocks: list[Block] = []
    if surfaces := [each for each in site.surfaces if each.building is None]:
        columns = [
            left("Surface", 70),
            left("Access", 24),
            right("Height", 24),
            right("Area", 26),
            left("Material", 30),
        ]
        blocks.append(Table(columns, [_surface_row(site, each) for each in surfaces]))
    if site.buildings:
        columns = [
            left("Building", 40), right("Base", 16), right("Roof", 16), left("Access to roof", 19), left("Floors", 27),
            left("Walls", 17), left("Roof", 17), right("Wall loss", 12), right("Roof loss", 12),
        ]  # fmt: skip
        blocks += [Heading("Buildings"), Table(columns, [_building_row(site, each) for each in site.buildings])]
    if site.walls:
        columns = [left("Wall", 70), right("Length", 24), right("Base", 24), right("Top", 26), left("Material", 30)]
        rows = [
            [
                wall.name,
                *(
                    length_text(each_m, site.units)
                    for each_m in (LineString(wall.line_m).length, wall.base_m, wall.top_m)
                ),
                _material_text(wall.material),
            ]
            for wall in site.walls
        ]
        blocks += [Heading("Walls and parapets"), Table(columns, rows)]
    if site.reflection == "surfaces":
        return [*blocks, Paragraph("A material that is not stated is taken as metal, which reflects most.", small=True)]
    return [*blocks, Paragraph("With one reflection factor for the site, materials change no level.", small=True)]


def _photographs(pictures: Sequence[Picture]) -> list[Block]:
    columns = [[Photograph(each, _PHOTOGRAPH_MM, each.caption or "The site.")] for each in pictures]
    pairs = [columns[start : start + 2] for start in range(0, len(columns), 2)]
    return [SideBySide(pair, [WIDTH_MM / 2] * len(pair)) for pair in pairs]


def _material_text(material: Material | None) -> str:
    return material or "not stated"


def _surface_row(site: Site, surface: Surface) -> TableRow:
    is_on_terrain = surface.outline is None and site.terrain is not None
    return [
        surface.name,
        surface.access,
        "by the terrain" if is_on_terrain else length_text(surface.height_m, site.units),
        area_text(surface.outline.area, site.units) if surface.outline else "unbounded",
        _material_text(surface.material),
    ]


def _building_row(site: Site, building: Building) -> TableRow:
    floors_m = building.floors_m
    if not floors_m:
        floors = "at any level" if floors_m is None else "unoccupied"
    elif len(floors_m) == 1:
        floors = f"at {length_text(floors_m[0], site.units)}"
    else:
        floors = f"{counted(len(floors_m), 'floor')}, up to {length_text(max(floors_m), site.units)}"
    return [
        building.name,
        length_text(building.base_m, site.units),
        length_text(building.height_m, site.units),
        building.access,
        floors,
        _material_text(building.material),
        _material_text(building.roof_material or building.material),
        *(f"{format_number(loss_db)} dB" for loss_db in (building.wall_loss_db, building.roof_loss_db)),
    ]
