"""Realizations on one network as columns: the one record that a single run and a batch both become."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from netgames.arrays import FloatArray
from netgames.engine.record_times import RECORD_TIMES
from netgames.engine.run import Run

_FINALS = ("rho_inf", "theta_inf", "u_inf", "welfare", "nash", "rho_nash", "equilibria", "drift")
_TYPES = {"stop": object, "rounds": int, "nash": bool, "equilibria": int}  # the others are floats


@dataclass(frozen=True, eq=False)
class Sums:
    """Of `samples` realizations: at each place, the sum of their values and of their squares, and the weight of one."""

    places: np.ndarray | slice
    total: FloatArray
    squares: FloatArray | None = None  # needless for one sample
    weight: np.ndarray | int = 1
    samples: int = 1


@dataclass(frozen=True, eq=False)
class Runs:
    """A row for each realization, with NaN for None. Trajectories are kept only as sums over the rows."""

    columns: dict[str, np.ndarray]  # how each stopped, and the final measures that are fields of a `Run`
    states: np.ndarray  # (rows, n)
    last: dict[str, FloatArray]  # each series in the last round
    series: dict[str, Sums]  # at all record times; past its stop, a row counts with its final measure
    rho_k: Sums
    measures: dict[str, FloatArray] = field(default_factory=dict)  # any further final measures

    @classmethod
    def of(cls, run: Run) -> Self:
        first, end = run.window or (None, None)
        row = {"stop": run.stop, "rounds": run.rounds, "window_start": first, "window_end": end}
        row |= {name: getattr(run, name) for name in _FINALS}
        columns: dict[str, np.ndarray] = {
            name: np.array([value], _TYPES.get(name, float)) for name, value in row.items()
        }
        measures = {name: np.array([value], float) for name, value in run.measures.items()}
        reached, series = np.searchsorted(RECORD_TIMES, run.rounds, side="right"), {}
        for name, values in run.series.items():
            held = np.full(RECORD_TIMES.size, (columns | measures)[final_of(name)][0])
            held[:reached] = values[:reached]
            series[name] = Sums(slice(RECORD_TIMES.size), held)
        last = {name: np.array([values[-1]]) for name, values in run.series.items()}
        return cls(columns, run.state[None], last, series, Sums(run.k, run.rho_k, weight=run.k_count), measures)


def final_of(series: str) -> str:
    """The final measure that a series ends in."""
    return series if series.startswith("share/") else f"{series}_inf"
