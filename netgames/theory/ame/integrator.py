"""Follow the master equations until they settle.

Hubs make them stiff and noise makes them slow, so the steps are implicit: backward differences of fourth order.
scipy's implicit solvers would need the Jacobian, which is dense under imitation. Here the flow at fixed rates, which is
banded and holds all the stiffness, stands in for it, and Anderson's mixing learns how the rates respond.
"""

import math
from dataclasses import dataclass

import numpy as np

from netgames.arrays import FloatArray
from netgames.theory.ame.equations import Equations

_ORDER = 4
_ITERATIONS = 30
# A step's error is held to a share of its own movement, so that a tiny seed is followed as closely as a large one.
_STEP_ERROR = 4e-4
# To that comes this share of the way covered. The equations ignore what is rarer, but less and less, so that the
# rarest mistakes have their effect in the end.
_NOISE, _NOISE_LIFETIME = 1e-7, 1000
# Settled: going on as long again at the present speed would add only this share to the way already covered.
_REMAINING = 1e-6
# Where hubs fall one by one, ρ creeps with the logarithm of time. More may remain once no simulation could see
# the speed, or when the work is spent.
_UNSEEN_SPEED, _MOST_REMAINING = 1e-8, 1e-2
_ROUNDING = 1e-14


@dataclass(frozen=True, eq=False)
class Path:
    times: FloatArray  # in revisions a player
    values: FloatArray  # (times, 2): ρ and u
    slopes: FloatArray
    shares: FloatArray  # at the last time
    settled: bool
    flows: int  # how often the flow was evaluated


def integrate(equations: Equations, max_flows: int) -> Path:
    shares = equations.start
    slope = equations.add_flow(shares, np.zeros_like(shares))
    # The latest times, and the divided differences of the shares over them. The start counts twice, for its slope.
    times, differences = [0.0, 0.0], [shares, slope]
    records = [(0.0, equations.observe(shares), equations.observe(slope))]
    corrector = _Corrector(equations)
    step, covered, remaining = 1e-3, 0.0, math.inf
    while remaining > _negligible(times[0]) and corrector.flows < max_flows:
        time = times[0] + step
        guess, slope = _extrapolate(times, differences, time)
        shift = sum(1 / (time - earlier) for earlier in times[:-1])
        moved = equations.size(guess - shares)
        allowed = _STEP_ERROR * moved + _NOISE * covered + _ROUNDING
        equations.rates.ignore(_NOISE * covered / (1 + time / _NOISE_LIFETIME))
        corrected = corrector.solve(guess, slope, shift, allowed)
        if corrected is None:
            step /= 4
            continue
        excess = equations.size(corrected - guess) / (shift * (time - times[-1])) / allowed
        if excess <= 1:
            shares, slope, covered = corrected, slope + shift * (corrected - guess), covered + moved
            newer = [shares]
            for earlier, difference in zip(times[:_ORDER], differences, strict=False):
                newer.append((newer[-1] - difference) / (time - earlier))
            times, differences = [time, *times[:_ORDER]], newer
            records.append((time, equations.observe(shares), equations.observe(slope)))
            remaining = max(equations.size(slope) - _ROUNDING, 0) * time / (covered + _ROUNDING)
        step *= min(2.0, max(0.2, 0.8 / (excess + 1e-9) ** (1 / _ORDER)))
    settled = remaining <= _MOST_REMAINING
    recorded, values, slopes = (np.array(column) for column in zip(*records, strict=True))
    return Path(recorded, values, slopes, shares, settled, corrector.flows)


def _negligible(time: float) -> float:
    return min(max(_REMAINING, _UNSEEN_SPEED * time), _MOST_REMAINING)


def _extrapolate(times: list[float], differences: list[FloatArray], time: float) -> tuple[FloatArray, FloatArray]:
    """The value and the slope of Newton's polynomial."""
    value, slope = differences[-1], np.zeros_like(differences[0])
    for earlier, difference in zip(times[-2::-1], differences[-2::-1], strict=True):
        value, slope = difference + (time - earlier) * value, value + (time - earlier) * slope
    return value, slope


class _Corrector:
    def __init__(self, equations: Equations) -> None:
        self._equations, self.flows = equations, 0
        self._squared_weights = equations.weights**2

    def solve(self, guess: FloatArray, slope: FloatArray, shift: float, tolerance: float) -> FloatArray | None:
        """The shares at which the flow equals slope + shift·(shares − guess), or None if they are not found."""
        equations, shares, mixer = self._equations, guess, _Mixer(self._squared_weights)
        linear, offset = equations.rates.flow, shift * guess - slope
        for iteration in range(_ITERATIONS):
            self.flows += 1
            residual = equations.add_flow(shares, offset - shift * shares)
            # The update would be no test: along a slow drift it is far smaller than the error.
            size = equations.size(residual) / shift
            if not math.isfinite(size):
                break
            if iteration == 0:
                linear.factor(shift)
            linear.substitute(residual)
            if size <= tolerance:
                return shares + residual
            shares = mixer.blend(residual, shares + residual)
        return None


class _Mixer:
    """Anderson's mixing: of all blends of the results so far, the one whose blended update is least."""

    def __init__(self, metric: FloatArray) -> None:
        self._metric = metric
        self._latest: tuple[FloatArray, FloatArray] | None = None
        # Changes of the update that are orthogonal, each with its dual and with the change of the result.
        self._basis: list[tuple[FloatArray, FloatArray, FloatArray]] = []

    def blend(self, update: FloatArray, result: FloatArray) -> FloatArray:
        if self._latest:
            new_update, new_result = update - self._latest[0], result - self._latest[1]
            for old_update, dual, old_result in self._basis:
                overlap = _dot(dual, new_update)
                new_update -= overlap * old_update
                new_result -= overlap * old_result
            weighted = self._metric * new_update
            self._basis.append((new_update, weighted / (_dot(weighted, new_update) + 1e-300), new_result))
        self._latest = update, result
        for _, dual, old_result in self._basis:
            result = result - _dot(dual, update) * old_result
        return result


def _dot(first: FloatArray, second: FloatArray) -> float:
    return float(np.einsum("i,i->", first, second))
