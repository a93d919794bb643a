"""The page around a sweep's panels."""

from matplotlib.figure import Figure

from netgames.report import style
from netgames.report.names import held_params
from netgames.report.plots.labels import title, wrap
from netgames.results.records import PointResult, Sweep

MOST_INCHES = 60
_CHARACTERS_AN_INCH = 14


def new_page(width: float, height: float) -> Figure:
    return style.new_figure(min(width, MOST_INCHES), min(height, MOST_INCHES))


def captioned_page(figure: Figure, sweep: Sweep, results: dict[str, PointResult], notes: list[str]) -> Figure:
    """Finish the figure under a title that holds for all of it."""
    if len(results) < len(sweep.points):
        notes = [*notes, f"{len(results)} of {len(sweep.points)} points finished"]
    lines = [wrapped(text, figure.get_figwidth()) for text in (title(held_params(sweep)), "; ".join(notes))]
    figure.suptitle("\n".join(filter(None, lines)), fontsize=style.NORMAL, color="black")
    return style.finish(figure)


def wrapped(text: str, inches: float) -> str:
    return "\n".join(map(style.plain, wrap(text, int(inches * _CHARACTERS_AN_INCH))))
