"""What a document holds, whatever its format. Every string is plain text, never markup."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

from mpezone.site.document import Picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WIDTH_MM = 174.0  # of the text on a page
PAPER_MM = {"A4": (210.0, 297.0), "Letter": (215.9, 279.4)}
NAVY, INK, GREY, RULE, SHADE = "#16324f", "#1c2733", "#5b6672", "#c9d0d7", "#eef2f6"

Alignment = Literal["left", "centre", "right"]


@dataclass(frozen=True)
class Heading:
    """Level 1 begins a chapter, and is listed in the contents."""

    text: str
    level: Literal[1, 2, 3] = 2
    number: str = ""  # such as "3" or "Appendix A"

    @property
    def line(self) -> str:
        return f"{self.number}\u2002{self.text}" if self.number else self.text


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False  # a note under a table or a drawing


@dataclass(frozen=True)
class Items:
    """A list, with bullets or numbers."""

    sentences: Sequence[str]
    numbered: bool = False


@dataclass(frozen=True)
class Banner:
    """A title on a coloured bar, with paragraphs in a shaded box below it."""

    title: str
    paragraphs: Sequence[str]
    colour: str
    text_colour: str


class Column(NamedTuple):
    title: str
    share: float  # of the table's width, relative to the other columns
    alignment: Alignment = "left"


class Cell(NamedTuple):
    """A table cell that stands out."""

    text: str
    bold: bool = True
    colour: str | None = None
    fill: str | None = None


TableRow = Sequence[str | Cell]


@dataclass(frozen=True)
class Table:
    """A table, which may run over pages. A row of one cell is a subheading across it."""

    columns: Sequence[Column]
    rows: Sequence[TableRow]

    @property
    def has_header(self) -> bool:
        return any(column.title for column in self.columns)

    def widths_mm(self, whole_mm: float) -> list[float]:
        """Return the width of each column in a table of that width."""
        total = sum(column.share for column in self.columns)
        return [whole_mm * column.share / total for column in self.columns]

    def cells(self) -> list[list[Cell]]:
        """Return every row as cells, after the header if there is one."""
        body = [[cell if isinstance(cell, Cell) else Cell(cell, bold=False) for cell in row] for row in self.rows]
        header = [Cell(column.title, fill=SHADE) for column in self.columns]
        return [header, *body] if self.has_header else body


@dataclass(frozen=True)
class Drawing:
    """A figure at its own size, so that its scale holds on paper. One with a caption is numbered."""

    figure: Figure
    caption: str | None = None


@dataclass(frozen=True)
class Photograph:
    """A picture, as large as fits in a box. One with a caption is numbered with the drawings."""

    picture: Picture
    box_mm: tuple[float, float]
    caption: str | None = None


@dataclass(frozen=True)
class SideBySide:
    """Columns of blocks in one row, which stays on one page."""

    columns: Sequence[Sequence[Block]]
    widths_mm: Sequence[float]


@dataclass(frozen=True)
class Form:
    """Labelled boxes to fill in by hand: for each row, its labels and its height."""

    rows: Sequence[tuple[Sequence[str], float]]


@dataclass(frozen=True)
class Contents:
    """The list of the chapters."""


@dataclass(frozen=True)
class PageBreak:
    """What follows starts on a new page."""


Block = Heading | Paragraph | Items | Banner | Table | Drawing | Photograph | SideBySide | Form | Contents | PageBreak


@dataclass(frozen=True)
class Cover:
    """The first page. It also bears the document's title and subject."""

    logo: Photograph | None
    address: str | None
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    title: str  # the kind of document
    subject: str  # the site's name
    blocks: Sequence[Block]
    footer: str
    paper: Literal["A4", "Letter"] = "A4"
    author: str | None = None
    font: bytes | None = None  # the user's own, for names in other scripts
    cover: Cover | None = None
    bare_pages: int = 0  # so many first pages have no running head or foot

    @property
    def chapters(self) -> list[Heading]:
        return [block for block in self.blocks if isinstance(block, Heading) and block.level == 1]


def left(title: str, share: float) -> Column:
    return Column(title, share, "left")


def centred(title: str, share: float) -> Column:
    return Column(title, share, "centre")


def right(title: str, share: float) -> Column:
    return Column(title, share, "right")


def facts_table(facts: Iterable[tuple[str, str | None]]) -> Table:
    """Return a table of names and values. A name with no value is left out."""
    return Table([left("", 24), left("", 76)], [[Cell(name), value] for name, value in facts if value])
