"""One realization, from its start to its stop."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from netgames.engine.grid import GRID
from netgames.engine.population import Population, Sums
from netgames.engine.run import Run, Stop
from netgames.engine.settings import Settings, check_model
from netgames.engine.starts import random_start
from netgames.engine.stopping import stop_test
from netgames.engine.summary import summarize
from netgames.errors import InputError
from netgames.model.games import Game
from netgames.model.rules import Rule
from netgames.model.tables import tabulate
from netgames.networks.network import Network
from netgames.seeds import Seed, as_seed

Watch = Callable[[int], None]
Frames = list[tuple[int, np.ndarray]]


def simulate(
    network: Network,
    game: Game,
    rule: Rule,
    *,
    q: float = 0.1,
    rho0: float = 0.5,
    seed: Seed = 0,
    max_rounds: int = 1_000_000,
    min_rounds: int = 0,
    detect_plateau: bool = True,
    kicks: int = 0,
    epsilon: float = 0.0,
    start: ArrayLike | None = None,
    frozen: ArrayLike | None = None,
) -> Run:
    """Play `game` on `network` under `rule`, once.

    Args:
        q: each player's chance to revise in a round.
        rho0: the share of players, drawn at random, who cooperate at the start.
        seed: the same seed gives the same run; give each realization its own.
        max_rounds: where to give up.
        min_rounds: no plateau is declared before this round.
        detect_plateau: whether to stop once ρ no longer drifts.
        kicks: how many times to flip a random player at a Nash equilibrium and go on, for `rho_nash`.
        epsilon: how often a reviser errs, and does the opposite of what its rule says.
        start: n actions (0 or 1) to start from, in place of `rho0`.
        frozen: n flags, true for the players who never change.
    """
    if not isinstance(network, Network):
        raise InputError(
            f"network is a {type(network).__name__}; convert it with Network.from_networkx, from_igraph, "
            "from_scipy or from_edges"
        )
    settings = Settings(q, epsilon, max_rounds, min_rounds, detect_plateau, kicks)
    rng = np.random.default_rng(as_seed(seed))
    actions = random_start(network.n, rho0, rng) if start is None else _flags("start", start, network.n)
    held = None if frozen is None else _flags("frozen", frozen, network.n)
    return realize(network, game, rule, settings, actions, held, rng)


def realize(
    network: Network,
    game: Game,
    rule: Rule,
    settings: Settings,
    start: np.ndarray,
    frozen: np.ndarray | None,
    rng: np.random.Generator,
    *,
    watch: Watch | None = None,
    frames: Frames | None = None,
) -> Run:
    """`watch(round)` is called often and may raise to cancel. `frames` collects the state at each round of `t`."""
    check_model(game, rule, settings)
    if not network.is_plain:
        raise InputError("weights and directions cannot be played yet; pass network.plain()")
    tables = tabulate(game, rule, np.flatnonzero(network.degree_counts), settings.epsilon)
    frozen = None if frozen is None else frozen.astype(bool)
    populate = partial(Population, network, tables, rule, settings, frozen=frozen, rng=rng)
    population = populate(start.astype(np.uint8))
    stop, window = _play_to_stop(population, settings, watch, frames)
    run = summarize(network, population, stop, window)
    if frames is not None:
        frames[:] = [*(frame for frame in frames if frame[0] < run.rounds), (run.rounds, run.state)]
    if not (run.nash and settings.kicks):
        return run
    movable = np.arange(network.n) if frozen is None else np.flatnonzero(~frozen)
    # Afresh, so that the kicks do not depend on how many idle rounds passed before the rest was noticed.
    population = populate(run.state.astype(np.uint8))
    if movable.size:
        _kick_about(population, settings, movable, watch)
    equilibria = 1 + int(population.tally["equilibria"])
    rho_sum = run.rho_inf + int(population.tally["equilibria_cooperators"]) / network.n
    return replace(run, rho_nash=rho_sum / equilibria, equilibria=equilibria)


def _play_to_stop(
    population: Population, settings: Settings, watch: Watch | None, frames: Frames | None = None
) -> tuple[Stop, Sums | None]:
    test = stop_test(population.tables, settings)
    while True:
        now = population.round
        check = test.next_check(now)
        until = min(check, settings.max_rounds)
        if frames is not None:
            frames.append((now, population.state()))
            until = min(until, int(GRID[np.searchsorted(GRID, now, side="right")]))
        if population.play(until, watch):
            return "rest", None
        if until == check and (window := test.check(population)):
            return test.stop, window
        if until == settings.max_rounds:
            return "max_rounds", None


def _kick_about(population: Population, settings: Settings, movable: np.ndarray, watch: Watch | None) -> None:
    tally = population.tally
    first_check = min(stop_test(population.tables, settings).next_check(0), settings.max_rounds)
    while tally["equilibria"] < settings.kicks:
        population.kick(first_check, movable, settings.kicks)
        stop, _ = _play_to_stop(population, settings, watch)
        if stop != "rest" or tally["unsatisfied"]:
            return
        tally["equilibria"] += 1
        tally["equilibria_cooperators"] += tally["cooperators"]


def _flags(key: str, values: ArrayLike, n: int) -> np.ndarray:
    array = np.asarray(values)
    if array.shape != (n,) or array.dtype.kind not in "biuf" or not ((array == 0) | (array == 1)).all():
        raise InputError(f"{key} must hold a 0 or 1 for each of the {n} players; it has shape {array.shape}")
    return array
