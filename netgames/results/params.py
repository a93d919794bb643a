"""Params and shares as text, and the params that set the points of a sweep apart."""

from dataclasses import replace
from pathlib import PurePath

from netgames.results.records import Param, PointResult, Sweep

MOST_DIGITS = 7


def is_number(value: Param | None) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def is_path(key: str) -> bool:
    return key in ("topology.path", "start.path", "players.path")


def path_tail(path: Param, depth: int) -> str:
    return str(PurePath(*PurePath(str(path)).parts[-depth:]))


def format_value(value: Param) -> str:
    """A value as it would be typed, without the noise of float arithmetic."""
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def share_text(value: float, digits: int = 4) -> str:
    """A share that reads as 0 or 1 only if it is."""
    for shown in (digits, MOST_DIGITS):
        if not misleads(value, shown):
            return f"{value:.{shown}f}"
    return f"<1e-{MOST_DIGITS}" if value < 0.5 else ">0." + "9" * MOST_DIGITS


def misleads(share: float, digits: int) -> bool:
    return 0 < share < 1 and float(f"{share:.{digits}f}") in (0, 1)


def format_params(params: dict[str, Param]) -> str:
    return " ".join(f"{key}={format_value(value)}" for key, value in params.items())


def select(params: dict[str, Param], keys: list[str]) -> dict[str, Param]:
    """Those of `keys` that apply, in their order."""
    return {key: params[key] for key in keys if key in params}


def shared_params(sweep: Sweep) -> dict[str, Param]:
    """The params that every point has, with one value."""
    first, *others = list(sweep.points.values()) or [{}]
    return {key: value for key, value in first.items() if all(params.get(key) == value for params in others)}


def finished(sweep: Sweep, results: dict[str, PointResult]) -> list[PointResult]:
    """The points that have a result, in the order given, and with this sweep's params: a stored point may have been
    asked for under other names."""
    return [replace(results[key], params=params) for key, params in sweep.points.items() if key in results]


def with_short_paths(sweep: Sweep, results: dict[str, PointResult]) -> tuple[Sweep, dict[str, PointResult]]:
    """A copy for display, in which a path keeps only the folders that tell it from the others."""
    paths = {str(params[key]) for params in sweep.points.values() for key in filter(is_path, params)}
    depth = 1
    while len({path_tail(path, depth) for path in paths}) < len(set(map(PurePath, paths))):
        depth += 1

    def shorten(params: dict[str, Param]) -> dict[str, Param]:
        return params | {key: path_tail(params[key], depth) for key in filter(is_path, params)}

    sweep = replace(sweep, points={key: shorten(params) for key, params in sweep.points.items()})
    return sweep, {point.key: point for point in finished(sweep, results)}


def varying_axes(sweep: Sweep) -> list[str]:
    """The axes that tell the points apart, in the order given. For a search: its key, then what tells its paths apart.

    A swept key may be no param itself but set one, as alpha_over_alpha_c sets alpha. That param then stands in.
    """
    if search := sweep.search:
        return [search.key, *_telling_apart([sweep.points[path[0]] for path in search.paths], sweep.axes)]
    return _telling_apart(list(sweep.points.values()), sweep.axes)


def axes_beside(sweep: Sweep, *keys: str | None) -> list[str]:
    """The varying axes other than `keys` and those that are paired with them."""
    moving = [*keys, *(sweep.paired if any(key in sweep.paired for key in keys) else [])]
    return [axis for axis in varying_axes(sweep) if axis not in moving]


def path_labels(sweep: Sweep) -> list[dict[str, Param]]:
    """The values of the other axes for each path of a search. They are its first point's, as the seed moves on."""
    others = varying_axes(sweep)[1:]
    return [select(sweep.points[path[0]], others) for path in sweep.search.paths] if sweep.search else []


def _telling_apart(points: list[dict[str, Param]], swept: list[str]) -> list[str]:
    def distinct(keys: list[str]) -> int:
        return len({tuple(params.get(key) for key in keys) for params in points})

    axes = [axis for axis in swept if distinct([axis]) > 1]
    if distinct(axes) == len(points):
        return axes
    for key in dict.fromkeys(key for params in points for key in params):
        if distinct([*axes, key]) > distinct(axes):
            axes.append(key)
    return axes
