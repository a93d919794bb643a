"""From a stopped population to its final measures."""

import numpy as np

from netgames.engine.grid import recorded_rounds
from netgames.engine.population import Population, Sums
from netgames.engine.rounds import COOPERATORS, UNSATISFIED
from netgames.engine.run import Run, Stop
from netgames.networks.network import Network


def summarize(network: Network, population: Population, stop: Stop, window: Sums | None) -> Run:
    """`window` holds the sums at the start of a plateau or cycle."""
    n, tally, k = network.n, population.tally, population.tables.degrees
    # A rest is noticed some quiet rounds after it begins.
    last = int(tally["last_change"]) if stop == "rest" else population.round
    t = recorded_rounds(last)
    history = population.history[: t.size - 1]

    cooperators = population.board.cooperators_by_degree[k]
    unsatisfied, payoff = float(tally["unsatisfied"]), population.total_payoff()
    if window:
        end = population.sums()
        span = end.round - window.round
        cooperators = (end.cooperators_by_degree - window.cooperators_by_degree)[k] / span
        unsatisfied = (end.unsatisfied - window.unsatisfied) / span
        payoff += (end.payoff - window.payoff) / span - float(tally["payoff"])

    rho_inf = float(cooperators.sum() / n)
    nash = stop == "rest" and unsatisfied == 0
    return Run(
        rho_inf=rho_inf,
        stop=stop,
        rounds=last,
        window=(window.round, last) if window else None,
        u_inf=unsatisfied / n,
        theta_inf=float((k * cooperators).sum() / (2 * network.edge_count)) if network.edge_count else None,
        welfare=payoff / n,
        nash=nash,
        rho_nash=rho_inf if nash else None,
        equilibria=int(nash),
        state=population.state(),
        t=t,
        rho=np.append(history[:, COOPERATORS], tally["cooperators"]) / n,
        u=np.append(history[:, UNSATISFIED], tally["unsatisfied"]) / n,
        k=k,
        k_count=network.degree_counts[k],
        rho_k=cooperators / network.degree_counts[k],
    )
