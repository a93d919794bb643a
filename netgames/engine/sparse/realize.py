"""One realization on the sparse kernels, with its kicks."""

from dataclasses import replace
from functools import partial

import numpy as np

from netgames.engine.payoffs import prepare
from netgames.engine.run import Frames, Run, Watch
from netgames.engine.settings import Settings, check_model
from netgames.engine.sparse.population import Population
from netgames.engine.sparse.summary import summarize
from netgames.engine.stops.stop import play_to_stop, stopper_for
from netgames.model.games import Game
from netgames.model.rules import Rule
from netgames.networks.network import Network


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
    populate = partial(Population, network, payoffs, rule, settings, frozen=frozen, rng=rng, watch=watch)
    population = populate(start.astype(np.uint8), frames=frames)
    run = summarize(population, play_to_stop(population, stopper_for(population, settings), population.play))
    if frames is not None:
        played = dict(frames)  # a window that comes to rest plays no further
        frames[:] = [*((now, played.get(now, run.state)) for now in run.t[:-1].tolist()), (run.rounds, run.state)]
    if not (run.nash and run.stop == "rest" and settings.kicks):
        return run
    movable = np.arange(network.n) if frozen is None else np.flatnonzero(frozen == 0)
    # Afresh, so that the kicks do not depend on how many idle rounds passed before the rest was noticed.
    population = populate(run.state.astype(np.uint8))
    if movable.size:
        _kick_about(population, settings, movable)
    equilibria = 1 + int(population.counters["equilibria"])
    rho_sum = run.rho_inf + int(population.counters["equilibria_cooperators"]) / network.n
    return replace(run, rho_nash=rho_sum / equilibria, equilibria=equilibria)


def _kick_about(population: Population, settings: Settings, movable: np.ndarray) -> None:
    counters = population.counters
    until = stopper_for(population, settings).next_look(0)  # up to which only a rest can end a kick
    while counters["equilibria"] < settings.kicks:
        population.kick(until, movable)
        play_to_stop(population, stopper_for(population, settings), population.play)
        if not population.at_rest or population.unsatisfied:
            return
        counters["equilibria"] += 1
        counters["equilibria_cooperators"] += counters["cooperators"]
