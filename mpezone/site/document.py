"""What a report says about itself: for whom it is, who wrote it, and its pictures."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Picture:
    """A PNG or JPEG file that the site file names."""

    name: str
    content: bytes = field(repr=False)
    caption: str | None = None


@dataclass(frozen=True)
class RoofPlan:
    """A picture of a roof, laid on the site by where three of its corners lie, in metres east and north."""

    picture: Picture
    top_left_m: tuple[float, float]
    top_right_m: tuple[float, float]
    bottom_left_m: tuple[float, float]


@dataclass(frozen=True)
class ReportDetails:
    """The site file's ``report`` section. Text stays as the user wrote it."""

    client: str | None = None
    site_id: str | None = None
    author: str | None = None
    issue_date: str | None = None
    revision: str | None = None
    logo: Picture | None = None
    photographs: tuple[Picture, ...] = ()
    font: bytes | None = field(default=None, repr=False)  # a TrueType or OpenType font, for names in other scripts
