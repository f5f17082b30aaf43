"""A user's logo, photograph or roof plan, made fit for a page."""

import io

from PIL import Image, ImageOps

from mpezone.errors import InputError, Problem
from mpezone.site.document import Picture

_PIXELS_PER_MM = 250 / 25.4  # enough for an office printer; a phone's photograph has many times more


def opened(picture: Picture, most_pixels: tuple[int, int]) -> Image.Image:
    """Return a picture in RGB, upright as a viewer shows it, on white, and no larger than a width and height.

    Raises InputError if the file is damaged.
    """
    try:
        image = ImageOps.exif_transpose(Image.open(io.BytesIO(picture.content)))
        if image.mode.startswith("I;16"):
            image = image.point(lambda level: level / 256).convert("L")
        image = image.convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise InputError(Problem("cannot be read as a picture: save it again as PNG or JPEG", picture.name)) from error
    image.thumbnail(most_pixels)
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")


def fitted(picture: Picture, box_mm: tuple[float, float]) -> tuple[io.BytesIO, tuple[float, float]]:
    """Return a file to embed, without the camera's metadata, and the size [mm] at which it fills a box."""
    image = opened(picture, (round(box_mm[0] * _PIXELS_PER_MM), round(box_mm[1] * _PIXELS_PER_MM)))
    is_png = picture.content.startswith(b"\x89PNG")
    image.save(stream := io.BytesIO(), "PNG" if is_png else "JPEG", quality=88)
    stream.seek(0)
    mm_per_pixel = min(box_mm[0] / image.width, box_mm[1] / image.height)
    return stream, (image.width * mm_per_pixel, image.height * mm_per_pixel)
