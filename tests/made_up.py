"""Made-up results with the shape of real ones, for tests that should not simulate."""

import hashlib
import itertools
import json
import uuid
from dataclasses import replace

import numpy as np

from netgames.engine.record_times import recorded_rounds
from netgames.results.outcomes import outcome_metrics, wilson_interval
from netgames.results.records import Picture, PointResult, Search, Sweep, Theory
from netgames.results.search import next_values

DEFAULTS = {
    "game": "coordination",
    "dynamics": "br",
    "topology": "er",
    "start": "random",
    "alpha": 0.12,
    "c": 0.5,
    "q": 0.1,
    "rho0": 0.5,
    "realizations": 20,
    "seed": 0,
    "max_rounds": 1_000_000,
    "topology.n": 1000,
    "topology.m": 9.0,
}


def made_up_point(params=None, *, survivors=None, unconverged=0, rounds=150, theory=True, players=0, **fields):
    """A point with `params` over the defaults; None drops a param.

    `survivors` realizations end near 0.9 and the rest at 0; by default their share rises through alpha=0.1.
    `theory` is True, False or a Theory. `players` > 0 adds a picture of that many. `fields` replace the record's.
    """
    params = {key: value for key, value in (DEFAULTS | (params or {})).items() if value is not None}
    if params["game"] != "coordination":
        params.pop("alpha", None)
    count = params["realizations"]
    if survivors is None:
        survivors = round(count * float(np.clip((params.get("alpha", 0.09) - 0.08) / 0.04, 0, 1)))
    finals = np.where(np.arange(count) < survivors, 0.9 + 0.01 * np.cos(np.arange(count)), 0.0)
    rho_inf = float(finals.mean())
    spread = {"rho_inf_std": float(finals.std(ddof=1))} if count > 1 else {}
    if spread:
        spread["rho_inf_sem"] = spread["rho_inf_std"] / count**0.5
    sem = spread.get("rho_inf_sem", np.nan)
    t, k = recorded_rounds(rounds), np.arange(1, 21)
    decay = np.exp(-8 * t / max(rounds, 1))
    trajectory = {"round": t, "rho": rho_inf + (0.5 - rho_inf) * decay, "rho_sem": sem * (1 - decay)}
    rho_k = rho_inf / (1 + np.exp(4.0 - k))
    converged = np.arange(count) >= unconverged
    point = PointResult(
        key=hashlib.sha256(json.dumps(params, sort_keys=True).encode()).hexdigest()[:16],
        stamp=uuid.uuid4().hex,
        params=params,
        config="".join(f"{key}: {json.dumps(value)}\n" for key, value in params.items()),
        versions={"netgames": "0.1.0", "kernel": "1", "generator": "1"},
        metrics={
            "rho_inf": rho_inf,
            **spread,
            "theta_inf": rho_inf,
            "u_inf": 0.0,
            "welfare": 0.4 * rho_inf,
            "nash_fraction": float(converged.mean()),
            "converged_fraction": float(converged.mean()),
            "rounds": float(rounds),
            "network/nodes": float(params.get("topology.n", 1000)),
            "network/mean_degree": 9.0,
        },
        trajectory=trajectory | {"u": 0.4 * decay, "u_sem": 0.1 * sem * decay},
        rho_k={"k": k, "count": np.full(k.size, 50 * count), "rho": rho_k, "rho_sem": sem * rho_k},
        realizations={
            "realization": np.arange(count),
            "stop": np.array(["rest" if done else "max_rounds" for done in converged], dtype=object),
            "rounds": np.full(count, rounds),
            "window_start": np.full(count, np.nan),
            "window_end": np.full(count, np.nan),
            "rho_inf": finals,
            "theta_inf": finals,
            "u_inf": np.zeros(count),
            "welfare": 0.4 * finals,
            "nash": converged,
            "rho_nash": np.where(converged, finals, np.nan),
            "equilibria": converged.astype(int),
            "rho_giant": finals,
            "nash_giant": converged,
        },
        theory=Theory("1"),
        picture=made_up_picture(players) if players else None,
    )
    point.metrics.update(outcome_metrics(point.realizations))
    if theory is True:
        theory = _theory_near(point)
    return replace(point, theory=theory or point.theory, **fields)


def made_up_actions(shares, params=None, *, cooperative=(), side=0, frames=1):
    """A point of a game that names its actions. `shares` gives each one's final share, or one for each realization."""
    point = made_up_point({"game": "normal_form", "realizations": 4} | (params or {}), survivors=0, theory=False)
    count, t = point.params["realizations"], point.trajectory["round"]
    finals = {action: np.resize(np.asarray(share, dtype=float), count) for action, share in shares.items()}
    of_rho = ("rho", "theta", "survival", "fixation")
    metrics, trajectory, realizations, rho_k = (
        {name: value for name, value in table.items() if cooperative or not name.startswith(of_rho)}
        for table in (point.metrics, point.trajectory, point.realizations, point.rho_k)
    )
    in_time, predicted, decay = {"round": t}, {}, np.exp(-t / 30)
    for index, (action, final) in enumerate(finals.items()):
        name, mean, sem = f"share/{action}", final.mean(), final.std(ddof=1) / count**0.5
        swing = 0.2 / len(shares) * decay * np.sin(t / 6 + 2 * np.pi * index / len(shares))
        realizations |= {name: final, f"survived/{action}": final > 0.01}
        trajectory |= {name: mean + (1 / len(shares) - mean) * decay + swing, f"{name}_sem": sem * (1 - decay)}
        low, high = wilson_interval(int((final > 0.01).sum()), count)
        metrics |= {name: mean, f"{name}_sem": sem, f"survival/{action}": (final > 0.01).mean()}
        metrics |= {f"survival/{action}_low": low, f"survival/{action}_high": high}
        in_time[f"mf_{name}"], predicted[f"theory/mf_{name}"] = trajectory[name] - swing, 0.9 * mean
    if cooperative:
        rho = realizations["rho_inf"] = realizations["rho_giant"] = sum(finals[action] for action in cooperative)
        metrics |= {"rho_inf": rho.mean(), "survival": (rho > 0.01).mean()}
    tables = {"metrics": metrics, "trajectory": trajectory, "realizations": realizations, "rho_k": rho_k}
    picture = made_up_lattice(side, len(shares), frames) if side else None
    return replace(
        point, **tables, actions=list(shares), theory=Theory("1", predicted, in_time=in_time), picture=picture
    )


def made_up_lattice(side, actions=2, frames=1, shifts=((0, 1), (1, 0))):
    players = np.arange(side**2, dtype=np.int32).reshape(side, side)
    edges = np.vstack([np.c_[players.ravel(), np.roll(players, shift, (0, 1)).ravel()] for shift in shifts])
    states = np.random.default_rng(0).integers(actions, size=(frames, side**2), dtype=np.uint8)
    return Picture(edges, np.arange(frames), states)


def made_up_ramp(out, back, fixed=None):
    """`out` and `back` map each alpha, in the order played, to the number of survivors."""
    return [
        made_up_point({"alpha": alpha, "ramp.key": "alpha", "ramp": leg} | (fixed or {}), survivors=count, theory=False)
        for leg, counts in (("out", out), ("back", back))
        for alpha, count in counts.items()
    ]


def made_up_picture(n, frames=1):
    rng = np.random.default_rng(0)
    edges = np.unique(np.sort(rng.integers(n, size=(9 * n // 2, 2)), axis=1), axis=0)
    states = (rng.random(n) < np.linspace(0.7, 0.3, frames)[:, None]).astype(np.uint8)
    return Picture(edges[edges[:, 0] != edges[:, 1]], np.arange(frames) + 40, states)


def made_up_sweep(axes=None, fixed=None, *, experiment="netgames", **options):
    """The product of `axes` (param -> values) as a Sweep and its results by key. `options` go to made_up_point."""
    axes = {"alpha": [0.06, 0.09, 0.11, 0.14]} if axes is None else axes
    grid = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    return sweep_of([made_up_point((fixed or {}) | params, **options) for params in grid], list(axes), experiment)


def made_up_search(chances=None, *, key="alpha", low=0.005, high=0.2, tolerance=0.002, budget=144, batch=8, seed=0):
    """Finished searches as a Sweep and its results. `chances` maps each topology.n to its chance of survival at x."""
    chances = chances or {1000: lambda x: 1 / (1 + (0.08 / x) ** 12)}
    search, rng, points = Search(key, low, high, tolerance, budget, []), np.random.default_rng(seed), []
    for n, chance in chances.items():
        path = []
        while values := next_values(search, path):
            params = {key: values[0], "topology.n": n, "seed": len(path), "realizations": batch}
            path.append(made_up_point(params, survivors=rng.binomial(batch, chance(values[0]))))
        search.paths.append([point.key for point in path])
        points += path
    sweep, results = sweep_of(points, [key, "topology.n"])
    return replace(sweep, search=search), results


def sweep_of(points, axes, experiment="netgames"):
    sweep = Sweep({point.key: point.params for point in points}, axes, "netgames -m", experiment)
    return sweep, {point.key: point for point in points}


def _theory_near(point):
    rho_inf, alpha = point.metrics["rho_inf"], point.params.get("alpha")
    metrics = {"theory/galeotti_tau": 5.0, "theory/galeotti_low": 0.88, "theory/galeotti_high": 0.94}
    for name, factor in {"mf": 0.8, "hmf": 0.9, "ame": 0.99}.items():
        metrics |= {f"theory/{name}_rho": factor * rho_inf, f"error/{name}": (1 - factor) * rho_inf}
    if alpha is not None:
        metrics["theory/mf_alpha_c"] = 1 / point.params.get("topology.m", 9)
    time, degree = point.trajectory, point.rho_k
    return Theory(
        "1",
        metrics,
        taus=[5],
        in_time={"round": time["round"], "ame_rho": 0.99 * time["rho"], "ame_u": 0.95 * time["u"]},
        by_degree={"k": degree["k"], "hmf_rho_k": 1.0 * (degree["k"] > 4), "ame_rho_k": 0.99 * degree["rho"]},
    )
