"""The rounds at which a run's series are recorded. Their number grows only with the logarithm of a run's length."""

import numpy as np

from netgames.arrays import IntArray
from netgames.engine.settings import MAX_ROUNDS

# Every round to 64, then 32 evenly spaced rounds in each doubling.
RECORD_TIMES = np.concatenate(
    [np.arange(32), *(np.arange(32, 64) << shift for shift in range(MAX_ROUNDS.bit_length()))]
)
RECORD_TIMES.flags.writeable = False


def recorded_rounds(last: int) -> IntArray:
    """The rounds that a run holds if it ends at `last`."""
    return np.append(RECORD_TIMES[: np.searchsorted(RECORD_TIMES, last)], last)
