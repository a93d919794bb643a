"""The look of every plot. Fonts, sizes and lines come from the user's matplotlib style."""

import io
import sys
import threading
from functools import cache, partial
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.container import ErrorbarContainer
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.lines import Line2D
from matplotlib.text import Text
from numpy.typing import ArrayLike
from PIL import Image

from netgames.files import atomic_write

Look = dict[str, Any]  # keyword arguments that style an artist

DPI = 150
# Okabe and Ito's colours, which colour-blind readers can tell apart, and then Paul Tol's muted ones.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#332288"]
_MORE_COLOURS = ["#F0E442", "#882255", "#999933", "#44AA99", "#AA4499", "#117733", "#DDCC77", "#CC6677", "#777777"]
_COMMON_ACTIONS = dict(zip(["cooperate", "defect", "punish", "loner"], COLOURS, strict=False))
MARKERS = ["o", "s", "^", "D", "v", "P", "<", "h", ">", "p"]
THEORY_DASHES: Look = {"mf": (0, (1, 1.5)), "hmf": (0, (6, 1.5, 1, 1.5)), "ame": (0, (5, 2))}
BAND: Look = {"color": "0.5", "alpha": 0.2, "linewidth": 0.8, "zorder": 0.5}
_FALLBACK_FONT = "DejaVu Sans"  # comes with matplotlib, and has the symbols that many fonts lack
_TYPE_3, _TRUE_TYPE = 3, 42


class Page(Figure):
    """A figure that a notebook shows once, with or without pyplot."""

    def _ipython_display_(self) -> None:
        from IPython.display import display_png

        self.savefig(image := io.BytesIO(), format="png", dpi=DPI)
        display_png(image.getvalue(), raw=True, metadata={"width": round(100 * self.get_figwidth())})
        if self.canvas.manager and "inline" in mpl.get_backend():
            sys.modules["matplotlib.pyplot"].close(self)  # or it is shown again at the end of the cell


def new_figure(width: float, height: float, dpi: float | None = None, layout: Any = "constrained") -> Figure:
    """A figure of that many inches. pyplot does not know it, so any thread may draw it."""
    figure = Page((width, height), dpi, layout=layout)
    FigureCanvasAgg(figure)
    return figure


def for_the_user(figure: Figure) -> Figure:
    """Make `plt.show()` find the figure, and `savefig` embed its fonts."""
    pyplot = sys.modules.get("matplotlib.pyplot")
    ours = isinstance(figure, Page) and not figure.canvas.manager
    if pyplot and ours and threading.current_thread() is threading.main_thread():
        pyplot.figure(FigureClass=lambda **_: figure)
    figure.savefig = partial(_save_with_fonts, figure)  # type: ignore[method-assign]
    return figure


def save(figure: Figure, path: Path) -> None:
    with atomic_write(path) as file:
        write = partial(_save_with_fonts, figure) if path.suffix == ".pdf" else figure.savefig
        write(file, format=path.suffix[1:], dpi=DPI)


def save_image(image: Image.Image, path: Path) -> None:
    with atomic_write(path) as file:
        image.save(file, "PNG", compress_level=1)


def _save_with_fonts(figure: Figure, fname: Any, **options: Any) -> None:
    """Journals refuse Type 3 fonts, and matplotlib offers only a global setting against them."""
    # PdfPages writes its fonts when it closes, so each page must keep the setting that holds then.
    keys = [] if hasattr(fname, "get_pagecount") else ["pdf.fonttype", "ps.fonttype"]
    changed = [key for key in keys if mpl.rcParams[key] == _TYPE_3]  # type: ignore[index]
    mpl.rcParams.update(dict.fromkeys(changed, _TRUE_TYPE))  # type: ignore[arg-type]
    try:
        type(figure).savefig(figure, fname, **options)
    finally:
        mpl.rcParams.update(dict.fromkeys(changed, _TYPE_3))  # type: ignore[arg-type]


def set_fonts(artist: Artist) -> None:
    """Our labels hold Greek letters and users' text, which LaTeX would choke on."""
    for text in artist.findobj(Text):
        text.set_usetex(False)
        text.set_parse_math(True)
        text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), _FALLBACK_FONT])))


def ink() -> Any:
    return mpl.rcParams["text.color"]


def paper() -> Any:
    colour = mpl.rcParams["axes.facecolor"]
    return "white" if colour == "none" else colour


def marker_size(factor: float = 1) -> float:
    return 0.7 * factor * mpl.rcParams["lines.markersize"]


def thin() -> Look:
    return {"linewidth": 0.65 * mpl.rcParams["lines.linewidth"]}


def series(count: int, start: int = 0) -> list[Look]:
    """Colours and markers for curves that differ in grey print too. Too many for the colours go from dark to light."""
    cycle = mpl.rcParams["axes.prop_cycle"]
    colours = COLOURS if cycle == mpl.rcParamsDefault["axes.prop_cycle"] else cycle.by_key().get("color", [ink()])
    if count > max(len(colours), len(COLOURS)):
        colours = [tuple(colour) for colour in mpl.colormaps["viridis"](np.linspace(0, 0.9, count))]
    indices = range(start, start + count)
    return [{"color": colours[at % len(colours)], "marker": MARKERS[at % len(MARKERS)]} for at in indices]


def action_colours(actions: list[str]) -> dict[str, str]:
    """The common actions have colours of their own. The others take theirs by alphabet, so their order is no matter."""
    others = sorted(set(actions) - _COMMON_ACTIONS.keys())
    free = COLOURS + _MORE_COLOURS
    if len(others) < len(actions):
        unused = [colour for action, colour in _COMMON_ACTIONS.items() if action not in actions]
        free = free[len(_COMMON_ACTIONS) :] + unused
    colours = _COMMON_ACTIONS | {action: free[index % len(free)] for index, action in enumerate(others)}
    return {action: colours[action] for action in actions}


def line(axes: Axes, x: ArrayLike, y: ArrayLike, **look: Any) -> Line2D:
    """Quicker than `plot`, and it leaves the user's cycle of colours where it is."""
    usual: Look = {"color": ink(), "markersize": marker_size(), "marker": "", "linestyle": "-"}
    return axes.add_line(Line2D(np.atleast_1d(x), np.atleast_1d(y), **usual | look))


def key(axes: Axes, label: str, **look: Any) -> None:
    """An entry for the legend alone."""
    if not any(each.get_label() == label for each in axes.lines):
        line(axes, [], [], label=label, **look)


def bars(axes: Axes, x: ArrayLike, y: ArrayLike, **look: Any) -> ErrorbarContainer:
    usual: Look = {"color": ink(), "markersize": marker_size(), "elinewidth": thin()["linewidth"], "zorder": 3}
    return axes.errorbar(x, y, **usual | look)


def mark_unconverged(axes: Axes, x: ArrayLike, y: ArrayLike, **look: Any) -> None:
    cross: Look = {"marker": "x", "linestyle": "", "markersize": marker_size(2.2), "zorder": 5} | look
    if np.size(x):
        line(axes, x, y, **cross)
        key(axes, "not converged", marker="x", linestyle="", markersize=marker_size(1.6))


def plain(text: str) -> str:
    """A user's text as a label: no TeX, and escapes for what no font can show. Do not join it to TeX."""
    families = [*mpl.rcParams["font.family"], _FALLBACK_FONT] if not text.isascii() else [_FALLBACK_FONT]
    fonts = [_glyphs(findfont(FontProperties(family=[family]))) for family in families]
    chars = (c if c.isprintable() and any(ord(c) in font for font in fonts) else ascii(c)[1:-1] for c in text)
    # A legend leaves out a label that starts with an underscore.
    return "\N{ZERO WIDTH SPACE}" * text.startswith("_") + "".join(chars).replace("$", r"\$")


@cache
def _glyphs(font_file: str) -> frozenset[int]:
    return frozenset(get_font(font_file).get_charmap())
