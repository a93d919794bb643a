"""Names for points, sweeps and predictions, shared by the console, the plots and MLflow."""

from dataclasses import replace

from netgames.results.params import format_params, is_path, path_tail, select, shared_params, varying_axes
from netgames.results.records import Param, PointResult, Sweep

GROUPS = ["game", "dynamics", "topology"]
# Left out of a description while they have these values, so that what is unusual stands out.
USUAL: dict[str, Param] = {
    "start": "random",
    "start.frozen": False,
    "c": 0.5,
    "q": 0.1,
    "rho0": 0.5,
    "realizations": 20,
    "seed": 0,
    "max_rounds": 1_000_000,
    "min_rounds": 0,
    "detect_plateau": True,
    "kicks": 0,
    "dynamics.epsilon": 0,
    "topology.degrees": "rounded",
    "topology.format": "auto",
}


def as_asked(sweep: Sweep, results: dict[str, PointResult]) -> dict[str, PointResult]:
    """The sweep's results in its order and with its params. A stored point has those of whoever computed it."""
    return {key: replace(results[key], params=params) for key, params in sweep.points.items() if key in results}


def point_name(params: dict[str, Param], axes: list[str]) -> str:
    """What sets a point apart: its place in the sweep or, for a single run, its model."""
    place = select(params, axes)
    place |= {key: path_tail(place[key], 2) for key in filter(is_path, place)}
    return format_params(place) or describe(params)


def sweep_name(sweep: Sweep) -> str:
    axes = varying_axes(sweep)
    shared = describe({key: value for key, value in shared_params(sweep).items() if key not in axes})
    return f"{', '.join(axes)} sweep: {shared}" if axes else shared


def describe(params: dict[str, Param]) -> str:
    """The chosen options and the settings of note, such as `coordination br er alpha=0.12 n=10000 m=9`."""
    options = [str(option) for option in select(params, GROUPS).values()]
    settings = [format_params({_short_key(key): value}) for key, value in notable(params).items()]
    return " ".join(options + settings)


def notable(params: dict[str, Param]) -> dict[str, Param]:
    """The settings worth a place in a name or a title. A file goes by its last name."""
    return {
        key: path_tail(value, 1) if is_path(key) else value
        for key, value in params.items()
        if key not in GROUPS and USUAL.get(key) != value
    }


def theory_name(theory: str, params: dict[str, Param]) -> str:
    """The name of `mf`, `hmf` or `ame`.

    For coordination under best response the paper's mean field gives only α_c. The prediction of ρ is a map of our
    own, which jumps at another α, so it must not pass for the paper's.
    """
    if theory == "mf" and _coordination_br(params):
        return "Poisson map"
    return theory.upper()


def alpha_c_source(theory: str, params: dict[str, Param]) -> str:
    return "paper's estimate" if theory == "mf" and _coordination_br(params) else theory.upper()


def unconverged_text(point: PointResult) -> str:
    stops = point.realizations["stop"]
    return f"not converged: {(stops == 'max_rounds').sum()} of {stops.size} realizations reached max_rounds"


def _coordination_br(params: dict[str, Param]) -> bool:
    return params.get("game") == "coordination" and params.get("dynamics") == "br"


def _short_key(key: str) -> str:
    return key.removeprefix("topology.").removeprefix("dynamics.")
