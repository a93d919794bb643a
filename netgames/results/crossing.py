"""Where a monotone chance of survival crosses one half, from counts at chosen values. See docs/transition.md."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, betaln, log_expit

from netgames.arrays import FloatArray

# By Ville's inequality, a fair coin ever gives odds of 40 with a chance of at most 2.5%: one side of 95% bounds.
_DECISIVE = math.log(40)
# The bet against a fair coin is a Beta(½, 2) mixture of chances below ½. Seven like outcomes win it.
_BET = 0.5, 2.0
_WIDE_RATIO = 10


@dataclass(frozen=True)
class Probe:
    """All the realizations at one value."""

    value: float
    survivors: int
    trials: int

    @property
    def share(self) -> float:
        return self.survivors / self.trials

    @property
    def side(self) -> int:
        """1 if clearly more than half survive here, -1 if clearly fewer, and 0 while that is in doubt."""
        fewer, more = _evidence(np.array([self.survivors, self.trials - self.survivors]), self.trials) >= _DECISIVE
        return int(more) - int(fewer)


class Crossing:
    """`probes` are by rising value, and the first and last lie on opposite sides."""

    def __init__(self, probes: list[Probe]) -> None:
        self.rising = probes[-1].side > 0
        self._values = np.array([probe.value for probe in probes])
        self._trials = np.array([probe.trials for probe in probes])
        # The outcome that grows more common with the value.
        self._hits = np.array([probe.survivors if self.rising else probe.trials - probe.survivors for probe in probes])
        self._geometric = 0 < _WIDE_RATIO * probes[0].value <= probes[-1].value
        self.low, self.high = self._bounds()

    def _bounds(self) -> tuple[float, float]:
        """If neighbouring probes together fall short of half, so does the first of them; likewise above."""
        first, last = np.triu_indices(self._values.size)
        hits, trials = (np.append(0, counts.cumsum()) for counts in (self._hits, self._trials))
        hits, trials = hits[last + 1] - hits[first], trials[last + 1] - trials[first]
        below = self._values[first[_evidence(hits, trials) >= _DECISIVE]]
        above = self._values[last[_evidence(trials - hits, trials) >= _DECISIVE]]
        # Claims that contradict each other are all dropped.
        low = below[below < above.min()].max(initial=self._values[0])
        return float(low), float(above[above > below.max()].min(initial=self._values[-1]))

    @property
    def estimate(self) -> float:
        centres, _, weights = self._fit()
        return self._value(float(weights.sum(axis=1) @ centres))

    def best_value(self, batch: int) -> float:
        """Where the next `batch` realizations promise to move a bound the most."""
        centres, widths, weights = self._fit()
        places = np.linspace(0, 1, 33)[1:-1, None, None]
        logits = (places - centres[:, None]) / widths
        chance = np.exp(log_expit(logits))
        information = math.log(2) + chance * log_expit(logits) + (1 - chance) * log_expit(-logits)
        effort = max(batch, self._trials.sum() / 4)
        success = np.minimum(1, effort * information / (_DECISIVE + 1)) ** 2
        gains = (np.where(logits < 0, places, 1 - places) * success * weights).sum(axis=(1, 2))
        return self._value(float(places.flat[gains.round(9).argmax()]))

    def _fit(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Logistic curves by centre and width, with their posterior weights. They steer, but set no bound."""
        centres, widths = (np.arange(64) + 0.5) / 64, 2.0 ** np.arange(-8, 1.5, 0.5)
        logits = (self._place(self._values)[:, None, None] - centres[:, None]) / widths
        # A few outcomes on the wrong side, however far out, must not flatten the curve.
        chance = 0.01 + 0.98 * np.exp(log_expit(logits))
        hits, misses = self._hits[:, None, None], (self._trials - self._hits)[:, None, None]
        likelihood = (hits * np.log(chance) + misses * np.log1p(-chance)).sum(axis=0)
        weights = np.exp(likelihood - likelihood.max())
        return centres, widths, weights / weights.sum()

    def _place(self, values: FloatArray) -> FloatArray:
        """0 at the lower bound and 1 at the upper."""
        if self._geometric:
            return np.log(values / self.low) / math.log(self.high / self.low)
        return (values - self.low) / (self.high - self.low)

    def _value(self, place: float) -> float:
        if self._geometric:
            return self.low * (self.high / self.low) ** place
        return self.low + place * (self.high - self.low)


def _evidence(hits: np.ndarray, trials: np.ndarray | int) -> FloatArray:
    """The log odds that the chance of a hit is below one half. They may be looked at after every batch."""
    a, b = _BET[0] + hits, _BET[1] + trials - hits
    with np.errstate(divide="ignore"):
        mass = betaln(a, b) + np.log(betainc(a, b, 0.5)) - betaln(*_BET) - math.log(betainc(*_BET, 0.5))
    return mass + trials * math.log(2)
