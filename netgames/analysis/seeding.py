"""Whom to seed in a game of complements: the starts of the search, its proofs, and its result."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from netgames.analysis.adoption import NEVER, REACH, WORK, Adoption, add_seed, adoption_from, best_addition
from netgames.analysis.checks import check_game, check_network, not_complements
from netgames.analysis.monotone import cascade
from netgames.analysis.pieces import NetworkGame
from netgames.analysis.progress import Progress, Watch
from netgames.analysis.seed_annealing import shed_seeds, widen_reach
from netgames.arrays import IntArray
from netgames.errors import InputError, check_integer, check_number
from netgames.model.games import Game
from netgames.networks.network import Network
from netgames.seeds import Seed, as_seed

# At an effort of 1, in visits to a tie.
_WORK = 8e9
_WORK_PER_TIE_AND_SEED = 20_000  # so that a small task is soon done
_WORK_ON_ALL_SETS = 5e8
_WORK_PER_CALL = 10_000  # the cost of Python, for each set that is started afresh
_CANDIDATES_PER_CALL = 256
_CIRCLES = 100  # hubs whose neighbours are tried as seeds
_RANDOM_SETS = 100


@dataclass(frozen=True, eq=False)
class Seeds:
    """The best seeds found. A reach is the share of players who cooperate in the end, the seeds included."""

    players: IntArray  # ascending
    names: list[str]
    reach: float
    proved: bool  # whether no better set exists
    bound: float  # given a count, no set reaches more; given a reach, no set has fewer players
    hubs_reach: float  # of as many of the most watched players
    random_reach: float  # of as many random players, on average


def best_seeds(
    network: Network,
    game: Game,
    *,
    count: int | None = None,
    reach: float | None = None,
    effort: float = 1,
    seed: Seed = 0,
    watch: Watch | None = None,
) -> Seeds:
    """Choose players who cooperate for ever, while all others start at 0 and play best response.

    Args:
        count: find this many with the greatest reach.
        reach: or find the fewest who reach this share of the players.
        effort: scales the work spent on the search.
        seed: the same seed and effort give the same answer.
        watch: called often, with no arguments, in place of showing progress. It may raise to cancel.
    """
    check_network(network)
    check_game(game)
    if (count is None) == (reach is None):
        raise InputError(f"count={count} and reach={reach}; give one of them, such as count=10 or reach=1.0")
    n, effort = network.n, check_number("effort", effort, at_least=0)
    if count is not None:
        count = check_integer("count", count, at_least=1, at_most=n)
    else:
        share = check_number("reach", reach, above=0, at_most=1)
        target = bisect_left(range(n + 1), share, key=lambda players: players / n)
    model = NetworkGame.of(network, game)
    if not model.has_complements:
        raise not_complements(game)

    search = _Search(model, effort, np.random.default_rng(as_seed(seed)), Progress(watch))
    players, bound = search.fewest(target) if count is None else search.furthest(count)
    reached = search.reach_of(players)
    at_random = [search.reach_of(search.rng.choice(n, players.size, replace=False)) for _ in range(_RANDOM_SETS)]
    players = np.sort(players)
    return Seeds(
        players,
        [str(player if network.names is None else network.names[player]) for player in players],
        reached / n,
        proved=bound == (players.size if count is None else reached),
        bound=bound if count is None else bound / n,
        hubs_reach=search.reach_of(search.hubs[: players.size]) / n,
        random_reach=sum(at_random) / _RANDOM_SETS / n,
    )


class _Search:
    """Here a reach is a number of players."""

    def __init__(self, model: NetworkGame, effort: float, rng: np.random.Generator, progress: Progress) -> None:
        self.model, self.effort, self.rng, self.progress = model, effort, rng, progress
        self.n, self.size = model.network.n, model.network.n + model.network.indices.size
        self.needs = model.turning_points(0)
        self.hubs = np.argsort(-model.network.watchers.degrees, kind="stable")
        progress.goal = "seeds"

    def reach_of(self, seeds: IntArray) -> int:
        self.progress("following a cascade")
        return int(self._adoption(seeds).counts[REACH])

    def furthest(self, count: int) -> tuple[IntArray, int]:
        """The seeds, and a limit on the reach of any `count`."""
        if self._can_try_all(count):
            best = self._best_of_all(count)
            return best, self.reach_of(best)
        limit = self._reach_limit(count)
        # Where players need many neighbours, no single exchange gains anything unless the seeds lie close together.
        circles = (self._filled(self._neighbours_of(hub), count) for hub in self.hubs[:_CIRCLES])
        found = [self.hubs[:count], self._filled(self._greedy(count), count), max(circles, key=self.reach_of)]
        for start in list(found):
            if max(map(self.reach_of, found)) < limit:
                found.append(widen_reach(self._adoption(start), self._work(count) / 8, self.rng, self.progress))
        return max(found, key=self.reach_of), limit

    def fewest(self, target: int) -> tuple[IntArray, int]:
        """The seeds, and a number below which none reach `target`."""
        if self.reach_of(self.hubs[:0]) >= target:
            return self.hubs[:0], 0
        floor = bisect_left(range(self.n), target, lo=1, key=self._reach_limit)
        while self._can_try_all(floor):
            if self.reach_of(best := self._best_of_all(floor)) >= target:
                return best, floor
            floor += 1
        adoption = self._adoption(self.hubs[:0])
        for hub in self.hubs:
            self.progress("choosing among hubs")
            if adoption.counts[REACH] < target and adoption.time[hub] == NEVER:
                add_seed(adoption, hub)
        work = self._work(int(adoption.is_seed.sum()))
        return shed_seeds(adoption, target, floor, work, self.rng, self.progress), floor

    def _adoption(self, seeds: IntArray) -> Adoption:
        return adoption_from(self.model, self.needs, seeds)

    def _neighbours_of(self, player: int) -> IntArray:
        """The most watched first."""
        network = self.model.network
        return self.hubs[np.isin(self.hubs, network.indices[network.indptr[player] : network.indptr[player + 1]])]

    def _filled(self, seeds: IntArray, count: int) -> IntArray:
        return np.append(seeds, self.hubs[~np.isin(self.hubs, seeds)])[:count]

    def _work(self, count: int) -> float:
        return self.effort * min(_WORK, _WORK_PER_TIE_AND_SEED * self.size * count)

    def _reach_limit(self, count: int) -> int:
        """As if every player had all the seeds among its neighbours, at its greatest weight."""
        self.progress("bounding the reach")
        if not self.model.is_exact:
            return self.n
        network, ties = self.model.network, self.model.ties
        heaviest = np.zeros(self.n) if ties.weights.size else np.ones(self.n)
        np.maximum.at(heaviest, ties.watchers[: ties.weights.size], ties.weights)
        followers = cascade(ties, self.needs - heaviest * np.minimum(count, network.degrees))
        return min(self.n, count + int(followers.sum()))

    def _can_try_all(self, count: int) -> bool:
        if not self.model.is_exact or min(count, self.n - count) > 64:
            return False
        work = math.comb(self.n, count) * self.size + math.comb(self.n - 1, count - 1) * _WORK_PER_CALL
        return work <= self.effort * _WORK_ON_ALL_SETS

    def _best_of_all(self, count: int) -> IntArray:
        best, most, everyone = self.hubs[:count], 0, np.arange(self.n)
        for others in combinations(range(self.n - 1), count - 1):
            self.progress(f"trying every set of {count}")
            adoption = self._adoption(np.array(others, int))
            last, gain = best_addition(adoption, everyone[max(others, default=-1) + 1 :])
            if adoption.counts[REACH] + gain > most:
                best, most = np.array([*others, last]), adoption.counts[REACH] + gain
        return best

    def _greedy(self, count: int) -> IntArray:
        """Add the player who wins the most, again and again, for as long as the budget lasts."""
        adoption, work = self._adoption(self.hubs[:0]), self._work(count) / 8
        for chosen in range(count):
            offers = []
            for start in range(0, self.n, _CANDIDATES_PER_CALL):
                self.progress(f"choosing greedily, {chosen / count:.0%}")
                if adoption.counts[WORK] >= work or adoption.counts[REACH] == self.n:
                    return np.flatnonzero(adoption.is_seed)
                offers.append(best_addition(adoption, self.hubs[start : start + _CANDIDATES_PER_CALL]))
            add_seed(adoption, max(offers, key=lambda offer: offer[1])[0])
        return np.flatnonzero(adoption.is_seed)
