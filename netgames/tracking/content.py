"""What a run shows: its params, tags and metrics."""

import math
from collections.abc import Mapping

import numpy as np

from netgames.results.records import Param, PointResult, Sweep
from netgames.tracking.passwords import redact

KIND = "netgames.kind"
KEY = "netgames.key"
STAMP = "netgames.stamp"  # of the stored result that the run shows
CLAIM = "netgames.claim"  # of the command that logged the run
PARENT = "mlflow.parentRunId"

_EARLY_ROUNDS = 20
_SERIES_POINTS = 100

Measurement = tuple[str, float, int]  # name, value, step


def membership(sweep: Sweep) -> dict[str, str]:
    """A run has one parent but may be in many sweeps, so each sweep has a tag of its own."""
    return {f"sweep_{sweep.key}": "yes"} if sweep.axes else {}


def sweep_filter(sweep: Sweep) -> str:
    """What to type in the UI's search box to see every point of the sweep."""
    return " and ".join(f"tags.{name} = '{value}'" for name, value in membership(sweep).items())


def point_tags(sweep: Sweep, result: PointResult) -> dict[str, str]:
    versions = result.versions | {"theory": result.theory.version}
    tags = {f"netgames.version.{name}": str(version) for name, version in versions.items()}
    if result.theory.notes:
        tags["netgames.theory_notes"] = " ".join(result.theory.notes)
    if result.theory.taus:
        tags["netgames.galeotti_taus"] = ", ".join(map(str, result.theory.taus))
    return tags | _origin(sweep) | {KIND: "point", KEY: result.key, STAMP: result.stamp}


def sweep_tags(sweep: Sweep) -> dict[str, str]:
    note = (
        f"A sweep of {len(sweep.points)} points. Its plot and table are under Artifacts. To list all its points, "
        f"those shared with earlier sweeps included, search the runs for `{sweep_filter(sweep)}`"
    )
    return _origin(sweep) | membership(sweep) | {KIND: "sweep", KEY: sweep.key, "mlflow.note.content": note}


def _origin(sweep: Sweep) -> dict[str, str]:
    return {"mlflow.source.name": "netgames", "netgames.command": redact(sweep.command)}


def as_text(params: Mapping[str, Param]) -> dict[str, str]:
    """Params spelled as on the command line."""
    return {name: str(value).lower() if isinstance(value, bool) else str(value) for name, value in params.items()}


def shared_params(sweep: Sweep) -> dict[str, str]:
    first, *others = sweep.points.values()
    return as_text({name: value for name, value in first.items() if all(other.get(name) == value for other in others)})


def finite(metrics: Mapping[str, float]) -> dict[str, float]:
    return {name: float(value) for name, value in metrics.items() if math.isfinite(value)}


def point_measurements(result: PointResult) -> list[Measurement]:
    measurements = [(name, value, 0) for name, value in finite(result.all_metrics).items()]
    rounds = result.trajectory["round"]
    shown = thinned(rounds)
    for name in ("rho", "u"):
        measurements += _series(name, rounds[shown], result.trajectory[name][shown])
    return measurements + _series("rho_k", result.rho_k["k"], result.rho_k["rho"])


def thinned(rounds: np.ndarray) -> np.ndarray:
    """The positions of about 100 rounds: the early ones, the last, and evenly spaced ones between."""
    if len(rounds) <= _SERIES_POINTS:
        return np.arange(len(rounds))
    early = int(np.searchsorted(rounds, _EARLY_ROUNDS, side="right"))
    later = np.linspace(early, len(rounds) - 1, _SERIES_POINTS - early).round().astype(int)
    return np.concatenate([np.arange(early), later])


def _series(name: str, steps: np.ndarray, values: np.ndarray) -> list[Measurement]:
    return [(name, float(value), int(step)) for step, value in zip(steps, values, strict=True) if math.isfinite(value)]
