"""What is kept of a vector's log: each lane's present values and their sums over time, also at the record times."""

import numpy as np

from netgames.engine.lanes.measures import CHANGES, PLAYING
from netgames.engine.record_times import RECORD_TIMES
from netgames.engine.totals import MOMENTS, moments_of
from netgames.model.actions import Actions


class History:
    """Its columns are the log's, with every action's count from PLAYING on, then their squares and the moments."""

    def __init__(self, n: int, actions: Actions, lanes: int) -> None:
        self._n, self._cooperative, count = n, list(actions.cooperative), actions.count
        self.counts, self.squares = slice(PLAYING, PLAYING + count), slice(PLAYING + count, PLAYING + 2 * count)
        self.moments = slice(self.squares.stop, self.squares.stop + len(MOMENTS))
        self.present, self.sums = np.zeros((2, self.moments.stop, lanes))
        self.present_at, self.sums_at = np.zeros((2, RECORD_TIMES.size, self.moments.stop, lanes))
        self.last_change = np.zeros(lanes, np.int64)

    def add(self, first: int, log: np.ndarray, is_measured: np.ndarray, lanes: list[int]) -> None:
        """The rounds from `first` on, for these lanes. Sums run in order, so no digit depends on where calls end."""
        rows = np.empty((2 + len(log), self.moments.stop, len(lanes)))
        rows[0], rows[1], new = self.sums[:, lanes], self.present[:, lanes], rows[2:]
        new[:, :PLAYING], new[:, PLAYING + 1 : self.counts.stop] = log[:, :PLAYING], log[:, PLAYING:]
        new[:, PLAYING] = self._n - log[:, PLAYING:].sum(axis=1)
        counts = new[:, self.counts]
        new[:, self.squares] = counts * counts
        rho, largest = counts[:, self._cooperative].sum(axis=1) / self._n, counts.max(axis=1) / self._n
        new[:, self.moments] = moments_of(rho, largest, counts.shape[1]).swapaxes(0, 1)
        new[~is_measured, PLAYING:] = 0
        sums = rows[:-1].cumsum(axis=0)[1:]
        self.present[:, lanes], self.sums[:, lanes] = new[-1], sums[-1]

        times = slice(*np.searchsorted(RECORD_TIMES, [first, first + len(log)]))
        self.present_at[times, :, lanes] = new[RECORD_TIMES[times] - first]
        self.sums_at[times, :, lanes] = sums[RECORD_TIMES[times] - first]
        changed_in = (new[:, CHANGES] > 0) * np.arange(first, first + len(log))[:, None]
        self.last_change[lanes] = np.maximum(self.last_change[lanes], changed_in.max(axis=0))
