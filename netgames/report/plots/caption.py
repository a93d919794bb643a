"""Lines of text above an image, drawn without matplotlib."""

from functools import cache

from PIL import Image, ImageDraw, ImageFont

from netgames.report.plots.labels import wrap
from netgames.report.style import FONT_FILE, drawable

FONT_PIXELS, LINE_PIXELS, MARGIN = 18, 26, 12


def captioned(image: Image.Image, lines: list[str]) -> Image.Image:
    rows = [row for line in lines for row in _fitted(drawable(line), image.width - 2 * MARGIN)]
    height = MARGIN + LINE_PIXELS * len(rows)
    page = Image.new(image.mode, (image.width, image.height + height), "white")
    page.paste(image, (0, height))
    pen = ImageDraw.Draw(page)
    for index, row in enumerate(rows):
        pen.text((image.width // 2, MARGIN + LINE_PIXELS * index), row, fill="black", font=font(), anchor="ma")
    return page


def _fitted(line: str, pixels: int) -> list[str]:
    rows, characters = [line], len(line)
    while max(map(font().getlength, rows)) > pixels:
        characters = int(0.9 * characters)
        rows = wrap(line, characters)
    return rows


@cache
def font() -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(FONT_FILE, FONT_PIXELS, layout_engine=ImageFont.Layout.BASIC)
