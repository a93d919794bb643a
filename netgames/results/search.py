"""A search for the transition: which value to try next, and what it has found. Both follow from its points alone."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from netgames.results.crossing import Crossing, Probe, is_geometric, pooled
from netgames.results.outcomes import survivors
from netgames.results.params import finished, format_params, format_value, path_labels
from netgames.results.records import Param, PointResult, Search, Sweep

Ending = Literal["tolerance", "budget", "ends", "no_value", "failed", "unfinished"]

# An end that is still in doubt after this many realizations is too near the crossing.
_PATIENCE_AT_AN_END = 40
# Enough to reach the next square number, for a lattice's size, up to 10⁶.
_WHOLE_NUMBERS = 1000
# The most values in a step whose points share a vector. Each is also stored, drawn and logged, so more would not pay.
VECTOR = 8


@dataclass(frozen=True, eq=False)
class Finding:
    """One search. Unless its ends clearly differ, `rising`, the estimate and the bounds are None."""

    key: str
    fixed: dict[str, Param]  # the other axes
    points: list[PointResult]  # in the order asked for
    probes: list[Probe]  # by rising value
    rising: bool | None
    estimate: float | None
    low: float | None
    high: float | None
    spent: int  # realizations; those that the values of a step share count once
    converged: bool  # every point from one bound to the other did
    ending: Ending
    reason: str  # why it ended, and what to change; a clause without a full stop

    @property
    def label(self) -> str:
        return format_params(self.fixed)

    @property
    def metrics(self) -> dict[str, float]:
        names = ["transition", "alpha_t"] if self.key == "alpha" else ["transition"]
        values = {"": self.estimate, "_low": self.low, "_high": self.high}
        return {name + part: value for name in names for part, value in values.items() if value is not None}


def next_values(search: Search, points: list[PointResult]) -> list[float]:
    """The values that one search would try next, the best first; none once it has ended.

    `points` are its results so far, in order, each with the search's key among its params. The budget and the
    tolerance only say when to stop, so a search that is given more goes on from where it was.
    """
    state = _State(search, points)
    if state.ending:
        return []
    if not state.crossing:
        return [state.doubtful_ends[0]]
    low, high = state.crossing.low, state.crossing.high
    best = state.crossing.best_value(state.batch)
    whole = range(
        max(math.floor(low) + 1, round(best) - _WHOLE_NUMBERS), min(math.ceil(high), round(best) + _WHOLE_NUMBERS)
    )
    tried = [probe.value for probe in state.probes]
    fallbacks = sorted([*map(float, whole), *tried], key=lambda value: abs(value - best))
    margin = min(best - low, high - best) / 8
    return [value for value in dict.fromkeys([_short(best, margin), *fallbacks]) if low < value < high]


def next_step(search: Search, points: list[PointResult], in_a_vector: bool) -> list[list[float]]:
    """For each point of the next step, its values as in `next_values`. A vector adds some between the bounds."""
    if not (best := next_values(search, points)) or not in_a_vector:
        return [best] if best else []
    state = _State(search, points)
    low, high = (state.crossing.low, state.crossing.high) if state.crossing else (search.low, search.high)
    step = [best, *([end] for end in state.doubtful_ends[1:])]
    spread = (np.geomspace if is_geometric(search.low, search.high) else np.linspace)(low, high, VECTOR - len(step) + 2)
    for value, gap in zip(spread[1:-1].tolist(), np.diff(spread).tolist(), strict=False):
        step.append([each for each in (_short(value, gap / 8), float(round(value))) if low < each < high])
    return step


def findings(sweep: Sweep, results: dict[str, PointResult]) -> list[Finding]:
    """One for each of the sweep's searches, in their order; none for a grid."""
    if (search := sweep.search) is None:
        return []
    shown = {point.key: point for point in finished(sweep, results)}
    found = []
    for index, (path, fixed) in enumerate(zip(search.paths, path_labels(sweep), strict=True)):
        points = [shown[key] for key in path if key in shown]
        state = _State(search, points)
        missing = [sweep.points[key][search.key] for key in path if key not in shown]
        is_stuck = index in search.exhausted or not next_values(search, points)
        ending = state.ending or ("no_value" if is_stuck else "failed" if missing else "unfinished")
        crossing = state.crossing
        low, high = (crossing.low, crossing.high) if crossing else (search.low, search.high)
        found.append(
            Finding(
                key=search.key,
                fixed=fixed,
                points=points,
                probes=state.probes,
                rising=crossing.rising if crossing else None,
                estimate=crossing.estimate if crossing else None,
                low=low if crossing else None,
                high=high if crossing else None,
                spent=state.spent,
                converged=all(point.converged for point in points if low <= float(point.params[search.key]) <= high),
                ending=ending,
                reason=_reason(ending, state, missing),
            )
        )
    return found


class _State:
    def __init__(self, search: Search, points: list[PointResult]) -> None:
        self.search = search
        by_seed: dict[Param, list[Probe]] = {}
        self.batch = 0
        for point in points:
            value, survived = float(point.params[search.key]), survivors(point.realizations, search.action)
            by_seed.setdefault(point.params["seed"], []).append(Probe(value, int(survived.sum()), survived.size))
            self.batch = survived.size
        steps = list(by_seed.values())
        self.probes, self.spent = pooled(steps), sum(step[0].trials for step in steps)
        tried = {probe.value: probe for probe in self.probes}
        self.ends = [tried.get(end, Probe(end, 0, 0)) for end in (float(search.low), float(search.high))]
        self.doubtful_ends = [end.value for end in sorted(self.ends, key=lambda end: end.trials) if not end.side]
        self.crossing = Crossing(steps) if self.ends[0].side * self.ends[1].side < 0 else None

    @property
    def ending(self) -> Ending | None:
        search, crossing = self.search, self.crossing
        if crossing:
            # The difference of two short decimals carries rounding.
            if crossing.high - crossing.low <= search.tolerance * (1 + 1e-9):
                return "tolerance"
        elif all(end.side or end.trials >= _PATIENCE_AT_AN_END for end in self.ends):
            return "ends"
        return "budget" if self.spent + self.batch > search.budget else None


def _reason(ending: Ending, state: _State, missing: list[Param]) -> str:
    search, subject = state.search, state.search.action or "cooperation"
    match ending:
        case "tolerance":
            return f"the bounds are within search.tolerance={search.tolerance:g}"
        case "budget":
            goal = f"the bounds were within {search.tolerance:g}" if state.crossing else "the ends clearly differed"
            return f"search.budget={search.budget} was spent before {goal}; raise it, and the search goes on from here"
        case "ends":
            counts = " and ".join(
                f"{end.survivors} of {end.trials} at {search.key}={format_value(end.value)}" for end in state.ends
            )
            doubtful = [name for name, end in zip(("low", "high"), state.ends, strict=True) if not end.side]
            if len(doubtful) == 1:
                advice = f"search.{doubtful[0]} is too near the crossing, so move it outwards"
            else:
                advice = f"move search.low or search.high, so that {subject} survives at one and dies out at the other"
            return f"the ends do not differ in whether half survive, as {subject} survives in {counts}; {advice}"
        case "no_value":
            return f"{search.key} can take no value between the bounds"
        case "failed":
            return (
                f"the point at {search.key}={format_value(missing[0])} failed or was interrupted; "
                "the same command goes on from there"
            )
        case "unfinished":
            return "the search has not ended; the same command goes on with it"


def _short(value: float, margin: float) -> float:
    """The number with the fewest digits within `margin` of `value`."""
    rounded = (float(f"{value:.{digits}e}") for digits in range(17))
    return 0.0 if abs(value) <= margin else next(short for short in rounded if abs(short - value) <= margin)
