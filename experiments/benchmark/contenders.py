"""One piece of work, and each simulator's way of doing it. Only netgames' own set-up is inside its time."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

import netgames as ng
from experiments.benchmark import plain
from experiments.benchmark.processes import scratch, worker
from experiments.benchmark.timing import Contender, timed

Q = 0.1
NO_GRAPH_TOOL = "graph-tool is not installed; GRAPH_TOOL_PYTHON can name a Python that has it"


def equal_shares(n: int, actions: int = 2) -> np.ndarray:
    return (actions - 1 - np.random.default_rng(0).permutation(n) * actions // n).astype(np.uint8)


def lattice_payoffs(game: ng.MatrixGame) -> np.ndarray:
    """By x and s, for four neighbours."""
    x, s = np.mgrid[:2, :5]
    return game.payoff(x, s, np.full_like(s, 4))


@dataclass(frozen=True)
class Work:
    network: ng.Network
    game: ng.BestShot | ng.Coordination | ng.ThresholdGame
    rule: ng.BestResponse | ng.Logit | ng.ProportionalImitation
    rounds: int

    @cached_property
    def start(self) -> np.ndarray:
        return equal_shares(self.network.n)

    def simulate(self, rounds: int) -> ng.Run:
        return ng.simulate(
            self.network, self.game, self.rule, q=Q, start=self.start, max_rounds=rounds, detect_plateau=False
        )


def netgames_contender(work: Work) -> Contender:
    work.simulate(1)  # loads the kernels
    return timed(lambda: work.simulate(work.rounds).rho_inf)


def plain_contender(work: Work) -> Contender:
    x, s = np.mgrid[:2, : work.network.degrees.max() + 1]
    payoff = work.game.payoff(x, s, s)
    if isinstance(work.rule, ng.Logit):
        rule, scale = plain.LOGIT, float(work.rule.temperature)
    else:
        rule = plain.BEST_RESPONSE if isinstance(work.rule, ng.BestResponse) else plain.IMITATION
        scale = float(np.ptp(payoff))
    play = partial(plain.play_plainly, work.network.indptr, work.network.indices, work.start, payoff, rule, scale, Q)
    play(1, 0)
    return timed(partial(play, work.rounds, 0))


@cache
def graph_tool_python() -> str | None:
    """graph-tool is not on PyPI, so it usually lives under another Python."""
    for python in filter(None, (os.environ.get("GRAPH_TOOL_PYTHON"), sys.executable, "/usr/bin/python3")):
        probe = [python, "-c", "import graph_tool"]
        if Path(python).exists() and subprocess.run(probe, capture_output=True).returncode == 0:
            return python
    return None


@contextmanager
def graph_tool(model: str, modes: list[str], **arrays: Any) -> Iterator[dict[str, Contender]]:
    """A contender for each mode, or none if it is not installed. Its worker names the models and their arrays."""
    python = graph_tool_python()
    if python is None:
        yield {}
        return
    with scratch() as folder, worker("in_graph_tool.py", python) as contender_for:
        np.savez(folder / "work.npz", **arrays)
        request = {"model": model, "path": str(folder / "work.npz")}
        contender_for(request | {"mode": "load"})()  # so that it has started before anyone else is timed
        yield {f"graph-tool {mode}": contender_for(request | {"mode": mode}) for mode in modes}


def graph_tool_contenders(work: Work) -> AbstractContextManager[dict[str, Contender]]:
    """Its modes that reach the same state, each with as many revisions."""
    # It sets x = [weight·s > threshold·k]. All at once, best-shot players oscillate and never settle.
    if isinstance(work.game, ng.Coordination):
        weight, threshold, modes = 1.0, work.game.c / work.game.alpha, ["sync", "async"]
    elif isinstance(work.game, ng.ThresholdGame):
        weight, threshold, modes = 1.0, work.game.threshold * work.network.strengths, ["sync", "async"]
    else:
        weight, threshold, modes = -1.0, -0.5, ["async"]
    return graph_tool(
        "threshold",
        modes,
        edges=work.network.edges(),
        start=work.start,
        rounds=round(Q * work.rounds),
        weights=weight * work.network.edge_weights(),
        relative_threshold=threshold / np.maximum(work.network.degrees, 1),
    )


def quantecon_contender(work: Work, game: ng.Coordination) -> Contender:
    """Its simultaneous mode, which is by far its faster one."""
    from quantecon.game_theory import LocalInteraction, Player
    from scipy.sparse import csr_array

    network = work.network
    adjacency = csr_array((np.ones(network.indices.size), network.indices, network.indptr), (network.n, network.n))
    model = LocalInteraction(np.zeros((2, 2)), adjacency)
    # Its payoffs are per neighbour, so each player pays c/k to each.
    costs = {k: game.c / max(k, 1) for k in np.unique(network.degrees)}
    players = {k: Player([[0, 0], [-cost, game.alpha - cost]]) for k, cost in costs.items()}
    model.players = [players[k] for k in network.degrees]
    start, sweeps = tuple(work.start.tolist()), round(Q * work.rounds)
    return timed(lambda: float(np.mean(model.play("simultaneous", actions=start, num_reps=sweeps))))
