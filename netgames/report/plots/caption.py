"""Lines of text around an image, drawn without matplotlib."""

from functools import cache, lru_cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from netgames.report.plots.labels import wrap
from netgames.report.style import FONT_FILE, drawable

FONT_PIXELS, LINE_PIXELS, MARGIN = 18, 26, 12


def captioned(image: Image.Image, above: list[str], below: tuple[str, ...] = ()) -> Image.Image:
    top, bottom = ([row for line in lines for row in _rows(line, image.width)] for lines in (above, below))
    page = Image.new(image.mode, (image.width, MARGIN + image.height + LINE_PIXELS * len(top + bottom)), "white")
    down = MARGIN
    for part in [*top, image, *bottom]:
        page.paste(part, ((page.width - part.width) // 2, down))
        down += part.height
    return page


def _rows(line: str, width: int) -> list[Image.Image]:
    return list(map(_row, _fitted(drawable(line), width - 2 * MARGIN)))


def _row(text: str) -> Image.Image:
    return Image.fromarray(np.hstack([_word(f"{word} ") for word in text.split(" ")]))


@lru_cache(maxsize=1024)
def _word(text: str) -> np.ndarray:
    """Setting type is slow, and most words come again at the next point."""
    image = Image.new("L", (round(font().getlength(text)), LINE_PIXELS), "white")
    ImageDraw.Draw(image).text((0, 0), text, fill="black", font=font())
    return np.array(image)


def _fitted(line: str, pixels: int) -> list[str]:
    rows, characters = [line], len(line)
    while max((_row(row).width for row in rows), default=0) > pixels:
        characters = int(0.9 * characters)
        rows = wrap(line, characters)
    return rows


@cache
def font() -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(FONT_FILE, FONT_PIXELS, layout_engine=ImageFont.Layout.BASIC)
