"""One realization on the sparse kernels, with its kicks."""

from dataclasses import replace
from functools import partial

import numpy as np

from netgames.engine.payoffs import prepare
from netgames.engine.realization import Realization
from netgames.engine.run import Run, Watch
from netgames.engine.settings import Settings
from netgames.engine.sparse.population import Population
from netgames.engine.stops.sampling import Sampling
from netgames.engine.stops.stop import play_to_stop, stopper_for
from netgames.engine.summary import summarize
from netgames.networks.network import Network


def realize_sparsely(network: Network, realization: Realization, rng: np.random.Generator, watch: Watch | None) -> Run:
    rule, settings, frozen = realization.rule, realization.settings, realization.frozen
    payoffs = prepare(network, realization.game, rule, settings.epsilon)
    populate = partial(Population, network, payoffs, rule, settings, frozen=frozen, rng=rng, watch=watch)
    population = populate(realization.start.astype(np.uint8))
    stopper = Sampling(stopper_for(population, settings), realization.samplers)
    run = summarize(network, realization, population, play_to_stop(population, stopper, population.play))
    if not (run.nash and run.stop == "rest" and settings.kicks):
        return run
    movable = np.arange(network.n) if frozen is None else np.flatnonzero(frozen == 0)
    # Afresh, so that the kicks do not depend on how many idle rounds passed before the rest was noticed.
    population = populate(run.state.astype(np.uint8))
    if movable.size:
        _kick_about(population, settings, movable)
    equilibria = 1 + int(population.counters["equilibria"])
    rho_sum = run.rho[-1] + int(population.counters["equilibria_cooperators"]) / network.n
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
