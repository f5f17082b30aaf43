"""The closing chapters: how the result was reached, what it leaves out, and the reviewer's block."""

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, KeepTogether, Table

from mpezone import __version__
from mpezone.assess.result import Result
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS
from mpezone.standards.registry import STANDARDS, criteria
from mpezone.units import format_band, format_number
from mpezone.writers.pdf import blocks
from mpezone.writers.pdf.blocks import heading, items, pairs, table, text
from mpezone.writers.pdf.document import GREY, WIDTH_MM
from mpezone.writers.plots.fonts import REGULAR
from mpezone.writers.text.phrases import DISCLAIMER, strictest_text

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
    "body": "The mean of 20 heights, from 0.1 to 2.0 m above the surface.",
    "peak": "The highest of 20 heights, from 0.1 to 2.0 m above the surface.",
}
_LIMITS = (
    DISCLAIMER,
    "Only the transmitters listed are counted, and only the surfaces listed are judged. A source on a neighbouring "
    "site, or a balcony that is not in the data, can change the verdict.",
    "Reflection is one factor for the whole site. Hot spots beside metalwork are not modelled, and no credit is taken "
    "for shielding by walls, roofs or screens.",
    "An antenna is known only by two cuts of its pattern, or by its datasheet, and by its size. The near-field model "
    "is compared with simulated wire antennas in free space, which are not measurements.",
    "The limits are on power density. Absorption in the body (SAR), contact and induced currents, and effects on "
    "medical implants are not assessed. Do not touch an antenna that may be transmitting.",
    "The ground is taken as level. Positions and heights are as given, and have not been checked on site.",
    "The categories and signal words follow 47 CFR 1.1307(b)(4) as other sources report it, and the duties that go "
    "with them are unconfirmed. The signs are not claimed to meet any country's rules on signs.",
    "The result holds until an antenna, a power, a tilt or the access to a surface changes.",
)


def method_chapter(result: Result) -> list[Flowable]:
    site = result.site
    standards = [STANDARDS[name] for name in site.standards]
    settings = [
        *(("Standard", f"{each.title} ({each.name}). Its tables here: {each.confirmation}.") for each in standards),
        ("Several standards", f"Of these, {strictest_text(site)}." if len(standards) > 1 else None),
        ("Model", _MODELS[site.model]),
        (
            "Reflection factor",
            f"k = {site.reflection:g} on power density (1 is free space, 2.56 is usual, 4 is the most).",
        ),
        ("Averaging", _AVERAGING[site.averaging] + " The envelope and the sections use single points."),
        (
            "Percent of a limit",
            "100 × Σ S / limit, over all existing and proposed transmitters at once, each against the limit at the "
            "strictest frequency of its own band. Exactly 100% complies.",
        ),
        ("Rounding", "Zones are drawn outward. Percents, areas and distances to keep are rounded up."),
    ]
    story = [pairs(settings), *heading("The limits applied"), _limits_table(site)]
    for kind, title in (("warning", "Warnings"), ("assumption", "Assumptions")):
        notes = [note.text for note in result.notes if note.kind == kind]
        story += [*heading(title), *(items(notes, numbered=True) or [text("None.")])]
    return story


def limits_chapter() -> list[Flowable]:
    return items(_LIMITS)


def review_chapter(site: Site) -> list[Flowable]:
    record = [
        ("Software", f"mpezone {__version__}"),
        ("Digest of the inputs", site.digest and f"SHA-256 {site.digest}"),
        ("To check", "Run mpezone report on the same site file and the files that it names. The digest must match."),
    ]
    fields = [
        ["Reviewing engineer", "Company"],
        ["Qualification or licence number", "Date"],
        ["Remarks", "Signature and seal"],
    ]
    form = Table(
        [[text(field, blocks.SMALL) for field in row] for row in fields],
        [WIDTH_MM * mm / 2] * 2,
        [13 * mm, 13 * mm, 30 * mm],
        style=[
            ("GRID", (0, 0), (-1, -1), 0.5, GREY),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("FONT", (0, 0), (-1, -1), REGULAR),
        ],
    )
    unsigned = text("No engineer has reviewed this report unless this block is filled in and signed.")
    return [KeepTogether([pairs(record), unsigned, form])]


def _limits_table(site: Site) -> Flowable:
    rows = []
    for name in site.standards:
        for band in sorted({each.band for each in site.transmitters if each.status != "off"}):
            for pair in zip(*(criteria(name, tier) for tier in TIERS), strict=True):
                cells = [
                    f"{format_number(limit.density_w_m2, rounding='down')} W/m² "
                    f"over {format_number(limit.averaging_min, digits=3, rounding='down')} min"
                    for limit in (criterion.limit(band) for criterion in pair)
                ]
                rows.append([format_band(band), f"{name}, {pair[0].part}", *cells])
    return table([("Band", "<42"), ("Standard", "<42"), ("Public limit", ">45"), ("Occupational limit", ">45")], rows)
