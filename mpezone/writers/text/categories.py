"""The words, colours and hatches of the tiers and categories, the same in every output."""

from dataclasses import dataclass

from mpezone.assess.compliance.categories import Category
from mpezone.standards.limit import Tier

LIMIT_NAMES: dict[Tier, str] = {"uncontrolled": "public limit", "controlled": "occupational limit"}
# What is exceeded where a category begins.
THRESHOLD_NAMES: dict[Category, str] = {
    2: "the public limit",
    3: "the occupational limit",
    4: "ten times the occupational limit",
}


@dataclass(frozen=True)
class CategoryStyle:
    """How one category is named and drawn. The hatches tell the areas apart without colour."""

    category: Category
    signal_word: str
    label: str  # for a legend
    meaning: str  # what to do, in plain words
    colour_name: str
    colour: str  # a sign's header, and an area's fill
    text_colour: str  # reads well on ``colour``
    line_colour: str  # an area's outline and hatch
    hatch: str  # in matplotlib's notation
    hatch_angles_deg: tuple[int, ...]  # the same lines, counter-clockwise from horizontal


CATEGORIES: dict[Category, CategoryStyle] = {
    1: CategoryStyle(
        1, "INFORMATION", "Within the public limit", "Anyone may stay here.",
        "green", "#00794d", "#ffffff", "#004d31", "", (),
    ),
    2: CategoryStyle(
        2, "NOTICE", "Over the public limit", "Trained workers only.",
        "blue", "#1565c0", "#ffffff", "#0b3d7a", "//", (45,),
    ),
    3: CategoryStyle(
        3, "CAUTION", "Over the occupational limit", "Keep out, unless power is reduced or your time is limited.",
        "yellow", "#ffd100", "#000000", "#7a5c00", "xx", (45, 135),
    ),
    4: CategoryStyle(
        4, "WARNING", "Over ten times the occupational limit", "No entry until power is reduced or locked out.",
        "orange", "#f26a00", "#000000", "#8a2b00", "++", (0, 90),
    ),
}  # fmt: skip

# A zone is drawn as the category that begins at its edge.
TIER_STYLES: dict[Tier, CategoryStyle] = {"uncontrolled": CATEGORIES[2], "controlled": CATEGORIES[3]}
BARRIER_COLOUR = "#b0006d"
