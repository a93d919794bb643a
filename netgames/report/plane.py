"""Which axes of a sweep vary freely, and which two of them span a phase diagram."""

from netgames.results.params import is_number, varying_axes
from netgames.results.records import Sweep

FEWEST_VALUES = 3
TEMPTATION, SUCKER = "game.T", "game.S"
_REPEATS = ("seed", "realizations")


def _free_axes(sweep: Sweep, first: str | None = None) -> list[str]:
    """The varying axes, led by `first`. Of those that are paired, one stands for all."""
    axes = list(dict.fromkeys([*filter(None, [first]), *varying_axes(sweep)]))
    followers = [axis for axis in axes if axis in sweep.paired][1:]
    return [axis for axis in axes if axis not in followers]


def plane_axes(sweep: Sweep, across: str | None = None) -> tuple[str, str] | None:
    """Across and up: the two numeric axes with the most values, in the order given. T goes across, as in papers."""

    def count(*keys: str) -> int:
        rows = {tuple(params.get(key) for key in keys) for params in sweep.points.values()}
        return sum(all(map(is_number, row)) for row in rows)

    axes = [axis for axis in _free_axes(sweep, across) if axis not in _REPEATS and count(axis) >= FEWEST_VALUES]
    if sweep.search or len(axes) < 2 or across not in (None, axes[0]):
        return None
    x, y = sorted(sorted(axes, key=lambda axis: (axis != across, -count(axis)))[:2], key=axes.index)
    if count(x, y) < FEWEST_VALUES * min(count(x), count(y)):
        return None  # they move together
    return (y, x) if (x, y) == (SUCKER, TEMPTATION) and not across else (x, y)


def why_no_plane(sweep: Sweep) -> str:
    """A clause, for a sweep that has no `plane_axes`."""
    if sweep.search:
        return "it needs a grid, and this is a search"

    def described(axis: str) -> str:
        numbers = {params[axis] for params in sweep.points.values() if is_number(params.get(axis))}
        if axis in sweep.paired:
            return f"{axis} is paired"
        if axis in _REPEATS:
            return f"{axis} only repeats the model"
        return f"{axis} has {len(numbers)}" if numbers else f"{axis} is not numeric"

    found = ", ".join(map(described, varying_axes(sweep))) or "nothing is swept"
    return f"it needs a grid of two numeric axes with {FEWEST_VALUES} or more values each, and here {found}"
