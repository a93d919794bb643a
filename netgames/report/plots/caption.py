"""Lines of text for an image, drawn without matplotlib."""

from functools import cache, lru_cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from netgames.report.plots.labels import wrap
from netgames.report.style import FONT_FILE, drawable

FONT_PIXELS, LINE_PIXELS, MARGIN = 18, 26, 12


def text_band(lines: list[str], width: int) -> np.ndarray:
    """Grey levels: the lines centred in black on white, and wrapped to that many pixels."""
    rows = [_row(row) for line in lines for row in _fitted(drawable(line), width - 2 * MARGIN)]
    band = np.full((MARGIN + LINE_PIXELS * len(rows), width), 255, dtype=np.uint8)
    for index, row in enumerate(rows):
        top, left = MARGIN // 2 + LINE_PIXELS * index, (width - row.shape[1]) // 2
        band[top : top + LINE_PIXELS, left : left + row.shape[1]] = row
    return band


def _row(text: str) -> np.ndarray:
    return np.hstack([_word(f"{word} ") for word in text.split(" ")])


@lru_cache(maxsize=1024)
def _word(text: str) -> np.ndarray:
    """Setting type is slow, and most words come again at the next point."""
    image = Image.new("L", (round(font().getlength(text)), LINE_PIXELS), "white")
    ImageDraw.Draw(image).text((0, 0), text, fill="black", font=font())
    return np.array(image)


def _fitted(line: str, pixels: int) -> list[str]:
    rows, characters = [line], len(line)
    while max((_row(row).shape[1] for row in rows), default=0) > pixels:
        characters = int(0.9 * characters)
        rows = wrap(line, characters)
    return rows


@cache
def font() -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(FONT_FILE, FONT_PIXELS, layout_engine=ImageFont.Layout.BASIC)
