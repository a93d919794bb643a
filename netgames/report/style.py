"""The look of every plot.

It is set on each artist. matplotlib's rcParams belong to the user, whose code may run while a plot is drawn, so they
are never changed, and pyplot is never used.
"""

import io
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.container import ErrorbarContainer
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import ScalarFormatter
from numpy.typing import ArrayLike
from PIL import Image

from netgames.files import atomic_write

Look = dict[str, Any]  # keyword arguments that style an artist
Entries = dict[str, Any]  # a legend: label -> handle

DPI = 150
FONT_FILE = Path(mpl.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf"
# After Okabe and Ito. Markers repeat with another period, so that curves differ in grey print too.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
MARKERS = ["o", "s", "^", "D", "v", "P", "<", "*", ">", "h"]
DASHES: list[Any] = ["-", (0, (5, 2)), (0, (1, 1.5)), (0, (6, 1.5, 1, 1.5)), (0, (4, 1.5, 1, 1.5, 1, 1.5))]
THEORY_DASHES = {"mf": DASHES[2], "hmf": DASHES[3], "ame": DASHES[1]}
BAND: Look = {"color": "0.5", "alpha": 0.2, "linewidth": 0.8, "zorder": 0.5}

SMALL, NORMAL, LARGE = 8, 9, 10  # points
_LINE: Look = {"linewidth": 1.3, "markersize": 4.5, "markeredgewidth": 1, "color": "black"}
_BARS: Look = {"capsize": 2, "elinewidth": 0.9, "zorder": 3}


class Page(Figure):
    """A figure that a notebook shows by itself. matplotlib's own needs pyplot for that."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=DPI, facecolor="auto")
        return image.getvalue(), {"width": round(100 * self.get_figwidth())}


def new_figure(width: float, height: float, arranged: bool = True) -> Figure:
    """A figure of that many inches, whose parts are `arranged` for it. Call `finish` once it is complete."""
    figure = Page((width, height), DPI, facecolor="white")
    spacing = ConstrainedLayoutEngine(h_pad=0.05, w_pad=0.05, hspace=0.02, wspace=0.02)
    figure.set_layout_engine(spacing if arranged else "none")
    FigureCanvasAgg(figure)
    return figure


def dress(axes: Axes) -> Axes:
    axes.set(facecolor="white", xmargin=0.05, ymargin=0.05, axisbelow=True)
    axes.grid(False, which="both")
    axes.minorticks_off()
    for side, spine in axes.spines.items():
        spine.set(visible=side in ("left", "bottom"), edgecolor="black", linewidth=0.8)
    axes.tick_params(which="both", direction="out", colors="black", left=True, bottom=True, top=False, right=False)
    axes.tick_params(length=3.5, width=0.8, pad=3.5, labelsize=NORMAL)
    axes.tick_params(which="minor", length=2, width=0.6)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(ScalarFormatter(useOffset=False, useMathText=False))
        axis.label.set(fontsize=LARGE, color="black")
        axis.labelpad = 4
    return axes


def finish(figure: Figure) -> Figure:
    for text in figure.findobj(Text):
        text.set_usetex(False)
        text.set_parse_math(True)
        text.set_fontfamily("DejaVu Sans")
        text.set_math_fontfamily("dejavusans")
        text.set_fontweight("normal")
    return figure


def heading(axes: Axes, text: str) -> None:
    axes.set_title(text, fontsize=NORMAL, color="black", loc="center", pad=6)


def legend(axes: Axes, entries: Entries, **options: Any) -> None:
    """To the right of the axes, unless `options` say otherwise."""
    usual: Look = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "fontsize": SMALL, "labelcolor": "black"}
    usual |= {"frameon": False, "handlelength": 2.6}
    # Labels are set afterwards, since legend() drops one that starts with an underscore.
    box = axes.legend(entries.values(), ["-"] * len(entries), **usual | options)
    for text, name in zip(box.get_texts(), entries, strict=True):
        text.set_text(name)


def line(axes: Axes, x: ArrayLike, y: ArrayLike, **look: Any) -> Line2D:
    return axes.plot(x, y, **_LINE | look)[0]


def sample(**look: Any) -> Line2D:
    """A line for a legend alone."""
    return Line2D([], [], **_LINE | look)


def bars(axes: Axes, x: ArrayLike, y: ArrayLike, **look: Any) -> ErrorbarContainer:
    return axes.errorbar(x, y, **_LINE | _BARS | look)


def series(index: int) -> Look:
    """The colour and marker of a curve. Every second one is hollow, and the first 70 all differ."""
    colour = COLOURS[index % len(COLOURS)]
    face = "white" if (index + index // len(MARKERS)) % 2 else colour
    return {"color": colour, "marker": MARKERS[index % len(MARKERS)], "markerfacecolor": face}


def mark_unconverged(axes: Axes, x: ArrayLike, y: ArrayLike, **look: Any) -> Line2D:
    """Cross out points. The line that is returned serves as a legend entry."""
    cross: Look = {"marker": "x", "linestyle": "", "markersize": 11, "zorder": 5, "label": "not converged"}
    return line(axes, x, y, **cross | look)


def plain(text: str) -> str:
    """A user's text as a label: no TeX, and escapes for what the font cannot show. Do not join it to TeX."""
    return drawable(text).replace("$", r"\$")


def drawable(text: str) -> str:
    return "".join(char if char.isprintable() and ord(char) in _glyphs() else ascii(char)[1:-1] for char in text)


def save(figure: Figure, path: Path) -> None:
    """Not by `savefig`, which obeys the user's settings."""
    canvas = FigureCanvasAgg(figure)
    with atomic_write(path) as file:
        canvas.print_png(file)


def save_image(image: Image.Image, path: Path) -> None:
    with atomic_write(path) as file:
        image.save(file, "PNG", compress_level=1)


@cache
def _glyphs() -> frozenset[int]:
    return frozenset(FT2Font(str(FONT_FILE)).get_charmap())
