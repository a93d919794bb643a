"""Lines of text above an image, drawn without matplotlib."""

import textwrap
from functools import cache

from PIL import Image, ImageDraw, ImageFont

from netgames.report.style import FONT_FILE, drawable

FONT_PIXELS, LINE_PIXELS, MARGIN = 18, 26, 12
_PIXELS_PER_CHARACTER = 10.2


def captioned(image: Image.Image, lines: list[str]) -> Image.Image:
    room = int((image.width - 2 * MARGIN) / _PIXELS_PER_CHARACTER)
    rows = [row for line in lines for row in textwrap.wrap(drawable(line), room, max_lines=4, placeholder=" …")]
    height = MARGIN + LINE_PIXELS * len(rows)
    page = Image.new(image.mode, (image.width, image.height + height), "white")
    page.paste(image, (0, height))
    pen = ImageDraw.Draw(page)
    for index, row in enumerate(rows):
        pen.text((image.width // 2, MARGIN + LINE_PIXELS * index), row, fill="black", font=font(), anchor="ma")
    return page


@cache
def font() -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(FONT_FILE, FONT_PIXELS, layout_engine=ImageFont.Layout.BASIC)
