"""Choosing among a preset's results, and naming them."""

import math
from typing import Any

import numpy as np
import pandas as pd

from experiments.common.style import POWERS
from experiments.common.verdict import Estimate
from netgames import SweepResult

Point = Any  # one of a result's `points`

FEWEST_PLAYERS = 100
COMMON_DEGREES = f"Degrees with fewer than {FEWEST_PLAYERS} players over all realizations are left out."

_NETWORKS = {"er": "ER", "sf": "SF", "sf_correlated": "correlated SF"}
_OF_A_CURVE = ["alpha_t", "alpha_t_low", "alpha_t_high", "theory/ame_alpha_t"]


class Points(list[Point]):
    """Results in the order of their preset. A key may drop its `topology.` prefix."""

    @classmethod
    def of(cls, result: SweepResult) -> "Points":
        """Each point's metrics gain its curve's α_T, as in the table."""
        for point, row in zip(result.points, result.table.to_dict("records"), strict=True):
            point.metrics |= {name: row[name] for name in _OF_A_CURVE if name in row}
        return cls(result.points)

    @property
    def converged(self) -> np.ndarray:
        return np.array([point.converged for point in self])

    def where(self, **wanted: Any) -> "Points":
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
        return np.array([point.metrics.get(name, np.nan) for point in self])

    def pooled(self, column: str) -> np.ndarray:
        """A value for each realization of each point."""
        return np.concatenate([point.realizations[column] for point in self])


def estimate(point: Point, column: str = "rho_inf") -> Estimate:
    """The mean and its standard error, over the realizations to which the column applies."""
    return Estimate(point.realizations[column].mean(), point.realizations[column].sem())


def alpha_t(points: Points, key: str) -> pd.DataFrame:
    """A row for each value of `key`: α_T, its bounds, theory's, and whether all points between the bounds converged."""
    rows = {}
    for value, curve in points.by(key).items():
        row, alpha = {name: curve.metric(name)[0] for name in _OF_A_CURVE}, curve.params("alpha")
        outside = (alpha < row["alpha_t_low"]) | (alpha > row["alpha_t_high"])
        rows[value] = row | {"converged": (curve.converged | outside).all()}
    return pd.DataFrame.from_dict(rows, orient="index")


def predicted(point: Point, quantity: str) -> tuple[np.ndarray, np.ndarray]:
    """The rounds and the values of a theory's time curve; empty if there is none."""
    rows = point.theory[point.theory["quantity"] == quantity]
    return rows["round"].to_numpy(), rows["value"].to_numpy()


def common_rho_k(point: Point) -> pd.DataFrame:
    """ρ*(k) without the rare degrees, where it is mostly noise."""
    return point.rho_k[point.rho_k["count"] >= FEWEST_PLAYERS]


def param(point: Point, key: str) -> Any:
    return point.params.get(key, point.params.get(f"topology.{key}"))


def setting(point: Point, key: str) -> str:
    """Such as `n = 10⁴`. The key `network` gives `ER, m = 9` or `SF`."""
    if key == "network":
        name = _NETWORKS[param(point, "topology")]
        return ", ".join([name, *(setting(point, key) for key in ("m", "beta") if param(point, key) is not None)])
    value = param(point, key)
    if key == "n" and 10 ** round(math.log10(value)) == value:
        return f"n = 10{POWERS[round(math.log10(value))]}"
    symbol = {"alpha": "α", "beta": "β", "rho0": "ρ0"}.get(key, key)
    return f"{symbol} = {value:g}".replace("-", "−")
