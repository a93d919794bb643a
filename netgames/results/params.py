"""Params as text, and the ones that set the points of a sweep apart."""

from dataclasses import replace
from pathlib import PurePath

from netgames.results.records import Param, PointResult, Sweep


def is_number(value: Param | None) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def is_path(key: str) -> bool:
    return key in ("topology.path", "start.path")


def path_tail(path: Param, depth: int) -> str:
    return str(PurePath(*PurePath(str(path)).parts[-depth:]))


def format_value(value: Param) -> str:
    """A value as it would be typed, without the noise of float arithmetic."""
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def format_params(params: dict[str, Param]) -> str:
    return " ".join(f"{key}={format_value(value)}" for key, value in params.items())


def select(params: dict[str, Param], keys: list[str]) -> dict[str, Param]:
    """Those of `keys` that apply, in their order."""
    return {key: params[key] for key in keys if key in params}


def shared_params(sweep: Sweep) -> dict[str, Param]:
    """The params that have one value wherever they apply."""
    points = list(sweep.points.values())
    merged = {key: value for params in points for key, value in params.items()}
    return {key: value for key, value in merged.items() if all(params.get(key, value) == value for params in points)}


def with_short_paths(sweep: Sweep, results: dict[str, PointResult]) -> tuple[Sweep, dict[str, PointResult]]:
    """A copy for display, in which a path keeps only the folders that tell it from the others."""
    paths = {str(params[key]) for params in sweep.points.values() for key in filter(is_path, params)}
    depth = 1
    while len({path_tail(path, depth) for path in paths}) < len(set(map(PurePath, paths))):
        depth += 1

    def shorten(params: dict[str, Param]) -> dict[str, Param]:
        return params | {key: path_tail(params[key], depth) for key in filter(is_path, params)}

    points = {key: shorten(params) for key, params in sweep.points.items()}
    shown = {key: replace(results[key], params=params) for key, params in points.items() if key in results}
    return replace(sweep, points=points), shown


def varying_axes(sweep: Sweep) -> list[str]:
    """The axes that tell the points apart, in the order given.

    A swept key may be no param itself but set one, as alpha_over_alpha_c sets alpha. That param then stands in.
    """
    points = list(sweep.points.values())

    def distinct(keys: list[str]) -> int:
        return len({tuple(params.get(key) for key in keys) for params in points})

    axes = [axis for axis in sweep.axes if distinct([axis]) > 1]
    for key in dict.fromkeys(key for params in points for key in params):
        if distinct([*axes, key]) > distinct(axes):
            axes.append(key)
    return axes
