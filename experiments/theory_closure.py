"""`python -m experiments.theory_closure` prints the manual's table of where the master equations part from simulation.

They describe a neighbour only by the two players' actions and types. This does the same in simulated states, with
every degree a type of its own, and divides what comes out by what the neighbours really do.
"""

from typing import Any

import numpy as np

import netgames as ng
from experiments.theory_errors import (
    AVERAGED,
    DILEMMA,
    FERMI,
    NETWORKS,
    PI,
    REALIZATIONS,
    SNOWDRIFT,
    Case,
    coordination,
)

# Each at a round by which the curves have begun to part.
STATES = [
    (Case(*coordination(0.07), *FERMI), "SF, γ=2.5", 600),
    (Case(*coordination(0.11), *FERMI), "SF, γ=3", 1000),
    (Case(*coordination(0.08), *PI), "SF, γ=3", 10_000),
    (Case(*AVERAGED, *PI), "SF, γ=2.2", 1000),
    (Case(*SNOWDRIFT, *PI), "SF, γ=3", 10_000),
    (Case(*DILEMMA, *PI), "ER, m=9", 3000),
    (Case(*DILEMMA, *PI), "SF, γ=3", 10_000),
    (Case(*DILEMMA, *FERMI), "ER, m=9", 1000),
    (Case(*DILEMMA, *FERMI), "SF, γ=3", 1000),
    (Case(*DILEMMA, *FERMI), "regular, k=4", 300),
]
COLUMNS = ["pull", "surrounded C", "surrounded D", "outnumbered C", "outnumbered D"]


def ratios(network: ng.Network, state: np.ndarray, game: Any, rule: Any) -> list[float]:
    """For each of `COLUMNS`, the approximated sum over the true one. The rule must have its own `copy_probability`."""
    k, x = network.degrees.astype(np.int64), state.astype(np.int64)
    player, neighbour = np.repeat(np.arange(network.n), k), network.indices
    unlike = x[player] != x[neighbour]
    opposed = np.bincount(player, unlike, network.n).astype(np.int64)
    payoff = game.payoff(x, np.where(x == 1, k - opposed, opposed), k)
    description = ((k[player] * (k.max() + 1) + k[neighbour]) * 2 + x[player]) * 2 + x[neighbour]
    kind = np.unique(description, return_inverse=True)[1]

    def pull(on: np.ndarray, of: np.ndarray) -> np.ndarray:
        return (x[on] != x[of]) * rule.copy_probability(payoff[on], payoff[of]) / k[on]

    in_order, shuffled = np.argsort(kind), np.lexsort((np.random.default_rng(0).random(kind.size), kind))
    pulls = pull(player, neighbour)
    # The equations know how the neighbour copies this player, so only the rest of its rate is in question.
    rate = np.bincount(player, pulls, network.n)[neighbour] - pull(neighbour, player)
    assumed = (np.bincount(kind, rate) / np.bincount(kind))[kind]
    situations = opposed[player] == 0, unlike & (2 * opposed > k)[player]
    ends = [situation & (x[player] == action) for situation in situations for action in (1, 0)]
    return [
        pull(player[in_order], neighbour[shuffled]).sum() / pulls.sum(),
        *(assumed[chosen].sum() / rate[chosen].sum() for chosen in ends),
    ]


def measured(case: Case, networks: list[ng.Network], rounds: int) -> list[float]:
    """The `ratios` of all realizations side by side."""
    states, edges = [], []
    for seed, network in enumerate(networks):
        run = ng.simulate(network, case.game, case.rule, seed=seed, max_rounds=rounds, detect_plateau=False)
        states.append(run.state)
        edges.append(network.edges() + seed * network.n)
    whole, rule = ng.Network.from_edges(sum(map(len, states)), np.concatenate(edges)), case.rule
    if rule is PI[1]:  # Φ scales every rate alike, so any that caps nothing will do
        rule = ng.ProportionalImitation(whole.n)
    return ratios(whole, np.concatenate(states), case.game, rule)


def main() -> None:
    ensembles = {name: [build(seed) for seed in range(REALIZATIONS)] for name, build in NETWORKS.items()}
    print("| game | rule | network | round |", " | ".join(COLUMNS), "|")
    print("|---" * (4 + len(COLUMNS)) + "|")
    for case, name, rounds in STATES:
        entries = (f"{ratio:.2f}" for ratio in measured(case, ensembles[name], rounds))
        print("|", " | ".join([case.game_name, case.rule_name, name, f"{rounds:,}", *entries]), "|", flush=True)


if __name__ == "__main__":
    main()
