"""Theory beside a result. It reads only what is stored, so it can be redone without simulating."""

import json
import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from netgames import theory
from netgames.engine.choice import differs_by_player
from netgames.engine.starts import checked_shares
from netgames.errors import InputError
from netgames.files import atomic_write
from netgames.networks.topology import Topology
from netgames.results.curves import Curve
from netgames.results.outcomes import SURVIVAL_SHARE, nearest_branch
from netgames.results.records import PointResult, Theory
from netgames.results.store import Store
from netgames.study.point import Point
from netgames.study.starts import Random
from netgames.study.threads import run_aside
from netgames.study.values import digest
from netgames.theory.coalescence import has_critical_ratio
from netgames.theory.prediction import Prediction, critical_value, predict, without_theory
from netgames.theory.scope import has_memory
from netgames.theory.shares.prediction import predict_shares

# Beyond these, a network is flagged as one for which the theory was not made.
_CORRELATED_SLOPE = 0.1
_CLUSTERED = 0.1
_MOST_PLAYERS_FOR_RATIO = 1_000  # its time grows with the cube, from about a second
_REACH = 4  # theory's transition is looked for this many times below and above a curve's ends


def theory_version(point: Point) -> str:
    return str(theory.THEORY_VERSION) + {None: "", True: "+ame", False: "-ame"}[point.ame]


def with_theory(point: Point, result: PointResult) -> PointResult:
    try:
        compared = run_aside(lambda: _compare(point, result))
    except Exception as error:
        # A solver's failure must not cost the simulation. The empty version has the next command try again.
        compared = Theory(version="", notes=[f"The theory failed ({type(error).__name__}: {error})."])
    return replace(result, theory=compared, versions=result.versions | {"theory": str(theory.THEORY_VERSION)})


def predicted_transition(curve: Curve, points: dict[str, Point], store: Store | None) -> dict[str, float]:
    """Where the master equations cross along a curve over alpha, on the networks of its first point."""
    first = curve.points[0]
    point, ignored = points[first.key], {"alpha": 0, "seed": 0}
    if curve.x_key != "alpha" or "alpha" not in point.game.names or not curve.x[-1]:
        return {}
    if point.survival_level != SURVIVAL_SHARE:  # the level at which the equations' crossing is defined
        return {}
    moves_alone = all(points[other.key].values | ignored == point.values | ignored for other in curve.points)
    if not (moves_alone and any("theory/ame_rho" in result.theory.metrics for result in curve.points)):
        return {}
    low, high = min(x for x in curve.x if x > 0) / _REACH, curve.x[-1] * _REACH
    # The stamp is new whenever the point is computed again, as by force=true.
    inputs = [first.stamp, low, high, theory.THEORY_VERSION]
    cached = store and store.root / "cache" / "theory" / f"{digest([point.key, low, high])}.json"
    if cached:
        with suppress(OSError, ValueError, KeyError, TypeError):  # missing or damaged
            record = json.loads(cached.read_bytes())
            if record["digest"] == digest([inputs, record["found"]]):
                return record["found"]

    def game_at(alpha: float) -> Any:
        return point.game.remade({"alpha": alpha})

    law, options = _law(first), _dynamics(point, first)
    alpha_t = run_aside(lambda: critical_value(law, game_at, point.rule.made, low, high, **options))
    found = {"theory/ame_alpha_t": float(alpha_t)} if alpha_t else {}
    if cached:
        with suppress(OSError), atomic_write(cached) as file:
            file.write(json.dumps({"found": found, "digest": digest([inputs, found])}).encode())
    return found


def _compare(point: Point, result: PointResult) -> Theory:
    if reason := _beyond_theory(point):
        return Theory(theory_version(point), notes=[f"No theory: {reason}."])
    prediction = _predict_shares(point, result) if point.actions.names else _predict_rho(point, result)
    metrics = result.metrics
    predicted = {f"theory/{name}": float(value) for name, value in prediction.metrics.items()}
    errors = {}
    for name in ("mf", "hmf", "ame"):
        if (rho := predicted.get(f"theory/{name}_rho")) is not None:
            # The master equations follow one branch where realizations split. A mean field may be near neither.
            simulated = nearest_branch(result.realizations, rho) if name == "ame" else metrics["rho_inf"]
            errors[f"error/{name}"] = simulated - rho
    if _asks_for_critical_ratio(point, result):
        ratio, note = _critical_ratio(point.topology, point.network_seed(0))
        predicted |= {} if ratio is None else {"theory/critical_ratio": ratio}
        prediction.notes.extend([note] if note else [])
    curves = prediction.in_time, prediction.by_degree
    return Theory(theory_version(point), predicted | errors, prediction.taus, *curves, prediction.notes)


def _beyond_theory(point: Point) -> str | None:
    rule = point.rule.made
    if point.ramp:
        return "it starts from a random state, and a ramp carries each point's last state to the next"
    if point.minority:
        return "it assumes that all follow one rule, and this point has a minority"
    if (point.players and point.players.key not in point.game.names) or differs_by_player(rule, point.topology.n):
        return "it assumes that all follow one rule, and here the rule's numbers differ by player"
    if has_memory(rule, point.actions.count):
        return f"it follows the players' actions, and under {type(rule).__name__} they also have a memory"
    return None


def _predict_rho(point: Point, result: PointResult) -> Prediction:
    metrics, topology = result.metrics, point.topology
    return predict(
        _law(result),
        point.game.made,
        point.rule.made,
        **_dynamics(point, result),
        rounds=result.trajectory["round"],
        ame=point.ame,
        uniform_start=point.start.is_random and not point.start.frozen,
        correlated=topology.is_correlated or abs(metrics.get("network/knn_slope", 0)) > _CORRELATED_SLOPE,
        clustered=topology.has_short_cycles or metrics["network/clustering"] > _CLUSTERED,
        unlike=_unlike(point),
    )


def _predict_shares(point: Point, result: PointResult) -> Prediction:
    start, count = point.start, point.actions.count
    if unlike := _unlike(point):
        return without_theory(unlike)
    if not isinstance(start, Random) or start.frozen:
        return Prediction(notes=["No mean field: it assumes a random start and no frozen players."])
    # The shares that were asked for: rounding them to whole players would tip a balanced start.
    shares = checked_shares(start.shares, count)
    if start.shares is None and count == 2:
        share = start.share(point.topology.n)
        shares = np.where(np.arange(2) == point.actions.started, share, 1 - share)
    model = point.game.made, point.rule.made, point.settings
    return predict_shares(_law(result), *model, shares, result.trajectory["round"], forced=bool(point.ame))


def _asks_for_critical_ratio(point: Point, result: PointResult) -> bool:
    if point.actions.names:
        return False
    # With weights k is any number, so only a game that has the form at every k will do.
    model = point.game.made, point.rule.made, range(1, 9) if _unlike(point) else result.rho_k["k"]
    return not (point.has_unequal_players or point.start.frozen) and has_critical_ratio(
        *model, update=point.settings.update, epsilon=point.settings.epsilon
    )


@lru_cache(maxsize=8)  # a sweep over b asks at every point
def _critical_ratio(topology: Topology, seed: int) -> tuple[float | None, str | None]:
    """The ratio, and what there is to say about it."""
    if topology.n > _MOST_PLAYERS_FOR_RATIO:
        return None, f"No critical ratio above {_MOST_PLAYERS_FOR_RATIO:,} players; see netgames.theory.critical_ratio."
    try:
        ratio = theory.critical_ratio(topology.build(seed))
    except InputError as error:
        return None, f"No critical ratio: {error}."
    if not math.isfinite(ratio):
        return None, "No critical ratio: on this network no b/c favours cooperation."
    return ratio, "The critical ratio is that of the first realization's network." if topology.is_random else None


def _law(result: PointResult) -> theory.DegreeDistribution:
    return theory.DegreeDistribution.from_counts(result.rho_k["k"], result.rho_k["count"])


def _dynamics(point: Point, result: PointResult) -> dict[str, Any]:
    settings = point.settings
    rho0 = point.values.get("rho0", float(result.trajectory["rho"][0]))
    return {"q": settings.q, "rho0": rho0, "epsilon": settings.epsilon, "update": settings.update}


def _unlike(point: Point) -> str | None:
    """What the theories' equal players and plain ties leave out."""
    network = point.topology.sample
    if point.has_unequal_players:
        return "unequal players"
    if network and not network.is_plain:
        return "directed ties" if network.directed else "weighted ties"
    return None
