"""The range of a point's equilibria, and its optimum. A stored point gains them without being played again."""

from dataclasses import replace

import numpy as np

from netgames import analysis
from netgames.results.records import PointResult
from netgames.study.caches import Caches
from netgames.study.point import Point
from netgames.study.threads import Watch, in_order
from netgames.study.values import digest

_NO_EQUILIBRIUM = "No pure equilibrium was found on some networks, so the range of the equilibria leaves those out."


def lacks_equilibria(point: Point, result: PointResult) -> bool:
    return point.equilibria and result.versions.get("analysis") != str(analysis.ANALYSIS_VERSION)


def with_equilibria(point: Point, result: PointResult, caches: Caches, threads: int) -> PointResult:
    names = [_name(point, index) for index in range(point.realizations)]
    missing = {name: index for index, name in enumerate(names) if name not in caches.equilibria}
    found = in_order(lambda index, watch: _answers(point, index, caches, watch), list(missing.values()), threads)
    caches.equilibria.update(zip(missing, found, strict=True))
    answers = [caches.equilibria[name] for name in names]
    metrics = {
        key: float(np.mean([answer[key] for answer in answers if key in answer]))
        for key in dict.fromkeys(key for answer in answers for key in answer)
    }
    if metrics["optimum/welfare"] > 0:
        metrics["efficiency"] = result.metrics["welfare"] / metrics["optimum/welfare"]
    notes = [_NO_EQUILIBRIUM] * any("nash/rho_min" not in answer for answer in answers)
    if point.start.frozen:
        notes.append("The equilibria and the optimum are those without frozen players, so a run may end outside them.")
    versions = result.versions | {"analysis": str(analysis.ANALYSIS_VERSION)}
    return replace(result, metrics=result.metrics | metrics, versions=versions, notes=[*result.notes, *notes])


def _name(point: Point, index: int) -> str:
    """Of a realization's network and game."""
    players = (
        [point.players.identity, point.players.values, point.seed, index * point.players.uses_mean]
        if point.players
        else None
    )
    return digest([point.topology.identity, point.network_seed(index), point.game.spec, point.game.sources, players])


def _answers(point: Point, index: int, caches: Caches, watch: Watch) -> dict[str, float]:
    network = caches.network(point, index)
    game = point.models(point.players_values(network, index))[0]
    found = analysis.equilibria(network, game, watch=lambda: watch(0))
    answers = {"optimum/rho": found.optimum.rho, "optimum/welfare": found.optimum.welfare}
    if found.fewest and found.most and found.worst and found.best:
        answers |= {"nash/rho_min": found.fewest.rho, "nash/rho_max": found.most.rho}
        answers |= {"nash/welfare_min": found.worst.welfare, "nash/welfare_max": found.best.welfare}
    extremes = (found.fewest, found.most, found.worst, found.best, found.optimum)
    return answers | {
        "nash/proved": float(np.mean([each.proved if each else found.exists is False for each in extremes]))
    }
