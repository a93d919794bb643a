"""What `ramp.key` and `ramp.back` ask for: points that follow one another along an axis."""

from collections.abc import Iterator
from dataclasses import replace

from netgames.config.grid import Grid
from netgames.config.keys import param_of
from netgames.config.points import PointBuilder
from netgames.config.saved_config import on_a_ramp
from netgames.errors import ParameterError, check_flag
from netgames.results.params import is_number
from netgames.study.point import Point, Ramp
from netgames.study.values import Config, digest, nearest


def ramp_key(config: Config, grid: Grid) -> str | None:
    key, back = config["ramp"]["key"], check_flag("ramp.back", config["ramp"]["back"])
    if key is None:
        if back:
            raise ParameterError("ramp.back", "true", "needs an axis to return along; add ramp.key, such as alpha")
        return None
    if key not in grid.swept:
        guess = nearest(str(key), grid.swept)
        advice = f"did you mean {guess}?" if guess else f"give it its values, as in -m {key}=0.1,0.2,0.3"
        raise ParameterError("ramp.key", key, f"is not an axis of this sweep; {advice}")
    if config.get("search"):
        raise ParameterError("ramp.key", key, "cannot be part of a search, whose steps are independent; drop one")
    if not all(map(is_number, grid.overrides[key].values)):
        raise ParameterError("ramp.key", key, "is not a number; name one of the game or the rule, such as alpha")
    return key


def ramp_points(key: str, back: bool, grid: Grid, builder: PointBuilder) -> Iterator[Point]:
    for configs in grid.along(key):
        points = list(map(builder.point, configs))
        if any(param_of(key) not in point.params for point in points):
            problem = "does not apply to every option of this sweep; run the others in a command of their own"
            raise ParameterError("ramp.key", key, problem)
        if points[0].start.kind == "best":
            raise ParameterError("start", "best", "chooses seeds for one game, which a ramp changes; use start=file")
        for what, of in _KEPT.items():
            if len({digest(of(point)) for point in points}) > 1:
                advice = "pair it only with numbers" if key in grid.paired else "name a number"
                problem = f"changes {what}, which a realization keeps along a ramp; {advice} of the game or the rule"
                raise ParameterError("ramp.key", key, problem)
        way = [*(("out", point) for point in points), *(("back", point) for point in points[::-1] if back)]
        ramp, history = Ramp(0, "", "start"), ""
        for direction, point in way:
            # Its history tells it from a point of another ramp that has the same value.
            history = digest([history, point.params.get(param_of(key))])[:6]
            shown = point.shown | {"ramp": direction, "ramp.key": param_of(key), "ramp.history": history}
            yield (point := replace(point, ramp=ramp, shown=shown, config=on_a_ramp(point.config)))
            ramp = Ramp(ramp.step + 1, point.key, point.key_of_any_size)


_KEPT = {
    "the network": lambda point: point.topology.identity,
    "the random numbers": lambda point: [point.seed, point.realizations],
    "the start": lambda point: [point.start.identity, point.start.values],
    "the actions": lambda point: point.actions.names,
}
