"""Means over a point's realizations. They are taken in realization order, so threads cannot change a digit."""

from collections.abc import Iterable

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.engine.grid import recorded_rounds
from netgames.engine.measures import player_payoffs
from netgames.engine.run import Run
from netgames.model.games import Game
from netgames.networks.network import Network
from netgames.results.records import Columns
from netgames.study.realization import Realization

# A trajectory covers these rounds even if every realization stopped sooner.
_EARLY_ROUNDS = 20


def result_metrics(runs: list[Run]) -> dict[str, float]:
    rho = np.array([run.rho_inf for run in runs])
    spread = float(_spread(rho)) if rho.size > 1 else None
    metrics = {
        "rho_inf": float(rho.mean()),
        "rho_inf_std": spread,
        "rho_inf_sem": spread and spread / rho.size**0.5,
        "theta_inf": _mean(run.theta_inf for run in runs),
        "u_inf": _mean(run.u_inf for run in runs),
        "welfare": _mean(run.welfare for run in runs),
        "rho_nash": _mean(run.rho_nash for run in runs),
        "nash_fraction": _mean(run.nash for run in runs),
        "converged_fraction": _mean(run.converged for run in runs),
        "rounds": _mean(run.rounds for run in runs),
    }
    return {key: value for key, value in metrics.items() if value is not None}


def network_metrics(realizations: list[Realization]) -> dict[str, float]:
    runs = [realization.run for realization in realizations]
    n = int(runs[0].k_count.sum())
    ends = float(np.mean([run.k @ run.k_count for run in runs]))
    metrics = {
        "nodes": n,
        "edges": ends / 2,
        "mean_degree": ends / n,
        "max_degree": max(run.k[-1] for run in runs),
        "isolated": _mean(run.k_count[0] * (run.k[0] == 0) for run in runs),
        "knn_slope": _mean(realization.knn_slope for realization in realizations),
        "clustering": realizations[0].clustering,
    }
    return {f"network/{key}": float(value) for key, value in metrics.items() if value is not None}


def trajectory(runs: list[Run], max_rounds: int) -> Columns:
    """Past its stop, a realization counts with its ρ∞ and u∞."""
    rounds = recorded_rounds(max(min(_EARLY_ROUNDS, max_rounds), *(run.rounds for run in runs)))
    rho = np.array([_held(rounds, run.t, run.rho, run.rho_inf) for run in runs])
    u = np.array([_held(rounds, run.t, run.u, run.u_inf) for run in runs])
    return {"round": rounds, "rho": rho.mean(axis=0), "rho_sem": _sem(rho), "u": u.mean(axis=0), "u_sem": _sem(u)}


def by_degree(runs: list[Run]) -> Columns:
    """Players of one realization are not independent, so the error comes from the spread between realizations."""
    k, group = np.unique(np.concatenate([run.k for run in runs]), return_inverse=True)
    counts = np.concatenate([run.k_count for run in runs])
    shares = np.concatenate([run.rho_k for run in runs])
    count, samples = np.bincount(group, counts), np.bincount(group)
    rho = np.bincount(group, counts * shares) / count
    squares = np.bincount(group, (counts * (shares - rho[group])) ** 2)
    sem = np.where(samples > 1, np.sqrt(squares * samples / np.maximum(samples - 1, 1)) / count, np.nan)
    return {"k": k, "count": count.astype(np.int64), "rho": rho, "rho_sem": sem}


def realization_table(realizations: list[Realization]) -> Columns:
    runs = [realization.run for realization in realizations]
    windows = np.array([run.window or (None, None) for run in runs], dtype=float)

    def column(name: str, dtype: type) -> np.ndarray:
        return np.array([getattr(run, name) for run in runs], dtype=dtype)

    return {
        "realization": np.arange(len(runs)),
        "stop": column("stop", object),
        "rounds": column("rounds", int),
        "window_start": windows[:, 0],
        "window_end": windows[:, 1],
        **{name: column(name, float) for name in ("rho_inf", "theta_inf", "u_inf", "welfare")},
        "nash": column("nash", bool),
        "rho_nash": column("rho_nash", float),
        "equilibria": column("equilibria", int),
        "rho_giant": np.array([realization.rho_giant for realization in realizations]),
        "nash_giant": np.array([realization.nash_giant for realization in realizations]),
    }


def player_table(realizations: list[Realization], network: Network, game: Game) -> Columns:
    """Each player's action and payoff at the stop, averaged."""
    cooperation, payoff = np.zeros(network.n), np.zeros(network.n)
    for realization in realizations:
        state = np.unpackbits(np.asarray(realization.packed_state), count=network.n)
        cooperation += state
        payoff += player_payoffs(network, game, state)
    return {
        "name": np.array(network.names, dtype=object),
        "degree": network.degrees,
        "cooperation": cooperation / len(realizations),
        "payoff": payoff / len(realizations),
    }


def _held(rounds: IntArray, t: IntArray, values: FloatArray, final: float) -> FloatArray:
    """`t` has every one of `rounds` up to its own end."""
    reached = rounds[rounds <= t[-1]]
    return np.append(values[np.searchsorted(t, reached)], np.full(rounds.size - reached.size, final))


def _sem(samples: FloatArray) -> FloatArray:
    if len(samples) == 1:
        return np.full(samples.shape[1], np.nan)
    return _spread(samples) / len(samples) ** 0.5


def _spread(samples: FloatArray) -> FloatArray:
    """Measured from the first sample, so that equal ones give exactly 0."""
    return (samples - samples[0]).std(axis=0, ddof=1)


def _mean(values: Iterable[float | None]) -> float | None:
    present = [value for value in values if value is not None]
    return float(np.mean(present)) if present else None
