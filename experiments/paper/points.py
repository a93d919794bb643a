"""Choosing among a preset's results, and naming them."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from netgames.results.records import Columns, Param, PointResult

FEWEST_PLAYERS = 100
COMMON_DEGREES = f"Degrees with fewer than {FEWEST_PLAYERS} players over all realizations are left out."

_NETWORKS = {"er": "ER", "sf": "SF", "sf_correlated": "correlated SF"}
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Points(list[PointResult]):
    """Results in the order of their preset. A key may drop its `topology.` prefix."""

    def where(self, **wanted: Param) -> "Points":
        return Points(point for point in self if all(param(point, key) == value for key, value in wanted.items()))

    def by(self, key: str) -> dict[Any, "Points"]:
        """The points that have each value of `key`, by rising value."""
        values = {param(point, key) for point in self} - {None}
        return {value: self.where(**{key: value}) for value in sorted(values)}

    def along(self, key: str) -> "Points":
        return Points(sorted(self, key=lambda point: param(point, key)))

    def largest(self) -> "Points":
        return list(self.by("n").values())[-1]

    def params(self, key: str) -> np.ndarray:
        return np.array([param(point, key) for point in self])

    def metric(self, name: str) -> np.ndarray:
        """NaN where it does not apply."""
        return np.array([point.all_metrics.get(name, np.nan) for point in self])

    def pooled(self, column: str) -> np.ndarray:
        """A value for each realization of each point."""
        return np.concatenate([point.realizations[column] for point in self])


Results = dict[str, Points]  # by preset


@dataclass(frozen=True)
class Estimate:
    mean: float
    sem: float

    def __str__(self) -> str:
        return f"{self.mean:.4f} ± {self.sem:.4f}"

    def __sub__(self, other: "Estimate") -> "Estimate":
        return Estimate(self.mean - other.mean, math.hypot(self.sem, other.sem))


def estimate(point: PointResult, column: str = "rho_inf") -> Estimate:
    """The mean and its standard error, over the realizations to which the column applies."""
    values = point.realizations[column]
    values = values[~np.isnan(values)]
    sem = values.std(ddof=1) / math.sqrt(values.size) if values.size > 1 else math.nan
    return Estimate(float(values.mean()) if values.size else math.nan, float(sem))


def common_rho_k(point: PointResult) -> Columns:
    """ρ*(k) without the rare degrees, where it is mostly noise."""
    common = point.rho_k["count"] >= FEWEST_PLAYERS
    return {name: column[common] for name, column in point.rho_k.items()}


def param(point: PointResult, key: str) -> Any:
    return point.params.get(key, point.params.get(f"topology.{key}"))


def setting(point: PointResult, key: str) -> str:
    """Such as `n = 10⁴`. The key `network` gives `ER, m = 9` or `SF`."""
    if key == "network":
        name = _NETWORKS[param(point, "topology")]
        return ", ".join([name, *(setting(point, key) for key in ("m", "beta") if param(point, key) is not None)])
    value = param(point, key)
    if key == "n" and 10 ** round(math.log10(value)) == value:
        return f"n = 10{str(round(math.log10(value))).translate(_SUPERSCRIPTS)}"
    symbol = {"alpha": "α", "beta": "β", "rho0": "ρ0"}.get(key, key)
    return f"{symbol} = {value:g}".replace("-", "−")
