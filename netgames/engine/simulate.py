"""One realization, from its start to its stop."""

from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from netgames.engine.payoffs import prepare
from netgames.engine.population import Population
from netgames.engine.run import Run
from netgames.engine.settings import Settings, check_model, inapplicable
from netgames.engine.starts import random_start
from netgames.engine.stopping import Frames, Watch, first_check, play_to_stop
from netgames.engine.summary import summarize
from netgames.errors import InputError, ParameterError
from netgames.model.games import Game
from netgames.model.rules import Rule
from netgames.networks.network import Network
from netgames.seeds import Seed, as_seed

__all__ = ["Frames", "Watch", "realize", "simulate"]


def simulate(
    network: Network,
    game: Game,
    rule: Rule,
    *,
    q: float | None = None,
    rho0: float = 0.5,
    seed: Seed = 0,
    max_rounds: int = 1_000_000,
    min_rounds: int = 0,
    detect_plateau: bool = True,
    kicks: int = 0,
    epsilon: float = 0.0,
    start: ArrayLike | None = None,
    frozen: ArrayLike | None = None,
    update: Literal["sync", "async"] = "sync",
    burn_in: int = 0,
    window: int | None = None,
) -> Run:
    """Play `game` on `network` under `rule`, once.

    Args:
        q: each player's chance to revise in a synchronous round; 0.1 by default.
        rho0: the share of players, drawn at random, who cooperate at the start.
        seed: the same seed gives the same run; give each realization its own.
        max_rounds: where to give up.
        min_rounds: no plateau is declared before this round.
        detect_plateau: whether to stop once ρ no longer drifts.
        kicks: how many times to flip a random player at a Nash equilibrium and go on, for `rho_nash`.
        epsilon: how often a reviser errs, and does the opposite of what its rule says.
        start: n actions (0 or 1) to start from, in place of `rho0`.
        frozen: n flags, true for the players who never change.
        update: "async" makes a round n revisions of one random player at a time.
        burn_in: the rounds to play before the `window`.
        window: the rounds to average over, in place of any other stop.
    """
    if not isinstance(network, Network):
        raise InputError(
            f"network is a {type(network).__name__}; convert it with Network.from_networkx, from_igraph, "
            "from_scipy or from_edges"
        )
    pace = Settings.q if q is None else q
    settings = Settings(pace, epsilon, max_rounds, min_rounds, detect_plateau, kicks, update, burn_in, window)
    for key, reason in inapplicable(settings, rule).items():
        if getattr(settings, key) != getattr(Settings, key) or (key == "q" and q is not None):
            raise ParameterError(key, getattr(settings, key), reason)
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
    payoffs = prepare(network, game, rule, settings.epsilon)
    populate = partial(Population, network, payoffs, rule, settings, frozen=frozen, rng=rng)
    population = populate(start.astype(np.uint8))
    run = summarize(population, play_to_stop(population, settings, watch, frames))
    if frames is not None:
        played = dict(frames)  # a window that comes to rest plays no further
        frames[:] = [*((now, played.get(now, run.state)) for now in run.t[:-1].tolist()), (run.rounds, run.state)]
    if not (run.nash and run.stop == "rest" and settings.kicks):
        return run
    movable = np.arange(network.n) if frozen is None else np.flatnonzero(frozen == 0)
    # Afresh, so that the kicks do not depend on how many idle rounds passed before the rest was noticed.
    population = populate(run.state.astype(np.uint8))
    if movable.size:
        _kick_about(population, settings, movable, watch)
    equilibria = 1 + int(population.tally["equilibria"])
    rho_sum = run.rho_inf + int(population.tally["equilibria_cooperators"]) / network.n
    return replace(run, rho_nash=rho_sum / equilibria, equilibria=equilibria)


def _kick_about(population: Population, settings: Settings, movable: np.ndarray, watch: Watch | None) -> None:
    tally = population.tally
    until = first_check(population, settings)
    while tally["equilibria"] < settings.kicks:
        population.kick(until, movable, settings.kicks)
        if not play_to_stop(population, settings, watch).at_rest or tally["unsatisfied"]:
            return
        tally["equilibria"] += 1
        tally["equilibria_cooperators"] += tally["cooperators"]


def _flags(key: str, values: ArrayLike, n: int) -> np.ndarray:
    array = np.asarray(values)
    if array.shape != (n,) or array.dtype.kind not in "biuf" or not ((array == 0) | (array == 1)).all():
        raise InputError(f"{key} must hold a 0 or 1 for each of the {n} players; it has shape {array.shape}")
    return array
