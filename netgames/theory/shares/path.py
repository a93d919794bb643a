"""Following the shares in time."""

from dataclasses import dataclass

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.theory.shares.flow import Flow

_ERROR = 1e-5  # of a step
_OVERRUN = 10  # the work may grow so many times, if that is on course to reach the last time
_ROUNDING = 1e-12
_NUDGE = 1e-8


@dataclass(frozen=True, eq=False)
class Path:
    shares: FloatArray  # (times, actions)
    reached: float  # the time at which the work ran out, beyond which the shares mean nothing; or infinity


def follow(flow: Flow, start: FloatArray, times: FloatArray, most_flows: int) -> Path:
    """The shares at `times`, which ascend from 0."""
    if np.abs(flow(start)).max() <= _ROUNDING * start[start > 0].min():
        return Path(np.tile(start, (times.size, 1)), np.inf)
    from scipy.integrate import odeint  # takes a moment to load

    # Actions that are interchangeable share one variable, or rounding would decide which of them wins.
    _, first, kind = np.unique(_kinds(flow, start), return_index=True, return_inverse=True)
    is_present, flows, reached = start > 0, 0, np.inf
    absent = np.where(is_present, 0, -np.inf)

    def shares_of(state: FloatArray) -> FloatArray:
        if flow.only_copies:
            logs = state.take(kind, -1) + absent
            weights = np.exp(logs - np.maximum.reduce(logs, -1, keepdims=True))
        else:
            weights = np.maximum(state.take(kind, -1), 0)
        return weights / np.add.reduce(weights, -1, keepdims=True)

    def slope(state: FloatArray, time: float) -> FloatArray:
        nonlocal flows, reached
        flows += 1
        if reached < np.inf or flows > most_flows * max(1, _OVERRUN * min(time / times[-1], 1)):
            reached = min(reached, time)  # odeint cannot be stopped, but it soon ends once nothing moves
            return np.zeros(state.size)
        shares = shares_of(state)
        return flow.growth(shares)[first] if flow.only_copies else (flow(shares) + shares)[first] - state

    # Under imitation an action may return from a share of 1e-100, so its logarithm is followed.
    state = np.log(np.where(is_present, start, 1)) if flow.only_copies else start
    least = _ERROR if flow.only_copies else _ERROR * 1e-4
    states, report = odeint(slope, state[first], times, rtol=_ERROR, atol=least, mxstep=10**6, full_output=True)
    if report["message"] != "Integration successful.":
        raise ArithmeticError(report["message"])
    return Path(shares_of(states), reached)


def is_unstable(flow: Flow, rest: FloatArray, start: FloatArray) -> bool:
    """Whether a small change grows, among the actions that can occur."""
    occurs = (start > 0) | (not flow.only_copies)
    nudged = np.array([flow(rest + _NUDGE * (corner - rest)) for corner in np.eye(rest.size)[occurs]])
    slopes = (nudged - flow(rest))[:, occurs] / _NUDGE
    return bool(np.linalg.eigvals(slopes).real.max() > 1e-6 + 1e-3 * np.abs(slopes).max())


def _kinds(flow: Flow, start: FloatArray) -> IntArray:
    """A label for each action. Those with one label start with equal shares, and the flow keeps them equal."""
    kinds = (start[:, None] == start).argmax(axis=1)
    while (kinds != np.arange(kinds.size)).any():
        trial = np.sqrt(kinds + np.pi) * ((start > 0) | (not flow.only_copies))  # in no special proportion
        trial /= trial.sum()
        alike = kinds[:, None] == kinds
        for values in (flow.payoffs(trial), flow(trial)):
            alike &= np.abs(values[:, None] - values) <= _ROUNDING * max(1, np.abs(values).max())
        if np.array_equal(finer := alike.argmax(axis=1), kinds):
            break
        kinds = finer
    return kinds
