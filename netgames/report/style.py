"""The look of every plot. Figures are made and saved inside `with look():`, and pyplot is never used."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.lines import Line2D
from matplotlib.rcsetup import cycler
from numpy.typing import ArrayLike
from PIL import Image

from netgames.files import atomic_write

Look = dict[str, Any]  # keyword arguments that style an artist

DPI = 150
FONT_FILE = Path(mpl.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf"
# After Okabe and Ito. Markers repeat with another period, so that curves differ in grey print too.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
MARKERS = ["o", "s", "^", "D", "v", "P", "<", "*", ">", "h"]
DASHES: list[Any] = ["-", (0, (5, 2)), (0, (1, 1.5)), (0, (6, 1.5, 1, 1.5)), (0, (4, 1.5, 1, 1.5, 1, 1.5))]
THEORY_DASHES = {"mf": DASHES[2], "hmf": DASHES[3], "ame": DASHES[1]}
BAND: Look = {"color": "0.5", "alpha": 0.2, "linewidth": 0.8, "zorder": 0.5}

_SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.labelsize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "errorbar.capsize": 2,
    "figure.dpi": 150,
    "pdf.fonttype": 42,
}
# matplotlib's settings and fonts are shared by all threads.
_LOCK = threading.RLock()


@contextmanager
def look() -> Iterator[None]:
    """Our settings over matplotlib's defaults, whatever the user's matplotlibrc says."""
    with _LOCK, mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_SETTINGS)
        yield


class Page(Figure):
    """A figure that a notebook shows by itself. matplotlib's own needs pyplot for that."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=DPI)
        return image.getvalue(), {"width": round(100 * self.get_figwidth())}


def new_figure(width: float, height: float, **options: Any) -> Figure:
    """A figure of that many inches."""
    figure = Page(figsize=(width, height), **options)
    FigureCanvasAgg(figure)
    return figure


def series(index: int) -> Look:
    """The colour and marker of a curve. Every second one is hollow, and the first 70 all differ."""
    colour = COLOURS[index % len(COLOURS)]
    face = "white" if (index + index // len(MARKERS)) % 2 else colour
    return {"color": colour, "marker": MARKERS[index % len(MARKERS)], "markerfacecolor": face}


def mark_unconverged(axes: Axes, x: ArrayLike, y: ArrayLike) -> Line2D:
    """Cross out points. The line that is returned serves as a legend entry."""
    return axes.plot(x, y, "x", color="black", markersize=11, markeredgewidth=1, zorder=5, label="not converged")[0]


def plain(text: str) -> str:
    """A user's text as a label: no TeX, and escapes for what the font cannot show. Do not join it to TeX."""
    return drawable(text).replace("$", r"\$")


def drawable(text: str) -> str:
    return "".join(char if char.isprintable() and ord(char) in _glyphs() else ascii(char)[1:-1] for char in text)


def save(figure: Figure, path: Path) -> None:
    """Write the figure in the format that the suffix names."""
    with atomic_write(path) as file:
        figure.savefig(file, format=path.suffix[1:])


def save_image(image: Image.Image, path: Path) -> None:
    with atomic_write(path) as file:
        image.save(file, "PNG", compress_level=1)


@cache
def _glyphs() -> frozenset[int]:
    return frozenset(FT2Font(str(FONT_FILE)).get_charmap())
