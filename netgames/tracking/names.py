"""Runs' names. The UI cuts a name short, so what tells it from the others comes first, in few characters."""

from collections import Counter

from netgames.report.names import describe
from netgames.results.params import format_value, select, shared_params, varying_axes, with_short_paths
from netgames.results.records import Param, Sweep
from netgames.tracking.backend import LONGEST_NAME


def point_names(sweep: Sweep) -> dict[str, str]:
    """By key: a point's place in the sweep, the rest of its model, and the start of its key.

    A run may be listed beside those of any other sweep, so its place alone would not do. The key tells apart what
    the words do not, such as two versions of a user's game.
    """
    # A search comes back to a value with another seed.
    axes = list(dict.fromkeys([*varying_axes(sweep), *(["seed"] if sweep.search else [])])) or sweep.axes
    short = _short_keys(axes)

    def name(key: str, params: dict[str, Param]) -> str:
        place = " ".join(
            value if isinstance(value, str) else f"{short[axis]}={format_value(value)}"
            for axis, value in select(params, axes).items()
        )
        model = describe({name: value for name, value in params.items() if name not in axes})
        return f"{place}: {model}".strip(": ")[: LONGEST_NAME - 9] + f" ({key[:6]})"

    return {key: name(key, params) for key, params in with_short_paths(sweep, {})[0].points.items()}


def sweep_name(sweep: Sweep) -> str:
    """It holds the start of the key, since two sweeps may differ in nothing but their values."""
    axes = varying_axes(sweep) or sweep.axes
    unshown = [*axes, *(["seed"] if sweep.search else [])]
    shared = describe({key: value for key, value in shared_params(sweep).items() if key not in unshown})
    return f"{'search' if sweep.search else 'sweep'} {sweep.key[:6]} of {', '.join(axes)}: {shared}"


def _short_keys(keys: list[str]) -> dict[str, str]:
    """Each without its group, unless two would then be alike."""
    ends = {key: key.rpartition(".")[2] for key in keys}
    counts = Counter(ends.values())
    return {key: end if counts[end] == 1 else key for key, end in ends.items()}
