"""What is over the limits in the air: the envelope, the clear heights, and sections along the beams."""

import math
from string import ascii_uppercase

from mpezone.assess.result import Result
from mpezone.site.model import Antenna, Site
from mpezone.standards.limit import TIERS
from mpezone.words import comma_list
from mpezone.writers.document.content import WIDTH_MM, Block, Heading, Paragraph, Table, left, right
from mpezone.writers.plots.clear_heights import clear_height_plot
from mpezone.writers.plots.plan import overview_plot
from mpezone.writers.plots.section import section_plot
from mpezone.writers.plots.section_cut import Section
from mpezone.writers.report.parts import scaled_drawing
from mpezone.writers.text.categories import TIER_STYLES
from mpezone.writers.text.phrases import area_text, operators_text, span_text
from mpezone.zones.cuts import compute_section

_MOST_SECTIONS = 6
_SAME_SECTOR_M, _SAME_SECTOR_DEG = 3.0, 10.0  # antennas this close, and of about one bearing, share a section
_ANY_BEARING_DEG = 90.0  # of the section through an antenna that has no azimuth


def air_space_chapter(result: Result) -> list[Block]:
    """Return the envelope's plan and sizes, the plan of clear heights, and up to six sections."""
    site = result.site
    envelopes = [
        [
            TIER_STYLES[zone.tier].label,
            area_text(zone.geometry.area, site.units),
            span_text(zone.z_min_m, zone.z_max_m, site.units),
        ]
        for zone in result.zones
        if zone.surface is None
    ]
    if not envelopes:
        return [Paragraph("No point is over a limit at any height, so there is no envelope.")]
    about = (
        "The envelope is the outline, seen from above, of every point in the air that is over a limit. It matters to "
        "climbers, cranes and new buildings. A person on a surface under it may well be within the limits."
    )
    clear = (
        "The plan gives the height up to which each spot is within the public limit. A crane's cab, a scaffold or a "
        "new floor that keeps people's heads below that height is clear. A new wall also reflects, so a new building "
        "needs an assessment of its own."
    )
    sections = _chosen_sections(result)
    zones = {tier: result.zone(None, tier) for tier in TIERS}
    plot = overview_plot(site, zones, sections=sections, size_mm=(WIDTH_MM, 115 if len(site.antennas) < 10 else 150))
    return [
        Paragraph(about),
        scaled_drawing(plot, "Site plan with the envelope, and the lines of the sections."),
        Table([left("Envelope", 90), right("Area in plan", 36), right("Heights", 48)], envelopes),
        Heading("Clear heights"),
        Paragraph(clear),
        scaled_drawing(clear_height_plot(result, size_mm=(WIDTH_MM, 115)), "Clear heights."),
        *_sections(site, sections),
    ]


def _sections(site: Site, sections: dict[str, Section]) -> list[Block]:
    about = (
        "A section is a vertical cut along an antenna's beam, with every transmitter counted. It shows values at "
        "single points, with no body average and no building's loss, so a zone may touch a surface here and yet be "
        "absent from its plan."
    )
    if len(sections) < len(site.antennas):
        about += " The antennas that matter most are shown."
    blocks: list[Block] = [Heading("Sections"), Paragraph(about)]
    for letter, section in sections.items():
        names = comma_list(each.id for each in site.antennas if each.position_m == section.through_m)
        caption = f"Section {letter}, through {names} on bearing {section.bearing_deg % 360:g}°."
        blocks.append(scaled_drawing(section_plot(section, size_mm=(WIDTH_MM, 70)), caption))
    return blocks


def _chosen_sections(result: Result) -> dict[str, Section]:
    """Cut along the antennas that give most in a zone, then each operator's strongest, then the rest by strength."""
    site = result.site
    ranked = sorted((each for each in site.antennas if _strength(site, each)), key=lambda each: -_strength(site, each))
    strongest = {operators_text(each): each.id for each in reversed(ranked)}.values()
    leading = {name for each in result.verdict.surfaces if each.uncontrolled_area_m2 for name in each.antennas[:1]}
    ranked.sort(key=lambda each: (each.id not in leading, each.id not in strongest))
    chosen: list[Section] = []
    for antenna in ranked:
        if len(chosen) < _MOST_SECTIONS and not any(_runs_along(section, antenna) for section in chosen):
            through_m = antenna.position_m
            bearing_deg = _ANY_BEARING_DEG if antenna.azimuth_deg is None else antenna.azimuth_deg
            chosen.append(Section(site, through_m, bearing_deg, compute_section(site, through_m, bearing_deg)))
    return dict(zip(ascii_uppercase, chosen, strict=False))


def _strength(site: Site, antenna: Antenna) -> float:
    """Return EIRP over the public limit [m²], which ranks antennas by how far their zones reach."""
    criterion = site.criteria("uncontrolled")[0]
    return sum(
        each.power.peak_eirp_w(max(pattern.gain_dbi or 0.0 for pattern in each.patterns))
        / criterion.limit(each.band).density_w_m2
        for each in antenna.transmitters
        if each.status != "off"
    )


def _runs_along(section: Section, antenna: Antenna) -> bool:
    turn_deg = 0.0 if antenna.azimuth_deg is None else (antenna.azimuth_deg - section.bearing_deg + 90) % 180 - 90
    return abs(turn_deg) < _SAME_SECTOR_DEG and math.dist(section.through_m, antenna.position_m) <= _SAME_SECTOR_M
