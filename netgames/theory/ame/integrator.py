"""Follow the master equations until they settle.

Hubs make them stiff and noise makes them slow, so the steps are implicit. scipy's implicit solvers cannot use a
Jacobian that is banded plus low rank, which is what makes a step cost only as much as a few evaluations.
"""

from dataclasses import dataclass

import numpy as np

from netgames.arrays import FloatArray
from netgames.theory.ame.equations import Equations

MAX_STEPS = 1000  # most cases take about 100, and degrees in the thousands about 400
# A step's error is held to a share of its own movement, so that a tiny seed is followed as closely as a large one.
_STEP_ERROR = 4e-3
# Settled: going on as long again at the present speed would add only this share to the way already covered.
_REMAINING = 1e-6
_ROUNDING = 1e-13


@dataclass(frozen=True, eq=False)
class Path:
    times: FloatArray  # in units of 1/q rounds
    values: FloatArray  # (times, 2): ρ and u
    slopes: FloatArray
    shares: FloatArray  # at the last time
    settled: bool


def integrate(equations: Equations, shares: FloatArray) -> Path:
    flow = equations.flow(shares)
    time, step, covered, settled = 0.0, 0.01, 0.0, False
    records = [(time, equations.observe(shares), equations.observe(flow))]
    for _ in range(MAX_STEPS):
        change, error = _rosenbrock_step(equations, shares, flow, step)
        moved = equations.size(change)
        excess = equations.size(error) / (_STEP_ERROR * moved + _ROUNDING)
        if excess <= 1:
            shares, time, covered = shares + change, time + step, covered + moved
            flow = equations.flow(shares)
            records.append((time, equations.observe(shares), equations.observe(flow)))
            settled = equations.size(flow) <= _REMAINING * covered / time + _ROUNDING
            if settled:
                break
        step *= min(4.0, max(0.2, 0.85 / (excess + 1e-9) ** 0.4))
    times, values, slopes = (np.array(column) for column in zip(*records, strict=True))
    return Path(times, values, slopes, shares, settled)


def _rosenbrock_step(
    equations: Equations, shares: FloatArray, flow: FloatArray, step: float
) -> tuple[FloatArray, FloatArray]:
    """The change over one step of RODAS3 (third order, L-stable, and it keeps linear sums), and its error."""
    solve = equations.implicit_solver(shares, 2 / step)
    k1 = solve(flow)
    k2 = solve(flow + 4 / step * k1)
    carried, change = (k1 - k2) / step, 2 * k1
    k3 = solve(equations.flow(shares + change) + carried)
    change += k3
    k4 = solve(equations.flow(shares + change) + carried - 8 / (3 * step) * k3)
    return change + k4, k4
