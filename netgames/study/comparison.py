"""Theory beside a result. It reads only what is stored, so it can be redone without simulating."""

from dataclasses import replace

from netgames.results.records import PointResult, Theory
from netgames.study.interrupts import run_aside
from netgames.study.point import Point
from netgames.theory import THEORY_VERSION, DegreeDistribution
from netgames.theory.prediction import predict

# Beyond these, a network is flagged as one for which the theory was not made.
_CORRELATED_SLOPE = 0.1
_CLUSTERED = 0.1


def theory_version(point: Point) -> str:
    return str(THEORY_VERSION) + {None: "", True: "+ame", False: "-ame"}[point.ame]


def with_theory(point: Point, result: PointResult) -> PointResult:
    try:
        theory = run_aside(lambda: _compare(point, result))
    except Exception as error:
        # A solver's failure must not cost the simulation. The empty version has the next command try again.
        theory = Theory(version="", notes=[f"The theory failed ({type(error).__name__}: {error})."])
    return replace(result, theory=theory, versions=result.versions | {"theory": str(THEORY_VERSION)})


def _compare(point: Point, result: PointResult) -> Theory:
    metrics, shape = result.metrics, point.topology.values
    prediction = predict(
        DegreeDistribution.from_counts(result.rho_k["k"], result.rho_k["count"]),
        point.game.build(),
        point.rule.build(),
        q=point.settings.q,
        rho0=float(result.trajectory["rho"][0]) if point.start.kind in ("file", "bayes_nash") else point.start.rho0,
        epsilon=point.settings.epsilon,
        rounds=result.trajectory["round"],
        ame=point.ame,
        uniform_start=point.start.is_uniform,
        correlated=bool(shape.get("beta")) or abs(metrics.get("network/knn_slope", 0)) > _CORRELATED_SLOPE,
        # A lattice has no triangles, but its squares break the theory in the same way.
        clustered=shape.get("dim", 1) > 1 or metrics["network/clustering"] > _CLUSTERED,
    )
    predicted = {f"theory/{name}": float(value) for name, value in prediction.metrics.items()}
    errors = {
        f"error/{theory}": metrics["rho_inf"] - predicted[f"theory/{theory}_rho"]
        for theory in ("mf", "hmf", "ame")
        if f"theory/{theory}_rho" in predicted
    }
    curves = prediction.in_time, prediction.by_degree
    return Theory(theory_version(point), predicted | errors, prediction.taus, *curves, prediction.notes)
