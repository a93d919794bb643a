"""Estimating a published number from a table of results, and comparing the two."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from experiments.common.verdict import ERRORS, Estimate

# Near an extinction in two dimensions, a density grows as the distance to this power (directed percolation).
BETA = 0.583
ALIVE = 0.01  # the share above which an action survives


@dataclass(frozen=True)
class Check:
    quantity: str
    published: str
    measured: str
    met: bool | np.bool_


def agrees(quantity: str, published: float, measured: Estimate, allowance: float = 0) -> Check:
    """`allowance` is for the method's bias. An estimate that is missing, or too rough to test anything, is not met."""
    tolerance = allowance + ERRORS * measured.sem
    met = abs(measured.mean - published) <= tolerance <= max(abs(published) / 4, 2 * allowance)
    return Check(quantity, f"{published:.5g}", f"{measured} (tolerance {tolerance:.2g})", met)


def mean_rho(points: pd.DataFrame) -> Estimate:
    """Over the points. They share their random numbers, so the error is its upper bound, the mean of theirs."""
    return Estimate(points["rho_inf"].mean(), points["rho_inf_sem"].mean())


def share_error(share: pd.Series, realizations: pd.Series) -> pd.Series:
    return (share * (1 - share) / realizations) ** 0.5


def zero_of_line(x: ArrayLike, y: ArrayLike, sem: ArrayLike) -> Estimate:
    """Where the least-squares line through independent points is zero."""
    x, y, sem = (np.asarray(values, float) for values in (x, y, sem))
    if len(x) < 2 or np.ptp(y) == 0:
        return Estimate(math.nan, math.nan)
    weights = np.linalg.pinv(np.vander(x, 2))
    slope, intercept = weights @ y
    zero = -intercept / slope
    return Estimate(zero, float(np.linalg.norm(np.array([zero, 1]) @ weights * sem) / abs(slope)))


def extinction(x: pd.Series, density: pd.Series, sem: pd.Series) -> Estimate:
    """Where a density vanishes, extrapolated from the points given at which it has not."""
    x, density, sem = (values[density > 0] for values in (x, density, sem))
    return zero_of_line(x, density ** (1 / BETA), density ** (1 / BETA - 1) * sem / BETA)
