"""Players who learn from their own payoffs."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import netgames as ng
from experiments.classics.checks import Check
from experiments.classics.plots import dots, panels
from experiments.classics.row import Sweep
from experiments.common.verdict import Estimate

PAYOFFS: dict[str, Any] = {"R": 3, "S": 0, "T": 5, "P": 1}
ASPIRATIONS, SENSITIVITY, EPSILON, ROUNDS, PLAYERS = [0.25, 0.5, 0.75], 0.4, 0.2, 25, 100
BATCHES = 20  # of lattices, whose scatter gives the errors


def ezaki(canvas: Figure, sweep: Sweep = ng.sweep, full: bool = False) -> Iterator[Check]:
    """Ezaki and others 2016

    Reinforcement learners with an aspiration between 0 and 1 look like moody conditional cooperators. After cooperating
    they do so more, the more neighbours did, and after defecting they do not.

    A line is fitted to a player's next action against the share of its neighbours who cooperated. At sensitivity 0.4
    and each of three aspirations, its slope is clearly positive after cooperating, and is not so after defecting."""
    lattices = 2000 if full else 200
    keys = {"game": "matrix", "game.average": True} | {f"game.{name}": payoff for name, payoff in PAYOFFS.items()}
    keys |= {"dynamics": "reinforcement", "dynamics.aspiration": ASPIRATIONS, "dynamics.sensitivity": SENSITIVITY}
    keys |= {"dynamics.epsilon": EPSILON, "topology": "lattice", "topology.n": PLAYERS, "q": 1}
    points = sweep(keys, burn_in=0, window=ROUNDS, realizations=lattices // 10).points
    titles = ["All players", "After defecting", "After cooperating"]
    course, *after = panels(canvas, "share of neighbours who cooperated", "chance of cooperating", *titles)
    course.set_xlabel("round")
    slopes: tuple[list[Estimate], list[Estimate]] = [], []
    for aspiration, point in zip(ASPIRATIONS, points, strict=True):
        label, series = f"A = {aspiration}", point.trajectory
        dots(course, series["round"], series["rho"], series["rho_sem"], label, "-")
        actions = history(aspiration, lattices)
        for action in (0, 1):
            batches, seen = _responses(actions, action), np.arange(5) / 4
            chances = [[then[share == each].mean() for each in seen] for share, then in batches]
            dots(after[action], seen, *_mean_and_error(chances), label, "-")
            slopes[action].append(Estimate(*_mean_and_error([np.polyfit(*batch, 1)[0] for batch in batches])))
    for axes in (course, *after):
        axes.set_ylim(0, 1)
    defected, cooperated = ("; ".join(map(str, each)) for each in slopes)
    yield Check("slope after cooperating", "positive", cooperated, all(slope.sign > 0 for slope in slopes[1]))
    yield Check("slope after defecting", "not positive", defected, all(slope.sign <= 0 for slope in slopes[0]))


def history(aspiration: float, lattices: int) -> np.ndarray:
    """The actions by round, lattice and player. The lattices are the components of one network.

    A run keeps only its last state, so the same seed is played up to each round in turn."""
    edges = ng.lattice(PLAYERS).edges() + PLAYERS * np.arange(lattices)[:, None, None]
    network = ng.Network.from_edges(PLAYERS * lattices, edges.reshape(-1, 2))
    game, rule = ng.MatrixGame(**PAYOFFS, average=True), ng.Reinforcement(aspiration, SENSITIVITY)
    runs = (ng.simulate(network, game, rule, q=1, epsilon=EPSILON, max_rounds=t, min_rounds=t) for t in range(ROUNDS))
    return np.array([run.state for run in runs], np.int8).reshape(ROUNDS, lattices, PLAYERS)


def _responses(actions: np.ndarray, action: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """By batch, whenever a player took the action: the share of cooperating neighbours, and its next action."""
    share = actions[..., ng.lattice(PLAYERS).indices.reshape(PLAYERS, 4)].mean(axis=-1)
    batches = (np.split(each, BATCHES, axis=1) for each in (actions[:-1] == action, share[:-1], actions[1:]))
    return [(seen[took], then[took]) for took, seen, then in zip(*batches, strict=True)]


def _mean_and_error(by_batch: list[Any]) -> tuple[Any, Any]:
    return np.mean(by_batch, axis=0), np.std(by_batch, axis=0, ddof=1) / np.sqrt(BATCHES)
