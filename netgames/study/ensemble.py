"""One point's realizations: what each one plays, and what is kept of it."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from netgames.engine.measures import player_payoffs, unsatisfied_players
from netgames.engine.realization import Minority, Realization
from netgames.engine.record_times import RECORD_TIMES
from netgames.engine.run import Run
from netgames.engine.runs import Runs
from netgames.engine.sparse.batch import realize_batch
from netgames.engine.starts import chosen_players
from netgames.engine.stops.sampling import Sampler
from netgames.errors import InputError
from netgames.networks.network import Network
from netgames.networks.structure import clustering
from netgames.results.outcomes import SURVIVAL_SHARE
from netgames.results.records import Columns, Picture
from netgames.study.averages import Played
from netgames.study.failures import users_code
from netgames.study.point import Part, Point, Stream
from netgames.study.starts import Opening
from netgames.study.threads import Watch

# Fixation is played in blocks inside the kernel. Changing either number changes the results of a seed.
_BLOCK, _MOST_PLAYERS_IN_BLOCKS = 1024, 2_000
# Revisions a player: a few mutants may hover for long before they are lost or take over, and that is no plateau.
_FIXATION_PATIENCE = 10_000
_FROM_RHO = ("rho_inf", "theta_inf", "rho_nash", "rho_giant")


@dataclass(eq=False)
class Prepared:
    """A realization, with what its samplers collect as it is played."""

    realization: Realization
    opening: Opening
    own: Columns = field(default_factory=dict)  # the players' values of `players.key`
    frames: dict[int, np.ndarray] = field(default_factory=dict)
    samples: list[dict[str, float]] = field(default_factory=list)  # of the user's measures


class Ensemble:
    def __init__(self, point: Point) -> None:
        self.point, self._settings = point, point.settings
        counts = point.values.get("start.count") is not None
        shares = point.values.get("start.shares") or ()
        if counts or any(round(share * point.topology.n) == 1 for share in shares):
            patience = min(math.ceil(_FIXATION_PATIENCE / point.settings.pace), point.settings.max_rounds // 2)
            self._settings = replace(point.settings, min_rounds=max(point.settings.min_rounds, patience))
        is_simple = not (point.start.frozen or point.players or point.settings.kicks or point.settings.window)
        is_small = not point.topology.is_random and point.topology.n <= _MOST_PLAYERS_IN_BLOCKS
        is_sparse = not (point.plays_in_lanes or point.ramp)
        self.step = _BLOCK if counts and point.start.is_random and is_simple and is_small and is_sparse else 1

    def prepare(
        self, index: int, network: Network, watch: Watch, before: tuple[Prepared, Run] | None = None
    ) -> Prepared:
        """On a ramp, it goes on from the realization `before`."""
        point, settings, own = self.point, self._settings, self.point.players_values(network, index)
        game, rule, other_rule = point.models(own)
        if before:
            opening, memories = replace(before[0].opening, actions=before[1].state), before[1].memories
        else:
            opening, memories = point.start.draw(network, game, point.rng(Stream.START, index), watch), ()
        minority = None
        if others := point.minority:
            members = chosen_players(network, others.share, others.choose, point.rng(Stream.MINORITY, index))
            minority = Minority(other_rule, others.epsilon, members)
        samplers: list[Sampler] = []
        realization = Realization(game, rule, settings, opening.actions, opening.frozen, minority, memories, samplers)
        prepared = Prepared(realization, opening, own)
        if point.animate and index == 0:
            samplers.append(Sampler(RECORD_TIMES, prepared.frames.__setitem__))
        if every := point.sample_every:
            rounds = range(settings.burn_in + every, settings.last_round + 1, every)
            samplers.append(Sampler(rounds, lambda _, state: prepared.samples.append(self._measured(network, state))))
        return prepared

    def played(self, index: int, network: Network, prepared: Prepared, run: Run) -> Played:
        point, picture = self.point, None
        if index == 0 and network.n <= point.topology.most_drawn:
            frames = {now: state for now, state in prepared.frames.items() if now < run.rounds} | {
                run.rounds: run.state
            }
            picture = picture_of(
                network, np.array(list(frames)), np.array(list(frames.values())), prepared.opening.seeds
            )
        unlisted = {
            "outside": point.share_outside(prepared.own),
            "clustering": _clustering(network) if index == 0 else np.nan,
        }
        return replace(self._cut_down(Runs.of(run), network, prepared, unlisted), picture=picture)

    def block(self, indices: range, network: Network, watch: Watch) -> Played:
        point, (game, rule, _) = self.point, self.point.models({})
        order = point.rng(Stream.BLOCK_START, indices.start).random((len(indices), network.n)).argsort(axis=1)
        starts = (order < point.values["start.count"]).astype(np.uint8)
        rng = point.rng(Stream.BLOCK_PLAY, indices.start)
        runs = realize_batch(network, game, rule, self._settings, starts, None, rng, watch)
        prepared = Prepared(Realization(game, rule, self._settings, starts[0]), Opening(starts[0]))
        return self._cut_down(runs, network, prepared, {"outside": 0, "clustering": np.nan})

    def _cut_down(self, runs: Runs, network: Network, prepared: Prepared, unlisted: dict[str, float]) -> Played:
        point, table, rows = self.point, dict(runs.columns), len(runs.states)
        table |= self._survival(runs, network, prepared.realization) | {"drift": table.pop("drift")}
        if not point.actions.cooperative:
            table = {name: column for name, column in table.items() if name not in _FROM_RHO}
        measures = runs.measures | {name: np.full(rows, value) for name, value in prepared.opening.measures.items()}
        if point.measures:
            samples = (
                [prepared.samples] if prepared.samples else [[self._measured(network, row)] for row in runs.states]
            )
            measures |= {name: np.array([_mean_of(name, row) for row in samples]) for name in samples[0][0]}
        constants = {name: np.full(rows, value, float) for name, value in (unlisted | _shape(network)).items()}
        return Played(
            table=table,
            measures=measures,
            unlisted=constants | {f"last {name}": values for name, values in runs.last.items()},
            series=runs.series,
            rho_k=runs.rho_k,
            players={} if point.topology.is_generated else self._by_player(network, prepared, runs.states),
        )

    def _survival(self, runs: Runs, network: Network, realization: Realization) -> Columns:
        """It counts the free players: for cooperation, those of the largest component at the stop."""
        actions, level, giant = self.point.actions, self.point.survival_level, network.largest_component
        is_free = np.ones(network.n, bool) if realization.frozen is None else realization.frozen == 0
        nash, counted = runs.columns["nash"].copy(), giant & is_free
        if not giant.all():
            for row in np.flatnonzero((runs.columns["stop"] == "rest") & ~nash):
                nash[row] = not unsatisfied_players(network, realization.game, runs.states[row])[giant].any()
        rho = np.count_nonzero(counted & actions.cooperates(runs.states), axis=1) / max(np.count_nonzero(counted), 1)
        columns: Columns = {"rho_giant": rho, "nash_giant": nash}
        if actions.cooperative and level != SURVIVAL_SHARE:
            columns["survived"] = rho > level
        frozen = np.bincount(realization.start[~is_free], minlength=actions.count)
        for name, held in zip(actions.names, frozen, strict=False):
            players = np.round(runs.measures[f"share/{name}"] * network.n - held, 6)
            columns[f"survived/{name}"] = players > level * (network.n - frozen.sum())
        return columns

    def _by_player(self, network: Network, prepared: Prepared, states: np.ndarray) -> Columns:
        game, actions = prepared.realization.game, self.point.actions
        distinct, counts = np.unique(states, axis=0, return_counts=True) if len(states) > 1 else (states, [1])
        payoff = sum(count * player_payoffs(network, game, row) for row, count in zip(distinct, counts, strict=True))
        plays = {f"share/{name}": states == action for action, name in enumerate(actions.names)} or {
            "cooperation": states
        }
        columns = {name: flags.sum(axis=0, dtype=float) for name, flags in plays.items()} | {
            "payoff": np.asarray(payoff)
        }
        if (seeds := prepared.opening.seeds) is not None:
            columns["seed"] = np.bincount(seeds, minlength=network.n) * 1.0
        return columns | prepared.own

    def _measured(self, network: Network, state: np.ndarray) -> dict[str, float]:
        return {f"measure/{name}": measured(part, network, state) for name, part in self.point.measures.items()}


def measured(part: Part, network: Network, state: np.ndarray) -> float:
    """A user's measure of one state. NaN stands for "does not apply"."""
    with users_code(part.label):
        value: Any = part.make(network, state.astype(np.int64))
    number = np.asarray(value)
    if number.ndim or number.dtype.kind not in "biuf" or np.isinf(number):
        shown = f"shape {number.shape}" if number.ndim else repr(value)
        raise InputError(f"{part.label} returned {shown}; return one finite number, or NaN where it does not apply")
    return float(number)


def picture_of(network: Network, rounds: np.ndarray, states: np.ndarray, seeds: np.ndarray | None) -> Picture:
    weights = None if network.weights is None else network.edge_weights()
    return Picture(_edges(network), rounds, states.astype(np.uint8), weights, network.directed, seeds)


# The points of a sweep share their first network.
_clustering = lru_cache(maxsize=1)(clustering)


@lru_cache(maxsize=1)
def _edges(network: Network) -> np.ndarray:
    return network.edges().astype(np.int32)


def _mean_of(name: str, samples: list[dict[str, float]]) -> float:
    known = [sample[name] for sample in samples if not math.isnan(sample[name])]
    return math.fsum(known) / len(known) if known else np.nan


def _shape(network: Network) -> dict[str, Any]:
    return {
        "nodes": network.n,
        "edges": network.edge_count,
        "ends": network.indices.size,
        "isolated": network.degree_counts[0],
        "knn_slope": np.nan if network.knn_slope is None else network.knn_slope,
    }
