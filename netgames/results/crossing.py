"""Where a monotone chance of survival crosses one half, from counts at chosen values. See docs/how-to/transition.md."""

import math
from dataclasses import dataclass
from itertools import chain

import numpy as np

from netgames.arrays import FloatArray

# By Ville's inequality, a fair coin ever gives odds of 40 with a chance of at most 2.5%: one side of 95% bounds.
_DECISIVE = math.log(40)
_WIDE_RATIO = 10
# In units of the distance between the bounds: the values on offer, and the curves that are fitted.
_PLACES = np.arange(1, 32) / 32
_CENTRES = (np.arange(64)[:, None] + 0.5) / 64
_WIDTHS = 2.0 ** np.arange(-8, 2)
# The log prior of a pair of widths: a curve may be skewed, but more often is not.
_ALIKE = -1.0 * np.abs(np.log(_WIDTHS[:, None] / _WIDTHS))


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


def pooled(steps: list[list[Probe]]) -> list[Probe]:
    """A probe for each value, by rising value."""
    counts: dict[float, tuple[int, int]] = {}
    for probe in chain.from_iterable(steps):
        survivors, trials = counts.get(probe.value, (0, 0))
        counts[probe.value] = survivors + probe.survivors, trials + probe.trials
    return [Probe(value, *counts[value]) for value in sorted(counts)]


def is_geometric(low: float, high: float) -> bool:
    """Whether a search between these ends goes by a logarithmic scale."""
    return 0 < _WIDE_RATIO * low <= high


class Crossing:
    """Each of the `steps` has random numbers of its own, which its probes share. The ends lie on opposite sides."""

    def __init__(self, steps: list[list[Probe]]) -> None:
        self._steps, probes = steps, pooled(steps)
        self.rising = probes[-1].side > 0
        self._values = np.array([probe.value for probe in probes])
        self._trials = np.array([probe.trials for probe in probes])
        # The outcome that grows more common with the value.
        self._hits = np.array([probe.survivors if self.rising else probe.trials - probe.survivors for probe in probes])
        self._geometric = is_geometric(probes[0].value, probes[-1].value)
        self.low, self.high = self._bounds()

    def _bounds(self) -> tuple[float, float]:
        """If neighbouring probes together fall short of half, so does the first of them; likewise above."""
        first, last = np.triu_indices(self._values.size)
        # Each further value in a step is a further chance to err, and Bonferroni's correction allows for that.
        decisive = _DECISIVE + math.log(max(map(len, self._steps)))
        hits, trials = self._counts_from_each(upwards=True)[:, first, last]
        below = np.append(self._values[0], self._values[first[_evidence(hits, trials) >= decisive]])
        hits, trials = self._counts_from_each(upwards=False)[:, last, first]
        above = np.append(self._values[-1], self._values[last[_evidence(trials - hits, trials) >= decisive]])
        # Claims that contradict each other are all dropped.
        low = below[below < above.min()].max(initial=self._values[0])
        return float(low), float(above[above > below.max()].min(initial=self._values[-1]))

    def _counts_from_each(self, upwards: bool) -> np.ndarray:
        """(hits or trials, from, to). The probes of a step are not independent, so only the first to be met counts."""
        way = slice(None, None, 1 if upwards else -1)
        places = {value: place for place, value in enumerate(self._values[way].tolist())}
        counts = np.zeros((2, len(places), len(places)), np.int64)
        for step in self._steps:
            start = 0
            for probe in sorted(step, key=lambda probe: places[probe.value]):
                place, hits = places[probe.value], probe.survivors if self.rising else probe.trials - probe.survivors
                counts[:, start : place + 1, place] += [[hits], [probe.trials]]
                start = place + 1
        return counts.cumsum(axis=2)[:, way, way]

    @property
    def estimate(self) -> float:
        """The median of the fitted centres."""
        shares = self._fit()[0].sum(axis=1)
        return self._value(float(np.interp(0.5, np.append(0, shares.cumsum()), np.linspace(0, 1, shares.size + 1))))

    def best_value(self, batch: int) -> float:
        """Where the next `batch` realizations promise to move a bound the most."""
        left, right = self._fit()
        logits = (_PLACES[:, None, None] - _CENTRES) / _WIDTHS
        chance = _logistic(logits)
        information = math.log(2) - chance * np.logaddexp(0, -logits) - (1 - chance) * np.logaddexp(0, logits)
        # A value is worth trying if half as much again as has been spent is likely to settle its side.
        effort = max(batch, self._trials.sum() / 2)
        settled = np.minimum(1, effort * information / (_DECISIVE + 1)) ** 2
        moves = np.where(logits < 0, _PLACES[:, None, None] * left, (1 - _PLACES[:, None, None]) * right)
        # Rounded, so that the last bit of a library's logarithm does not break a tie.
        return self._value(float(_PLACES[(moves * settled).sum(axis=(1, 2)).round(9).argmax()]))

    def _fit(self) -> tuple[FloatArray, FloatArray]:
        """Posterior weights by centre and width, of the logistic curves to the left and to the right of the crossing.

        They steer the search and give the estimate, but set no bound.
        """
        logits = (self._place(self._values)[:, None, None] - _CENTRES) / _WIDTHS
        # A few outcomes on the wrong side, however far out, must not flatten the curve.
        chance = 0.01 + 0.98 * _logistic(logits)
        hits, misses = self._hits[:, None, None], (self._trials - self._hits)[:, None, None]
        terms = hits * np.log(chance) + misses * np.log1p(-chance)
        left, right = (terms * (logits < 0)).sum(axis=0), (terms * (logits >= 0)).sum(axis=0)
        joint = left[:, :, None] + right[:, None, :] + _ALIKE
        weights = np.exp(joint - joint.max())
        weights /= weights.sum()
        return weights.sum(axis=2), weights.sum(axis=1)

    def _place(self, values: FloatArray) -> FloatArray:
        """0 at the lower bound and 1 at the upper."""
        if self._geometric:
            return np.log(values / self.low) / math.log(self.high / self.low)
        return (values - self.low) / (self.high - self.low)

    def _value(self, place: float) -> float:
        if self._geometric:
            return self.low * (self.high / self.low) ** place
        return self.low + place * (self.high - self.low)


def _logistic(logits: FloatArray) -> FloatArray:
    return (1 + np.tanh(logits / 2)) / 2


def _evidence(hits: np.ndarray, trials: np.ndarray | int) -> FloatArray:
    """The log odds of a chance uniform below one half, against a fair coin. Eight misses in a row are decisive."""
    from scipy.special import betainc, betaln  # slow to load, and only a search needs it

    a, b = 1 + hits, 1 + trials - hits
    with np.errstate(divide="ignore"):
        return betaln(a, b) + np.log(betainc(a, b, 0.5)) + (trials + 1) * math.log(2)
