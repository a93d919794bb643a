"""What `sweep=transition` and its keys ask for."""

from copy import deepcopy
from dataclasses import replace
from functools import partial

from netgames.config import keys
from netgames.config.grid import Grid
from netgames.config.hydra_adapter import Composed
from netgames.config.interpolation import with_references
from netgames.config.points import PointBuilder
from netgames.errors import InputError, ParameterError, check_integer, check_number
from netgames.results.records import Search
from netgames.study.checks import check_playable
from netgames.study.point import Point
from netgames.study.study import Step
from netgames.study.values import Config, assign, canonical, holds, is_under

_STEPS = 10_000  # the most that one search may take


def search_of(config: Config, grid: Grid) -> Search | None:
    if not (given := config.get("search")) or "key" not in given:
        return None
    key, low = str(given["key"]), check_number("search.low", given.get("low"))
    batch = check_integer("realizations", config["realizations"], at_least=1)
    if key in ("seed", "realizations") or is_under(key, keys.OPTIONS) or grid.composer.is_group(key):
        raise ParameterError("search.key", key, "cannot be searched; name a number of the model, such as alpha")
    if (typed := grid.overrides.get(key)) and (typed.is_sweep or not typed.adds):
        raise InputError(f"{typed.word} is what the search varies; set search.low and search.high, or search.key")
    return Search(
        key=key,
        low=low,
        high=check_number("search.high", given.get("high"), above=low),
        tolerance=check_number("search.tolerance", given.get("tolerance"), above=0),
        budget=check_integer("search.budget", given.get("budget"), at_least=2 * batch, at_most=_STEPS * batch),
        paths=[],
        action=None if given.get("action") is None else str(given["action"]),
    )


def first_steps(search: Search, grid: Grid, builder: PointBuilder) -> tuple[dict[str, Point], list[Step]]:
    """For each value of the other axes: the point at the low end, and what makes its search's further points."""
    points, steps = {}, []
    for composed in grid:
        step: Step = partial(_step, builder, composed, search.key)
        first, last = step(search.low, 0), step(search.high, 0)
        if first.key == last.key:
            model = f"{first.game.label} {first.rule.label}"
            raise ParameterError("search.key", search.key, f"has no effect on {model}; name a key that has")
        _check_action(search.action, first)
        check_playable(last)
        if first.key not in points:
            points[first.key] = first
            steps.append(step)
    return points, steps


def _check_action(action: str | None, point: Point) -> None:
    names, game = point.actions.names, point.game.label
    if action is None and not point.actions.cooperative:
        raise InputError(f"{game} has no cooperation whose survival to follow; add search.action={' or '.join(names)}")
    if action is not None and action not in names:
        advice = f"choose from {', '.join(names)}" if names else "leave it out, to follow cooperation"
        raise ParameterError("search.action", action, f"is not an action that {game} names; {advice}")


def _step(builder: PointBuilder, composed: Composed, key: str, value: float, step: int) -> Point:
    """Each step has a seed of its own, since the search's bounds need independent realizations."""
    values, number = deepcopy(composed.values), canonical(value)
    if not holds(values, key) and key not in with_references(set(values), values):
        raise ParameterError("search.key", key, "is not a key of every point; --help lists them")
    assign(values, key, number)
    seed = builder.resolve(values, composed.hydra)["seed"]
    values["seed"] = check_integer("seed", seed, at_most=2**47) * _STEPS + step
    point = builder.point(replace(composed, values=values))
    return replace(point, shown=point.shown | {key: number})
