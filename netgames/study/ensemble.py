"""Playing a point's realizations."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from netgames.engine.grid import GRID
from netgames.engine.many import realize_many
from netgames.engine.measures import player_payoffs, unsatisfied_players
from netgames.engine.simulate import Frames, realize
from netgames.errors import InputError
from netgames.model.games import Game
from netgames.networks.cache import NetworkCache
from netgames.networks.network import Network
from netgames.networks.structure import clustering
from netgames.results.records import Columns, Picture
from netgames.study.averages import Averages, Played, Sums, over_grid
from netgames.study.failures import users_code
from netgames.study.players import share_out_of_range
from netgames.study.point import Part, Point, Stream
from netgames.study.threads import Watch, in_order
from netgames.study.values import digest

# Fixation is played in blocks inside the kernel. Changing either number changes the results of a seed.
_BLOCK, _MOST_PLAYERS_IN_BLOCKS = 1024, 2_000
# Revisions a player: a few mutants may hover for long before they are lost or take over, and that is no plateau.
_FIXATION_PATIENCE = 10_000
_FINALS = ("rho_inf", "theta_inf", "u_inf", "welfare")
_ALL_ROUNDS = slice(GRID.size)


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

        row = {"stop": run.stop, "rounds": run.rounds, "window": run.window or (None, None), "nash": run.nash}
        row |= {name: getattr(run, name) for name in (*_FINALS, "rho_nash", "equilibria", "drift")}
        kinds = {"stop": object, "rounds": int, "nash": bool, "equilibria": int}
        columns: Columns = {name: np.array([value], kinds.get(name, float)) for name, value in row.items()}
        unlisted = {"rho_last": run.rho[-1], "u_last": run.u[-1], "outside": outside}
        unlisted |= _shape(network) | {"clustering": clustering(network) if index == 0 else np.nan}
        return Played(
            table=self._table(columns, network, game, run.state[None]),
            unlisted={name: np.array([value], float) for name, value in unlisted.items()},
            rho=Sums(_ALL_ROUNDS, over_grid(run.t, run.rho, run.rho_inf)),
            u=Sums(_ALL_ROUNDS, over_grid(run.t, run.u, run.u_inf)),
            rho_k=Sums(run.k, run.rho_k, weight=run.k_count),
            players=self._by_player(network, game, run.state[None], own),
            picture=_picture(network, frames or [(run.rounds, run.state)]) if is_drawn else None,
        )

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
        runs = realize_many(network, game, point.rule.made, self._settings, starts, None, rng, watch)

        columns = {name: getattr(runs, name) for name in ("stop", "rounds", "window", "nash", *_FINALS, "drift")}
        columns |= {"rho_nash": np.where(runs.nash, runs.rho_inf, np.nan), "equilibria": runs.nash.astype(int)}
        unlisted = {"rho_last": runs.last[:, 0], "u_last": runs.last[:, 1], "outside": 0, "clustering": np.nan}
        unlisted |= _shape(network)

        return Played(
            table=self._table(columns, network, game, runs.states),
            unlisted={name: np.full(len(indices), value, float) for name, value in unlisted.items()},
            rho=Sums(_ALL_ROUNDS, runs.on_grid[:, 0], runs.on_grid[:, 1], samples=len(indices)),
            u=Sums(_ALL_ROUNDS, runs.on_grid[:, 2], runs.on_grid[:, 3], samples=len(indices)),
            rho_k=Sums(runs.k, runs.by_degree[:, 0], runs.by_degree[:, 1], runs.k_count, len(indices)),
            players=self._by_player(network, game, runs.states, {}),
        )

    def _table(self, columns: Columns, network: Network, game: Game, states: np.ndarray) -> Columns:
        """The columns of realizations.csv. `states` has a row for each realization."""
        giant, nash_giant = network.largest_component, columns["nash"].copy()
        if not giant.all():
            for row in np.flatnonzero((columns["stop"] == "rest") & ~nash_giant):
                nash_giant[row] = not unsatisfied_players(network, game, states[row])[giant].any()
        table = {name: columns[name] for name in ("stop", "rounds")}
        table |= {"window_start": columns["window"][:, 0], "window_end": columns["window"][:, 1]}
        table |= {name: columns[name] for name in (*_FINALS, "nash", "rho_nash", "equilibria")}
        table["rho_giant"] = np.count_nonzero(giant & (states == 1), axis=1) / np.count_nonzero(giant)
        table |= {"nash_giant": nash_giant, "drift": columns["drift"]}
        for name, part in self._point.measures.items():
            table[f"measure/{name}"] = np.array([measured(part, network, state) for state in states])
        return table

    def _by_player(self, network: Network, game: Game, states: np.ndarray, own: Columns) -> Columns:
        if self._point.topology.is_generated:
            return {}
        distinct, counts = np.unique(states, axis=0, return_counts=True) if len(states) > 1 else (states, [1])
        payoff = sum(count * player_payoffs(network, game, row) for row, count in zip(distinct, counts, strict=True))
        return {"cooperation": states.sum(axis=0, dtype=float), "payoff": np.asarray(payoff)} | own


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
