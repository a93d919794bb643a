"""From a stopped population to its final measures."""

import numpy as np

from netgames.engine.record_times import recorded_rounds
from netgames.engine.run import Run
from netgames.engine.sparse.population import Population, Totals
from netgames.engine.sparse.rounds import COOPERATORS, UNSATISFIED
from netgames.engine.stops.view import Ending


def summarize(population: Population, ending: Ending[Totals]) -> Run:
    network, n, counters = population.network, population.n, population.counters
    k = np.flatnonzero(network.degree_counts)
    # A rest is noticed some quiet rounds after it begins.
    last = int(counters["last_change"]) if ending.stop == "rest" else population.round
    t = recorded_rounds(last)
    history = population.history[: t.size - 1]

    cooperators = population.state.cooperators_by_degree[k]
    unsatisfied, payoff, extra_influence = float(counters["unsatisfied"]), float(population.payoffs().sum()), 0.0
    if ending.window:
        first, end = ending.window
        span = end.round - first.round
        cooperators = (end.cooperators_by_degree - first.cooperators_by_degree)[k] / span
        unsatisfied = (end.unsatisfied - first.unsatisfied) / span
        payoff += (end.payoff - first.payoff) / span - float(counters["payoff"])
        extra_influence = (end.influence - first.influence) / span - float(counters["influence"])

    rho_inf = float(cooperators.sum() / n)
    # Players may wander among equilibria without a rest, and may come to rest in one partway through a window.
    rho_nash = rho_inf if unsatisfied == 0 else None
    if population.at_rest and not counters["unsatisfied"]:
        rho_nash = int(counters["cooperators"]) / n
    nash = rho_nash is not None
    return Run(
        rho_inf=rho_inf,
        stop=ending.stop,
        rounds=last,
        window=(ending.window[0].round, ending.window[1].round) if ending.window else None,
        u_inf=unsatisfied / n,
        theta_inf=_theta(population, k * cooperators, extra_influence) if network.edge_count else None,
        welfare=payoff / n,
        nash=nash,
        rho_nash=rho_nash,
        equilibria=int(nash),
        state=population.actions(),
        t=t,
        series={
            "rho": np.append(history[:, COOPERATORS], counters["cooperators"]) / n,
            "u": np.append(history[:, UNSATISFIED], counters["unsatisfied"]) / n,
        },
        k=k,
        k_count=network.degree_counts[k],
        rho_k=cooperators / network.degree_counts[k],
        drift=None if ending.drift is None else float(ending.drift[1]),
        changes=int(counters["changes"]),
    )


def _theta(population: Population, cooperating_ends: np.ndarray, extra_influence: float) -> float:
    if population.network.is_plain:
        return float(cooperating_ends.sum() / population.network.indices.size)
    watched = population.network.watchers.strengths
    influence = (watched * (population.state.records & 1)).sum()
    return float(np.clip((influence + extra_influence) / watched.sum(), 0, 1))
