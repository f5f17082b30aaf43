"""How the result was reached, what it leaves out, every note, and the reviewer's block."""

from collections.abc import Iterator

from mpezone import __version__
from mpezone.assess.result import Result
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS, Band
from mpezone.standards.table import Criterion, fields_from_density
from mpezone.units import format_band, format_density, format_field, format_number
from mpezone.writers.document.content import (
    Block,
    Cell,
    Form,
    Heading,
    Items,
    Paragraph,
    Table,
    TableRow,
    facts_table,
    left,
    right,
)
from mpezone.writers.report import titles
from mpezone.writers.text.phrases import DISCLAIMER, length_text, strictest_text

_MODELS = {
    "near-field": (
        "Near-field. Each antenna is a source of its real size, so the field is estimated where the beam has not yet "
        "formed. Far away it becomes the far-field formula, S = k P G / (4π R²), with the gain G from the pattern. "
        "Dishes follow the aperture formulas of FCC OET Bulletin 65."
    ),
    "far-field": (
        "Far-field: S = k P G / (4π R²), with the gain G from the pattern. Close to a long antenna this can read much "
        "too low."
    ),
    "oet65": (
        "FCC OET Bulletin 65: the cylindrical formula near an antenna, the aperture formulas for a dish, and "
        "S = k P G / (4π R²) beyond. Close to an antenna this can read too low."
    ),
}
_AVERAGING = {
    "body": (
        "The mean of 20 heights, from 0.1 to 2.0 m above the surface, or the highest of them where the table of limits "
        "says “peak”."
    ),
    "peak": "The highest of 20 heights, from 0.1 to 2.0 m above the surface.",
}
_ECHOES = (
    "Echoes from the surfaces described, in place of one factor (k = 1). Each antenna has a mirror image in the "
    "ground, in floors and in walls, weakened by the material. A material that is not stated is taken as metal. Inside "
    "a building, at least 2.56 times the direct field is taken, for the floors that are not described."
)
_CATEGORIES_CONFIRMATION = (
    "The thresholds and signal words follow 47 CFR 1.1307(b)(4) as other sources report it, and the duties that go "
    "with them are unconfirmed. The signs are not claimed to meet any country's rules on signs."
)


def method_chapter(site: Site) -> list[Block]:
    """Return the settings, the limits applied, how well each rule is confirmed, and what is left out."""
    standards = [site.standard(name) for name in site.standards]
    sources = [(each.title, f"Its tables here: {each.confirmation}.") for each in standards]
    sources += [
        ("The 5% rule", "From the text of 47 CFR 1.1307(b)(5), in its earlier wording."),
        ("Categories and signs", _CATEGORIES_CONFIRMATION),
    ]
    return [
        facts_table(_settings(site)),
        Heading("The limits applied"),
        _limits_table(site),
        Heading("How well each rule is confirmed"),
        facts_table(sources),
        Heading("What the method leaves out"),
        Items(list(_omissions(site))),
    ]


def review_chapter(site: Site) -> list[Block]:
    """Return what identifies the calculation, and the empty block for a reviewer to sign."""
    record = [
        ("Calculated with", f"mpezone {__version__}"),
        ("Digest of the inputs", site.digest and f"SHA-256 {site.digest}"),
    ]
    boxes = [
        (["Reviewing engineer", "Company"], 13.0),
        (["Qualification or licence number", "Date"], 13.0),
        (["Remarks", "Signature and seal"], 28.0),
    ]
    unsigned = Paragraph("No engineer has reviewed this report unless this block is filled in and signed.")
    return [unsigned, Form(boxes), facts_table(record)]


def notes_appendix(result: Result) -> list[Block]:
    """Return every warning, the doubts first, and every assumption."""
    blocks: list[Block] = []
    for kind, title in (("warning", "Warnings"), ("assumption", "Assumptions")):
        if texts := [note.text for note in result.notes if note.kind == kind]:
            blocks += [Heading(title), Items(texts, numbered=True)]
    return blocks


def _settings(site: Site) -> Iterator[tuple[str, str]]:
    for name in site.standards:
        standard = site.standard(name)
        where = ", inside buildings and at named places only" if standard.indoors_only else ""
        yield (
            "Standard",
            f"{standard.title}{where}." if standard.title == name else f"{standard.title} ({name}){where}.",
        )
    if len(site.standards) > 1:
        yield "Several standards", f"Of these, {strictest_text(site)}."
    yield "Model", _MODELS[site.model]
    if site.reflection == "surfaces":
        yield "Reflection", _ECHOES
    else:
        yield "Reflection", f"k = {site.reflection:g} on power density (1 is free space, 2.56 is usual, 4 is the most)."
    if site.margin_db:
        yield "Margin", f"{site.margin_db:g} dB is added to every level, for uncertainty and for objects not described."
    else:
        yield "Margin", "None is added."
    yield "Losses", _losses_text(site)
    if site.terrain is None:
        yield "Ground", "Taken as level."
    else:
        step = length_text(site.terrain.step_m, site.units)
        yield "Ground", f"From the elevations in {site.terrain.source}, on a grid of {step}."
    yield "Averaging", f"{_AVERAGING[site.averaging]} The envelope, sections and elevations use single points."
    yield (
        "Percent of a limit",
        "100 × Σ S / limit, over all existing and proposed transmitters at once, each against the limit at the "
        "strictest frequency of its own band. Exactly 100% complies.",
    )
    if site.level_unit != "percent":
        yield (
            "Field strengths",
            "A level beside a percent is that of all transmitters together, with S = E² / 377 Ω. In the key to a plan, "
            "it is the most that the percent can stand for.",
        )
    yield "Highest exposure", "Taken no closer than 0.2 m to an antenna's case. The zones cover those spots too."
    yield "Rounding", "Zones are drawn outward. Percents, areas and distances to keep are rounded up."


def _losses_text(site: Site) -> str:
    in_buildings = any(each.wall_loss_db or each.roof_loss_db for each in site.buildings)
    at_places = any(each.attenuation_db for each in site.places)
    sentences = []
    if in_buildings:
        sentences.append(
            f"A building's losses, given in {titles.appendix(titles.STRUCTURES)}, apply to people inside it, and only "
            "on paths that surely cross that roof or wall."
        )
    if at_places:
        sentences.append("A named place's loss applies at that place alone.")
    return " ".join([*sentences, "Nothing else shields."]) if sentences else "None. No wall, roof or screen shields."


def _omissions(site: Site) -> Iterator[str]:
    yield DISCLAIMER
    yield (
        "Only the transmitters listed are counted, and only the surfaces and buildings listed are judged. A source on "
        "a neighbouring site, or a balcony that is not in the data, can change the verdict."
    )
    if site.reflection == "surfaces":
        yield "Only the floors and walls described reflect. Hot spots beside ducts and masts are not modelled."
    else:
        yield (
            "Reflection is one factor for the whole site. It does not cover a beam that strikes a metal wall and comes "
            "back, nor hot spots beside metalwork."
        )
    yield (
        "An antenna is known only by its pattern or its datasheet, and by its size. The near-field model is compared "
        "with simulated wire antennas, which are not measurements."
    )
    yield (
        "The limits are on power density. Absorption in the body (SAR), contact and induced currents, and effects on "
        "medical implants are not assessed. An antenna that may be transmitting must not be touched."
    )
    yield "Positions, heights and powers are as given, and have not been checked on site."
    yield "The result holds until an antenna, a power, a tilt, a building or the access to a surface changes."


def _limits_table(site: Site) -> Table:
    bands = sorted({each.band for each in site.transmitters if each.status != "off"})
    rows: list[TableRow] = []
    for standard in map(site.standard, site.standards):
        tiers = [[each for each in standard.criteria if each.tier == tier] for tier in TIERS]
        rows.append([Cell(standard.title)])
        for band in bands:
            for public, occupational in zip(*tiers, strict=True):
                judged = "peak" if site.averaging == "peak" or public.judges_peak(band) else "body average"
                limits = [_limit_text(site, criterion, band) for criterion in (public, occupational)]
                rows.append([format_band(band), f"{public.part}, {judged}", *limits])
    return Table(
        [left("Band", 36), left("Judged on", 38), right("Public limit", 50), right("Occupational limit", 50)], rows
    )


def _limit_text(site: Site, criterion: Criterion, band: Band) -> str:
    limit = criterion.limit(band)
    level = format_density(limit.density_w_m2, rounding="down")
    if site.level_unit == "V/m":
        level = format_field(fields_from_density(limit.density_w_m2)[0], rounding="down")
    return f"{level} over {format_number(limit.averaging_min, digits=3, rounding='down')} min"
