"""A lane that has gone quiet plays the rest of its window on the sparse engine, which skips idle players."""

from dataclasses import replace

import numpy as np

from netgames.engine.choice import quiet_share
from netgames.engine.lanes.lane import Lane
from netgames.engine.payoffs import prepare
from netgames.engine.record_times import RECORD_TIMES
from netgames.engine.run import Run, Watch
from netgames.engine.sparse.population import Population
from netgames.engine.stops.stop import Stopper, play_to_stop
from netgames.engine.summary import summarize
from netgames.engine.totals import Totals


def finish_if_quiet(lane: Lane, stopper: Stopper, seed: np.ndarray, watch: Watch | None) -> Run | None:
    realization, settings, now = lane.realization, lane.realization.settings, lane.round
    if realization.needs_lanes:
        return None
    earlier, changes = lane.changes(np.array([now // 2, now]))
    quiet = quiet_share(realization.rule, settings) * (now - now // 2) * settings.pace * lane.n
    if changes - earlier >= quiet:
        return None
    handed = _HandedOver(lane, np.random.default_rng(seed), watch)
    return summarize(lane.network, realization, handed, play_to_stop(handed, stopper, handed.play))  # type: ignore[arg-type]


class _HandedOver(Population):
    """A sparse population whose history begins with a lane's. Only a fixed window may stop it."""

    def __init__(self, lane: Lane, rng: np.random.Generator, watch: Watch | None) -> None:
        game, rule, settings = lane.realization.game, lane.realization.rule, lane.realization.settings
        payoffs, start = prepare(lane.network, game, rule, settings.epsilon), lane.actions().astype(np.uint8)
        super().__init__(
            lane.network,
            payoffs,
            rule,
            replace(settings, burn_in=0, window=None),
            start,
            lane.realization.frozen,
            rng,
            watch,
        )
        counters, now = self.counters, lane.round
        counters["round"] = counters["last_change"] = now
        counters["recorded"] = recorded = np.searchsorted(RECORD_TIMES, now)
        self.state.onsets_by_degree[:] = now * self.state.cooperators_by_degree
        self._past, self._earlier_changes, self._earlier = lane.recorded(int(recorded)), lane.all_changes, lane.totals()
        present = super().averaged(None)
        counters["payoff"], counters["influence"] = present.payoff, present.influence
        self._first = super().totals()

    @property
    def all_changes(self) -> int:
        return self._earlier_changes + super().all_changes

    def totals(self, with_present: bool = False) -> Totals:
        return self._earlier.plus(super().totals(with_present).plus(self._first, -1))

    def recorded(self, times: int) -> np.ndarray:
        return np.column_stack([self._past, super().recorded(times)[:, self._past.shape[1] :]])
