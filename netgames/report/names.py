"""Names for points, sweeps and predictions, shared by the console, the plots and MLflow."""

from netgames.results.curves import Curve
from netgames.results.outcomes import invasions
from netgames.results.params import format_params, is_path, path_tail, select, shared_params, varying_axes
from netgames.results.records import Param, PointResult, Sweep

GROUPS = ["game", "dynamics", "topology"]
# Left out of a description while they have these values, so that what is unusual stands out.
USUAL: dict[str, Param] = {
    "start": "random",
    "start.frozen": False,
    "players": "same",
    "update": "sync",
    "c": 0.5,
    "q": 0.1,
    "rho0": 0.5,
    "realizations": 20,
    "seed": 0,
    "max_rounds": 1_000_000,
    "min_rounds": 0,
    "detect_plateau": True,
    "kicks": 0,
    "game.average": False,
    "game.self_play": False,
    "game.groups": "all",
    "dynamics.epsilon": 0,
    "minority.epsilon": 0,
    "minority.choose": "random",
    "topology.degrees": "rounded",
    "topology.format": "auto",
    "topology.dim": 2,
    "topology.periodic": True,
}


def point_name(params: dict[str, Param], axes: list[str]) -> str:
    """What sets a point apart: its place in the sweep or, for a single run, its model."""
    place = select(params, axes)
    place |= {key: path_tail(place[key], 2) for key in filter(is_path, place)}
    return format_params(place) or describe(params)


def sweep_name(sweep: Sweep) -> str:
    axes = varying_axes(sweep)
    shared = describe(held_params(sweep))
    if sweep.search:
        others = f" by {', '.join(axes[1:])}" if axes[1:] else ""
        return f"search along {sweep.search.key}{others}: {shared}"
    return f"{', '.join(axes)} sweep: {shared}" if axes else shared


def held_params(sweep: Sweep) -> dict[str, Param]:
    """What a title may state: the params that are the same at every point."""
    axes = varying_axes(sweep)
    return {key: value for key, value in shared_params(sweep).items() if key not in axes}


def partial_params(sweep: Sweep) -> dict[str, Param]:
    """The settings that only some points have, all with one value, as only one kind of network may have an m."""
    axes, everywhere = varying_axes(sweep), shared_params(sweep)
    values: dict[str, set[Param]] = {}
    for params in sweep.points.values():
        for key, value in params.items():
            values.setdefault(key, set()).add(value)
    kept = [key for key in values if len(values[key]) == 1 and key not in everywhere and key not in axes]
    return notable({key: values[key].pop() for key in kept})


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
        if key not in GROUPS and USUAL.get(key) != value and not key.startswith("measures.")
    }


def theory_name(theory: str, point: PointResult) -> str:
    """The name of `mf`, `hmf` or `ame`."""
    return "Poisson map" if theory == "mf" and _has_poisson_map(point) else theory.upper()


def alpha_c_source(theory: str, point: PointResult) -> str:
    return "paper's estimate" if theory == "mf" and _has_poisson_map(point) else theory.upper()


def jumps_at_alpha_c(point: PointResult) -> bool:
    """Whether the mean fields predict no more than a jump from 0 to 1. Only then has the heterogeneous one an α_c."""
    return "theory/hmf_alpha_c" in point.theory.metrics


def studied_fixations(point: PointResult) -> list[str]:
    """Any point whose players end alike has such metrics. They are the result only where a few invade."""
    names = invasions(point) or ["fixation"] * ("theory/critical_ratio" in point.theory.metrics)
    return [name for name in names if name in point.metrics]


def transition_of(curve: Curve) -> float | None:
    """A search's, or α_T on a grid."""
    return curve.metrics.get("transition", curve.metrics.get("alpha_t"))


def searched_action(sweep: Sweep) -> str | None:
    """The action whose survival a search follows; None for cooperation."""
    return sweep.search.action if sweep.search else None


def unconverged_text(point: PointResult) -> str:
    stops = point.realizations["stop"]
    return f"not converged: {(stops == 'max_rounds').sum()} of {stops.size} realizations reached max_rounds"


def _has_poisson_map(point: PointResult) -> bool:
    """Where the paper gives only α_c, ρ comes from a map of our own that jumps elsewhere, and must not pass for it."""
    return "theory/mf_alpha_c" in point.theory.metrics and not jumps_at_alpha_c(point)


def _short_key(key: str) -> str:
    return key.removeprefix("topology.").removeprefix("dynamics.")
