"""The extreme equilibria and the optimum: which method serves which game, and what its answer proves."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from netgames.analysis import cut
from netgames.analysis.annealing import anneal
from netgames.analysis.checks import check_game, check_network
from netgames.analysis.child import call_in_child
from netgames.analysis.components import Bounded, improve
from netgames.analysis.goals import BEST, FEWEST, MOST, OPTIMUM, WORST, Goal
from netgames.analysis.monotone import greatest_equilibrium, least_equilibrium
from netgames.analysis.pieces import NetworkGame
from netgames.analysis.progress import Progress, Watch
from netgames.arrays import BoolArray, IntArray
from netgames.engine.measures import player_payoffs, unsatisfied_players
from netgames.errors import InputError, check_number
from netgames.model.games import Game
from netgames.networks.network import Network
from netgames.seeds import Seed, as_seed


@dataclass(frozen=True, eq=False)
class Extreme:
    """The best state found for one question."""

    state: IntArray = field(repr=False)  # each player's action
    rho: float
    welfare: float  # the mean payoff
    proved: bool  # whether nothing better exists
    bound: float  # the true extreme lies between this and the ρ or welfare found


@dataclass(frozen=True, eq=False)
class Equilibria:
    """The pure equilibria with the fewest and most cooperators and the least and most welfare, or four times None."""

    fewest: Extreme | None
    most: Extreme | None
    worst: Extreme | None
    best: Extreme | None
    exists: bool | None  # None if none was found, but there may be one
    _find_optimum: Callable[[], Extreme] = field(repr=False)

    @cached_property
    def optimum(self) -> Extreme:
        """The state with the most welfare. It can take far longer than the rest, so it is found when first read."""
        return self._find_optimum()


def is_nash(network: Network, game: Game, state: ArrayLike) -> bool:
    """Whether nobody gains by switching. `state` has a 0 or 1 for each player; a Series or dict has them by name."""
    check_network(network)
    check_game(game)
    return not unsatisfied_players(network, game, _actions(network, state)).any()


def equilibria(
    network: Network, game: Game, *, effort: float = 1, seed: Seed = 0, watch: Watch | None = None
) -> Equilibria:
    """Find the extreme pure Nash equilibria of `game` on `network`, and its optimum.

    Args:
        effort: scales the work spent where no exact method is quick.
        seed: the same seed and effort give the same answer.
        watch: called often, with no arguments, in place of showing progress. It may raise to cancel.
    """
    check_network(network)
    check_game(game)
    effort, seed = check_number("effort", effort, at_least=0), as_seed(seed)
    model = NetworkGame.of(network, game)
    search = partial(_search, model, effort, seed, Progress(watch))

    bounds: dict[Goal, Bounded] = {}
    if model.has_complements:
        least, greatest = least_equilibrium(model), greatest_equilibrium(model)
        bounds = {FEWEST: Bounded(least, least.sum()), MOST: Bounded(greatest, -greatest.sum())}
    else:
        bounds[FEWEST] = search(FEWEST)
        if bounds[FEWEST].bound == np.inf:
            return Equilibria(None, None, None, None, False, partial(_optimum, model, effort, seed, watch, []))
        bounds[MOST] = search(MOST)
    twins = _goals_settled_by_rho(model)
    bounds |= {goal: search(goal) for goal in (WORST, BEST) if goal not in twins}

    # One search may come upon a better answer to another's question.
    states = [found.state for found in bounds.values() if not unsatisfied_players(network, game, found.state).any()]
    known = [_measure(model, state) for state in states]
    find_optimum = partial(_optimum, model, effort, seed, watch, known)
    if not known:
        return Equilibria(None, None, None, None, None, find_optimum)
    answers = {goal: _answer(model, goal, known, found.bound, found.tolerance) for goal, found in bounds.items()}
    for goal, (twin, welfare_per_rho) in twins.items():
        same = answers[twin]
        bound = same.welfare if same.proved else same.welfare + welfare_per_rho * (same.bound - same.rho)
        answers[goal] = Extreme(same.state, same.rho, same.welfare, same.proved, bound)
    return Equilibria(answers[FEWEST], answers[MOST], answers[WORST], answers[BEST], True, find_optimum)


def _search(model: NetworkGame, effort: float, seed: int, progress: Progress, goal: Goal) -> Bounded:
    progress.goal = goal.name
    state = anneal(model, goal, effort, np.random.default_rng(seed), progress)
    found = improve(model, goal, state, effort, progress)
    return found if model.is_exact else Bounded(found.state, -np.inf)


def _goals_settled_by_rho(model: NetworkGame) -> dict[Goal, tuple[Goal, float]]:
    """Where ρ ranks equilibria by welfare: the goal with the same answer, and the most that welfare rises with ρ."""
    if not model.is_exact:
        return {}
    if model.has_complements and model.best_payoff_rises:
        return {WORST: (FEWEST, np.inf), BEST: (MOST, np.inf)}
    # As in best-shot, a satisfied player may earn one payoff as a cooperator and another as a defector.
    pieces = model.pieces
    earned = [
        np.unique([ends[pieces.satisfied & (pieces.action == x)] for ends in (pieces.at_low, pieces.at_high)])
        for x in (0, 1)
    ]
    if earned[0].size != 1 or earned[1].size != 1:
        return {}
    rise = float(earned[1][0] - earned[0][0])
    return {WORST: (FEWEST, rise), BEST: (MOST, rise)} if rise > 0 else {WORST: (MOST, rise), BEST: (FEWEST, rise)}


def _optimum(model: NetworkGame, effort: float, seed: int, watch: Watch | None, known: list[Extreme]) -> Extreme:
    network, progress = model.network, Progress(watch)
    if model.is_exact and model.slopes is not None:
        progress.goal = OPTIMUM.name
        state = call_in_child(cut.best_state, *_quadratic_form(model), waiting=lambda: progress("cutting the network"))
        found = _measure(model, state)
        return _answer(model, OPTIMUM, [found, *known], -found.welfare * network.n, np.inf)
    state, bound, tolerance = _search(model, effort, seed, progress, OPTIMUM)
    states = [state, np.zeros(network.n, bool), np.ones(network.n, bool)]
    return _answer(model, OPTIMUM, [*(_measure(model, state) for state in states), *known], bound, tolerance)


def _quadratic_form(model: NetworkGame) -> tuple[np.ndarray, ...]:
    """A linear game's total payoff, as `cut.best_state` takes it."""
    network, pieces = model.network, model.pieces
    assert model.slopes is not None
    slopes, at_zero = model.slopes[pieces.kind_of], pieces.at_low[pieces.first[:-1]].reshape(-1, 2)[pieces.kind_of]
    watcher, watched = np.repeat(np.arange(network.n), network.degrees), network.indices.astype(np.int64)
    weights = 1.0 if network.weights is None else network.weights
    alone = at_zero[:, 1] - at_zero[:, 0] + np.bincount(watched, slopes[watcher, 0] * weights, network.n)
    return alone, np.column_stack([watcher, watched]), np.maximum(slopes[:, 1] - slopes[:, 0], 0)[watcher] * weights


def _measure(model: NetworkGame, state: BoolArray) -> Extreme:
    welfare = float(player_payoffs(model.network, model.game, state).mean())
    return Extreme(state.astype(np.int64), int(np.count_nonzero(state)) / state.size, welfare, False, np.nan)


def _answer(model: NetworkGame, goal: Goal, known: list[Extreme], bound: float, tolerance: float) -> Extreme:
    """The best of the known states, given a lower bound on the players' total cost."""
    n, sign = model.network.n, goal.per_cooperator + goal.per_payoff
    values = [found.rho if goal.per_cooperator else found.welfare for found in known]
    index = int(np.argmin(sign * np.array(values)))
    bound = bound if model.is_exact else -np.inf
    if goal.per_cooperator:
        bound = max(bound, min(sign * n, 0))
    best, proved = known[index], bool(sign * values[index] <= (bound + tolerance) / n)
    return Extreme(best.state, best.rho, best.welfare, proved, values[index] if proved else float(sign * bound / n))


def _actions(network: Network, state: Any) -> np.ndarray:
    if hasattr(state, "keys"):
        names = [str(name) for name in (range(network.n) if network.names is None else network.names)]
        by_name = {str(name): action for name, action in state.items()}
        if len(state) != network.n or len(by_name) != network.n or by_name.keys() != set(names):
            raise InputError(
                f"state must name each of the {network.n} players once, as the network does ({names[0]!r} and so on); "
                "relabel it, or pass an array in the players' order"
            )
        state = [by_name[name] for name in names]
    actions = np.asarray(state)
    if actions.shape != (network.n,) or actions.dtype.kind not in "biuf" or not np.isin(actions, (0, 1)).all():
        raise InputError(f"state must hold a 0 or 1 for each of the {network.n} players; it has shape {actions.shape}")
    return actions
