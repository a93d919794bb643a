"""Playing realizations of several points side by side, each to its own stop."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from netgames.engine.choice import WIDEST
from netgames.engine.lanes.history import History
from netgames.engine.lanes.lane import Lane
from netgames.engine.lanes.model import Model
from netgames.engine.lanes.rounds import FROZEN, MINORITY
from netgames.engine.lanes.vector import LOG_ROWS, Contents, LaneVector, width_for
from netgames.engine.realization import Realization
from netgames.engine.record_times import RECORD_TIMES
from netgames.engine.run import Run, Watch
from netgames.engine.stops.sampling import Sampling
from netgames.engine.stops.stop import Stopper, play_to_stop, stopper_for
from netgames.engine.summary import summarize
from netgames.networks.network import Network

# Where a lane may leave its vector, four times in each doubling. They are the same in any company.
REVIEWS = np.concatenate([[1, 2, 4, 8, 16], RECORD_TIMES[RECORD_TIMES >= 32][::8]])
_PLAYERS_PER_CALL = 4_000_000  # some tens of milliseconds, so that Python can see Ctrl-C
_WORTH_COMPILING = 10**9  # steps of single lanes, which take about as long as compiling a narrower program

# Finishes a lane's fixed window by other means, if those are quicker for it.
HandOver = Callable[[Lane, Stopper], Run | None]


def play_in_lanes(
    network: Network,
    realizations: Sequence[Realization],
    seed: np.ndarray,
    watch: Watch | None = None,
    hand_over: HandOver | None = None,
) -> list[Run]:
    """`seed` is two 64-bit words. A realization's numbers do not depend on the others."""
    models = [Model(network, each.game, each.rules) for each in realizations]
    alike: dict[object, list[int]] = {}
    for index, (model, each) in enumerate(zip(models, realizations, strict=True)):
        alike.setdefault((model.shape, replace(each.settings, epsilon=0)), []).append(index)
    runs: dict[int, Run] = {}
    for indices in alike.values():
        for first in range(0, len(indices), WIDEST):
            chosen = indices[first : first + WIDEST]
            history = History(network.n, models[chosen[0]].actions, len(chosen))
            lanes = [Lane(network, realizations[at], models[at], history, column) for column, at in enumerate(chosen)]
            runs.update(zip(chosen, _Together(lanes, history, seed, watch, hand_over).play(), strict=True))
    return [runs[index] for index in range(len(realizations))]


class _Together:
    def __init__(
        self, lanes: list[Lane], history: History, seed: np.ndarray, watch: Watch | None, hand_over: HandOver | None
    ) -> None:
        self._lanes, self._history, self._seed, self._watch, self._hand_over = lanes, history, seed, watch, hand_over
        self._network, self._settings, self._round = lanes[0].network, lanes[0].realization.settings, -1
        self._pack(lanes, [_at_start(lane) for lane in lanes])

    def play(self) -> list[Run]:
        runs: dict[Lane, Run] = {}
        self._advance(0)
        stoppers = {
            lane: Sampling(stopper_for(lane, self._settings), lane.realization.samplers) for lane in self._lanes
        }
        looks = dict.fromkeys(self._lanes, 0)
        while True:
            is_review = self._round in REVIEWS
            for lane in [lane for lane in self._live if is_review or looks[lane] == self._round]:
                if run := self._look(lane, stoppers[lane], is_review):
                    runs[lane] = run
                    self._live.remove(lane)
                else:
                    looks[lane] = stoppers[lane].next_look(self._round)
            if not self._live:
                return [runs[lane] for lane in self._lanes]
            if self._gains_by_narrowing():
                self._pack(self._live, [self._vector.contents(lane.position) for lane in self._live])
            review = int(REVIEWS[np.searchsorted(REVIEWS, self._round, side="right")])
            self._advance(min(review, *(looks[lane] for lane in self._live)))

    def _look(self, lane: Lane, stopper: Stopper, is_review: bool) -> Run | None:
        settings, now = self._settings, self._round
        # The digits of a window's sums depend on when a rest is noticed, and no other result does.
        if now == settings.last_round or ((is_review or not settings.window) and lane.last_change < now):
            lane.at_rest = not lane.may_change
        ending = stopper.look(lane)
        if lane.at_rest and not ending:
            ending = play_to_stop(lane, stopper, lane.play)
        if ending:
            return summarize(self._network, lane.realization, lane, ending)
        return self._hand_over(lane, stopper) if is_review and self._hand_over else None

    def _advance(self, until: int) -> None:
        settings, positions = self._settings, [lane.position for lane in self._live]
        while self._round < until:
            first, most = self._round + 1, min(1 + _PLAYERS_PER_CALL // self._network.n, LOG_ROWS)
            rounds = np.arange(first, min(until + 1, first + most))
            is_measured = (rounds >= settings.burn_in) | (RECORD_TIMES[np.searchsorted(RECORD_TIMES, rounds)] == rounds)
            log = self._vector.play(first, is_measured)[..., positions]
            self._history.add(first, log, is_measured, [lane.column for lane in self._live])
            self._round += rounds.size
            for lane in self._live:
                lane.arrive(self._round)
            if self._watch:
                self._watch(self._round)

    def _gains_by_narrowing(self) -> bool:
        rounds_left = self._settings.last_round - self._round if self._settings.window else self._round
        return (self._vector.width - width_for(len(self._live))) * self._network.n * rounds_left > _WORTH_COMPILING

    def _pack(self, lanes: list[Lane], contents: list[Contents]) -> None:
        self._live, self._vector = list(lanes), LaneVector(self._network, contents, self._settings, self._seed)
        for position, lane in enumerate(lanes):
            lane.vector, lane.position = self._vector, position


def _at_start(lane: Lane) -> Contents:
    realization, roles = lane.realization, np.zeros(lane.n, np.int8)
    if realization.minority:
        roles[realization.minority.members] = MINORITY
    if realization.frozen is not None:
        roles[realization.frozen.astype(bool)] = FROZEN
    first = [rule.first_memory for rule in lane.model.rules]
    memories = [each(realization.start).T if each.outputs else np.empty((lane.n, 0)) for each in first]
    return Contents(
        lane.model, realization.start, roles, list(realization.memories) or memories, np.zeros(lane.n, bool)
    )
