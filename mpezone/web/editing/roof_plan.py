"""Laying a picture of a roof on the site. The result is the site file's ``roof_plan``."""

import io
import json
import math
from dataclasses import dataclass

from PIL import Image, ImageOps

from mpezone.errors import InputError, Problem
from mpezone.readers.limits import MAX_EXTENT_M
from mpezone.site.document import RoofPlan
from mpezone.site.model import Position
from mpezone.web.editing.document import Document, length_m

PICTURE_FILE = "roof-plan.png"
POINTS_FILE = "roof-plan.json"  # where release 0.1.0 saved a plan's two points
_MOST_PIXELS = 80_000_000
_LONGEST_SIDE = 4096

TwoPoints = tuple[Position, Position]


@dataclass(frozen=True)
class Placement:
    """Where a picture lies: its size in pixels, and three of its corners in metres, as east + north × i.

    Pixels count right and down from the top left corner.
    """

    size: tuple[int, int]
    top_left: complex
    top_right: complex
    bottom_left: complex

    @classmethod
    def of(cls, plan: RoofPlan) -> "Placement":
        """Return the placement of a site's plan."""
        corners = (plan.top_left_m, plan.top_right_m, plan.bottom_left_m)
        return cls(_size_of(plan.picture.content), *(complex(*corner) for corner in corners))

    @classmethod
    def centred(cls, size: tuple[int, int], centre_m: Position, longer_side_m: float) -> "Placement":
        """Return a placement with north up, for a picture that is not aligned yet."""
        width_m, height_m = (longer_side_m * side / max(size) for side in size)
        top_left = complex(*centre_m) + complex(-width_m, height_m) / 2
        return cls(size, top_left, top_left + width_m, top_left - 1j * height_m)

    def position_of(self, pixel: Position) -> Position:
        """Return where a pixel lies on the site [m]."""
        across = (self.top_right - self.top_left) * pixel[0] / self.size[0]
        down = (self.bottom_left - self.top_left) * pixel[1] / self.size[1]
        position = self.top_left + across + down
        return position.real, position.imag

    @property
    def corners_m(self) -> list[Position]:
        """Top left, top right, bottom left and bottom right."""
        return [self.position_of((x, y)) for y in (0, self.size[1]) for x in (0, self.size[0])]

    def aligned(self, seen_m: TwoPoints, true_m: TwoPoints) -> "Placement":
        """Return it moved, turned and scaled so that what is now seen at two positions lies at the true ones."""
        if min(math.dist(*seen_m), math.dist(*true_m)) < 0.01:
            raise InputError("The plan's two points are at the same spot: choose two that lie far apart.")
        seen_a, seen_b, true_a, true_b = (complex(*point) for point in (*seen_m, *true_m))
        turn_and_scale = (true_b - true_a) / (seen_b - seen_a)
        corners = (self.top_left, self.top_right, self.bottom_left)
        placed = Placement(self.size, *(true_a + (corner - seen_a) * turn_and_scale for corner in corners))
        if not all(math.hypot(*corner) <= MAX_EXTENT_M for corner in placed.corners_m):
            raise InputError("These points put the plan kilometres from the site: check their positions.")
        return placed

    def with_pixels_at(self, pixels: TwoPoints, true_m: TwoPoints) -> "Placement":
        """Return it aligned so that two of its pixels lie at the given positions."""
        return self.aligned((self.position_of(pixels[0]), self.position_of(pixels[1])), true_m)

    def entry(self, document: Document, file_name: str) -> dict[str, object]:
        """Return the value of ``roof_plan`` for a document, in that document's unit."""
        unit_m = length_m(document, 1) or 1.0
        corners = [[round(part / unit_m, 4) + 0.0 for part in corner] for corner in self.corners_m[:3]]
        return {"file": file_name, **dict(zip(("top_left", "top_right", "bottom_left"), corners, strict=True))}


def read_plan(data: bytes, name: str) -> tuple[bytes, tuple[int, int]]:
    """Return an uploaded picture as an upright PNG that is small enough to draw, and its size in pixels."""
    try:
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "WEBP")) as opened:
            if opened.width * opened.height > _MOST_PIXELS:
                raise Image.DecompressionBombError
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except Image.DecompressionBombError:
        raise InputError(Problem(f"has over {_MOST_PIXELS:,} pixels: save it smaller", name)) from None
    except (OSError, ValueError, SyntaxError):
        raise InputError(Problem("is not a whole picture: save the plan as PNG or JPEG", name)) from None
    picture.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    png = io.BytesIO()
    picture.save(png, "PNG", compress_level=3)
    return png.getvalue(), picture.size


def placement_from_points(picture: bytes, points: bytes) -> Placement:
    """Return the placement of a plan in a ZIP of release 0.1.0, which gave two pixels and their positions."""
    _, size = read_plan(picture, PICTURE_FILE)
    try:
        saved = json.loads(points)
        (a, b), (c, d) = ([(float(x), float(y)) for x, y in saved[key]] for key in ("pixels", "positions_m"))
    except (ValueError, KeyError, TypeError, RecursionError, OverflowError):
        raise InputError(Problem("is damaged: leave it out, and align the plan again", POINTS_FILE)) from None
    return Placement.centred(size, (0, 0), max(size)).with_pixels_at((a, b), (c, d))


def _size_of(content: bytes) -> tuple[int, int]:
    """Return a picture's size as a browser shows it, which follows a photograph's note of how the camera was held."""
    with Image.open(io.BytesIO(content)) as picture:
        width, height = picture.size
        on_its_side = picture.format == "JPEG" and picture.getexif().get(0x0112) in (5, 6, 7, 8)  # EXIF orientation
    return (height, width) if on_its_side else (width, height)
