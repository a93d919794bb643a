"""Playing a point's realizations."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from netgames.engine.measures import player_payoffs, unsatisfied_players
from netgames.engine.run import Frames
from netgames.engine.runs import Runs
from netgames.engine.sparse.batch import realize_batch
from netgames.engine.sparse.realize import realize
from netgames.errors import InputError
from netgames.model.games import Game
from netgames.networks.cache import NetworkCache
from netgames.networks.network import Network
from netgames.networks.structure import clustering
from netgames.results.records import Columns, Picture
from netgames.study.averages import Averages, Played
from netgames.study.failures import users_code
from netgames.study.players import share_out_of_range
from netgames.study.point import Part, Point, Stream
from netgames.study.threads import Watch, in_order
from netgames.study.values import digest

# Fixation is played in blocks inside the kernel. Changing either number changes the results of a seed.
_BLOCK, _MOST_PLAYERS_IN_BLOCKS = 1024, 2_000
# Revisions a player: a few mutants may hover for long before they are lost or take over, and that is no plateau.
_FIXATION_PATIENCE = 10_000


class Ensemble:
    def __init__(self, point: Point, cache: NetworkCache) -> None:
        self._point, self._cache, self._settings = point, cache, point.settings
        self._name = digest(point.topology.identity)
        self._counts = point.values.get("start.count") is not None
        if self._counts:
            patience = min(math.ceil(_FIXATION_PATIENCE / point.settings.pace), point.settings.max_rounds // 2)
            self._settings = replace(point.settings, min_rounds=max(point.settings.min_rounds, patience))

    def play(self, threads: int, on_played: Callable[[int], None]) -> Averages:
        point, averages = self._point, Averages()
        _ = point.game.made, point.rule.made, point.topology.sample  # once, and not by each thread
        step = _BLOCK if self._plays_in_blocks() else 1
        # The first is always played alone, since it is the one that is drawn.
        tasks = [range(1), *(range(first, point.realizations)[:step] for first in range(1, point.realizations, step))]

        def play(task: range, watch: Watch) -> Played:
            return self._block(task, watch) if step > 1 and task.start else self.realization(task.start, watch)

        for played in in_order(play, tasks, threads):
            averages.add(played)
            on_played(played.table["stop"].size)
        return averages

    def network(self, index: int) -> Network:
        topology = self._point.topology
        if not topology.is_generated:
            return topology.build(0)
        seed = self._point.network_seed(index)
        return self._cache.get(f"{self._name} {seed}", partial(topology.build, seed))

    def realization(self, index: int, watch: Watch) -> Played:
        point, network, game = self._point, self.network(index), self._point.game.made
        own: Columns = {}
        outside = 0.0
        if players := point.players:
            mean = point.game.spec[point.game.names[players.key]]
            own = {players.key: (values := players.draw(network, mean, point.rng(Stream.PLAYERS, index)))}
            game = point.game.remade(own)
            outside = share_out_of_range(values, mean, lambda value: point.game.remade({players.key: value}))
        actions, frozen = point.start.draw(network, game, point.rng(Stream.START, index))
        is_drawn = index == 0 and network.n <= point.topology.most_drawn
        frames: Frames | None = [] if is_drawn and point.animate else None
        rng = point.rng(Stream.PLAY, index)
        run = realize(network, game, point.rule.made, self._settings, actions, frozen, rng, watch=watch, frames=frames)

        picture = _picture(network, frames or [(run.rounds, run.state)]) if is_drawn else None
        unlisted = {"outside": outside, "clustering": clustering(network) if index == 0 else np.nan}
        return replace(self._played(Runs.of(run), network, game, frozen, own, unlisted), picture=picture)

    def _plays_in_blocks(self) -> bool:
        point, settings = self._point, self._settings
        is_simple = point.start.is_random and not (
            point.start.frozen or point.players or settings.kicks or settings.window
        )
        is_one_network = not point.topology.is_random
        return self._counts and is_simple and is_one_network and point.topology.n <= _MOST_PLAYERS_IN_BLOCKS

    def _block(self, indices: range, watch: Watch) -> Played:
        point, network, game = self._point, self.network(0), self._point.game.made
        order = point.rng(Stream.BLOCK_START, indices.start).random((len(indices), network.n)).argsort(axis=1)
        starts = (order < point.values["start.count"]).astype(np.uint8)
        rng = point.rng(Stream.BLOCK_PLAY, indices.start)
        runs = realize_batch(network, game, point.rule.made, self._settings, starts, None, rng, watch)
        return self._played(runs, network, game, None, {}, {"outside": 0, "clustering": np.nan})

    def _played(
        self,
        runs: Runs,
        network: Network,
        game: Game,
        frozen: np.ndarray | None,
        own: Columns,
        unlisted: dict[str, float],
    ) -> Played:
        table, states = dict(runs.columns), runs.states
        table |= _in_largest_component(runs, network, game, frozen) | {"drift": table.pop("drift")}
        users = {
            f"measure/{name}": np.array([measured(part, network, state) for state in states])
            for name, part in self._point.measures.items()
        }
        constants = {name: np.full(len(states), value, float) for name, value in (unlisted | _shape(network)).items()}
        return Played(
            table=table,
            measures=runs.measures | users,
            unlisted=constants | {f"{name}_last": values for name, values in runs.last.items()},
            series=runs.series,
            rho_k=runs.rho_k,
            players=self._by_player(network, game, states, own),
        )

    def _by_player(self, network: Network, game: Game, states: np.ndarray, own: Columns) -> Columns:
        if self._point.topology.is_generated:
            return {}
        distinct, counts = np.unique(states, axis=0, return_counts=True) if len(states) > 1 else (states, [1])
        payoff = sum(count * player_payoffs(network, game, row) for row, count in zip(distinct, counts, strict=True))
        return {"cooperation": states.sum(axis=0, dtype=float), "payoff": np.asarray(payoff)} | own


def _in_largest_component(runs: Runs, network: Network, game: Game, frozen: np.ndarray | None) -> Columns:
    """The share of its free players who cooperate, and whether all its players are satisfied."""
    giant, nash = network.largest_component, runs.columns["nash"].copy()
    if not giant.all():
        for row in np.flatnonzero((runs.columns["stop"] == "rest") & ~nash):
            nash[row] = not unsatisfied_players(network, game, runs.states[row])[giant].any()
    free = giant if frozen is None else giant & (frozen == 0)
    rho = np.count_nonzero(free & (runs.states == 1), axis=1) / max(np.count_nonzero(free), 1)
    return {"rho_giant": rho, "nash_giant": nash}


def measured(part: Part, network: Network, state: np.ndarray) -> float:
    """A user's measure of one final state. NaN stands for "does not apply"."""
    with users_code(part.label):
        value: Any = part.make(network, state.astype(np.int64))
    number = np.asarray(value)
    if number.ndim or number.dtype.kind not in "biuf" or np.isinf(number):
        shown = f"shape {number.shape}" if number.ndim else repr(value)
        raise InputError(f"{part.label} returned {shown}; return one finite number, or NaN where it does not apply")
    return float(number)


def _shape(network: Network) -> dict[str, Any]:
    return {
        "nodes": network.n,
        "edges": network.edge_count,
        "ends": network.indices.size,
        "isolated": network.degree_counts[0],
        "knn_slope": np.nan if network.knn_slope is None else network.knn_slope,
    }


def _picture(network: Network, frames: Frames) -> Picture:
    rounds, states = zip(*frames, strict=True)
    weights = None if network.weights is None else network.edge_weights()
    edges = network.edges().astype(np.int32)
    return Picture(edges, np.array(rounds), np.array(states, dtype=np.uint8), weights, network.directed)
