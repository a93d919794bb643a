"""How figures, tables and text are written."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00"]
MARKERS = "os^Dv"
POWERS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_SPELLED = {"ρ": "rho", "α": "alpha", "β": "beta", "τ": "tau", "Θ": "Theta", "∞": "inf", "±": "+/-", "→": "->"}
_LOOKALIKES = {"–": "-", "−": "-", "ó": "o", "ő": "o", "á": "a"}


@contextmanager
def drawing(path: Path, title: str) -> Iterator[Figure]:
    """A canvas, which is then saved as PNG and PDF."""
    with rc_context({"font.size": 9, "pdf.fonttype": 42}):
        canvas = Figure(dpi=150)
        canvas.suptitle(title, fontsize=10)
        yield canvas
        path.parent.mkdir(parents=True, exist_ok=True)
        for suffix in (".png", ".pdf"):
            canvas.savefig(path.with_suffix(suffix))


def row_of_axes(canvas: Figure, size: tuple[float, float], titles: list[str], fontsize: int) -> list[Axes]:
    canvas.set_size_inches(size)
    canvas.set_layout_engine("constrained")
    row = list(canvas.subplots(1, len(titles), squeeze=False)[0])
    for axes, title in zip(row, titles, strict=True):
        axes.set_title(title, loc="left", fontsize=fontsize)
        axes.spines[["top", "right"]].set_visible(False)
    return row


def write_numbers(table: pd.DataFrame, path: Path) -> None:
    table.to_csv(path.with_suffix(".csv"), index=False, float_format=lambda x: str(x).removesuffix(".0"))


def plain(text: str) -> str:
    """In ASCII, which any script or terminal reads."""
    text = re.sub(f"10([{POWERS}])", lambda power: f"1e{POWERS.index(power[1])}", text.replace("ρ∞", "rho_inf"))
    return text.translate(str.maketrans(_SPELLED | _LOOKALIKES)).encode("ascii", "backslashreplace").decode()
