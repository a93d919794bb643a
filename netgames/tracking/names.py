"""Runs' names. The UI cuts a name short, so what tells it from the others comes first, in few characters."""

from collections import Counter

from netgames.report.names import describe
from netgames.results.params import format_value, select, shared_params, varying_axes, with_short_paths
from netgames.results.records import Param, Sweep


def point_names(sweep: Sweep) -> dict[str, str]:
    """By key: a point's place in the sweep, such as `sf alpha=0.15`, or for a single run its model."""
    # A search comes back to a value with another seed.
    axes = list(dict.fromkeys([*varying_axes(sweep), *(["seed"] if sweep.search else [])])) or sweep.axes
    short = _short_keys(axes)

    def place(params: dict[str, Param]) -> str:
        return " ".join(
            value if isinstance(value, str) else f"{short[key]}={format_value(value)}"
            for key, value in select(params, axes).items()
        )

    return {key: place(params) or describe(params) for key, params in with_short_paths(sweep, {})[0].points.items()}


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
