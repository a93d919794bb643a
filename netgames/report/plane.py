"""Which two axes of a sweep span a phase diagram."""

from netgames.results.params import is_number, varying_axes
from netgames.results.records import Sweep

FEWEST_VALUES = 4
TEMPTATION, SUCKER = "game.T", "game.S"


def plane_axes(sweep: Sweep) -> tuple[str, str] | None:
    """Across and up: the two numeric axes with the most values, in the order given. T goes across, as in papers."""

    def count(*keys: str) -> int:
        rows = {tuple(params.get(key) for key in keys) for params in sweep.points.values()}
        return sum(all(map(is_number, row)) for row in rows)

    axes = [] if sweep.search else [axis for axis in varying_axes(sweep) if count(axis) >= FEWEST_VALUES]
    if len(axes) < 2:
        return None
    x, y = sorted(sorted(axes, key=count, reverse=True)[:2], key=axes.index)
    if count(x, y) < FEWEST_VALUES * min(count(x), count(y)):
        return None  # they move together
    return (y, x) if (x, y) == (SUCKER, TEMPTATION) else (x, y)
