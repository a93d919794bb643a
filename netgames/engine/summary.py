"""From a stopped population, of either engine, to its final measures."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from netgames.arrays import FloatArray
from netgames.engine.realization import Realization
from netgames.engine.record_times import recorded_rounds
from netgames.engine.run import Run
from netgames.engine.stops.view import Ending, PopulationView
from netgames.engine.totals import ORDER, ORDER_2, ORDER_4, RHO_2, Totals
from netgames.model.actions import actions_of
from netgames.networks.network import Network


class Stopped(PopulationView, Protocol):
    @property
    def last_change(self) -> int:
        """The first round that had the present actions."""

    @property
    def all_changes(self) -> int: ...

    @property
    def memories(self) -> Sequence[FloatArray]: ...

    def averaged(self, window: tuple[Totals, Totals] | None) -> Totals:
        """The totals over a window, or over the present round alone."""

    def recorded(self, times: int) -> np.ndarray:
        """At the first so many record times: a row for the unsatisfied players, and then one for each action's."""


def summarize(network: Network, realization: Realization, population: Stopped, ending: Ending) -> Run:
    n, actions, total = network.n, actions_of(realization.game), population.averaged(ending.window)
    # A rest is noticed some quiet rounds after it begins.
    t = recorded_rounds(population.last_change if ending.stop == "rest" else population.round)
    u, *counts = np.column_stack([population.recorded(t.size - 1), [population.unsatisfied, *population.counts]])
    series = {f"share/{name}": count / n for name, count in zip(actions.names, counts, strict=False)} | {"u": u / n}
    measures = {
        f"share/{name}": count / total.round / n for name, count in zip(actions.names, total.counts, strict=False)
    }
    moments = total.moments / total.round
    measures["order"] = moments[ORDER]
    measures["binder"] = 1 - moments[ORDER_4] / (3 * moments[ORDER_2] ** 2) if moments[ORDER_2] else np.nan

    k = np.flatnonzero(network.degree_counts)
    rho_inf, rho_k, theta_inf, rho_nash = np.nan, np.full(k.size, np.nan), None, None
    # Players may wander among equilibria without a rest, and may come to rest in one partway through a window.
    rests_in_nash = population.at_rest and not population.unsatisfied
    if actions.cooperative:
        series = {"rho": sum(counts[action] for action in actions.cooperative) / n} | series
        cooperators = total.cooperators_by_degree[k] / total.round
        rho_inf, rho_k = float(cooperators.sum() / n), cooperators / network.degree_counts[k]
        theta_inf = _theta(network, k * cooperators, total.influence / total.round) if network.edge_count else None
        rho_nash = float(series["rho"][-1]) if rests_in_nash else None if total.unsatisfied else rho_inf
        measures["susceptibility"] = n * max(moments[RHO_2] - rho_inf**2, 0) if total.round > 1 else 0
        if realization.minority:
            measures |= _by_part(total, int(realization.minority.members.sum()), n)
    drift = (
        None
        if ending.drift is None
        else ending.drift[actions.started if actions.count == 2 else np.abs(ending.drift).argmax()]
    )
    nash = rests_in_nash or not total.unsatisfied
    return Run(
        rho_inf=rho_inf,
        stop=ending.stop,
        rounds=int(t[-1]),
        window=(ending.window[0].round, ending.window[1].round) if ending.window else None,
        u_inf=float(total.unsatisfied / total.round / n),
        theta_inf=theta_inf,
        welfare=float(total.payoff / total.round / n),
        nash=nash,
        rho_nash=rho_nash,
        equilibria=int(nash),
        state=population.actions(),
        t=t,
        series=series,
        k=k,
        k_count=network.degree_counts[k],
        rho_k=rho_k,
        drift=None if drift is None else float(drift),
        changes=population.all_changes,
        measures={name: float(value) for name, value in measures.items()},
        memories=population.memories,
    )


def _theta(network: Network, cooperating_ends: FloatArray, influence: float) -> float:
    if network.is_plain:
        return float(cooperating_ends.sum() / network.indices.size)
    return float(np.clip(influence / network.watchers.strengths.sum(), 0, 1))


def _by_part(total: Totals, members: int, n: int) -> dict[str, float]:
    others = total.cooperators_by_degree.sum() - total.minority_cooperators
    parts = {"rho_inf_minority": (total.minority_cooperators, members), "rho_inf_majority": (others, n - members)}
    return {name: rounds / total.round / size if size else np.nan for name, (rounds, size) in parts.items()}
