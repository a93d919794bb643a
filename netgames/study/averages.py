"""Means over a point's realizations, added up in their own order, so that threads cannot change a digit."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self, get_args

import numpy as np

from netgames.arrays import FloatArray
from netgames.engine.record_times import RECORD_TIMES, recorded_rounds
from netgames.engine.run import Stop
from netgames.engine.runs import Sums, final_of
from netgames.results.outcomes import outcome_metrics
from netgames.results.records import Columns, Picture

# A trajectory covers these rounds even if every realization stopped sooner.
_EARLY_ROUNDS = 20
_MEANS, _WITH_ERRORS = ("theta_inf", "rho_nash"), ("u_inf", "welfare")
_FRAMES = ("rounds", "states", "seeds")
_STOPS = np.array(get_args(Stop), object)


@dataclass(frozen=True, eq=False)
class Played:
    """One realization, or a block of them on one network, cut down to what the point's result needs."""

    table: Columns  # a row each
    measures: Columns  # further columns of the table, each of which gets a mean and its error
    unlisted: Columns  # columns that stay out of the table
    series: dict[str, Sums]  # as in `Runs`
    rho_k: Sums
    players: Columns = field(default_factory=dict)  # sums for each player, where players are listed
    picture: Picture | None = None


class _Moments:
    """Weighted means with their errors. Squares are measured from the first values, so that equal ones give 0."""

    def __init__(self, sums: FloatArray | None = None) -> None:
        self.sums = np.zeros((8, 0)) if sums is None else sums

    def add(self, part: Sums) -> None:
        size = part.places.stop if isinstance(part.places, slice) else part.places[-1] + 1
        if size > self.sums.shape[1]:
            self.sums = np.pad(self.sums, ((0, 0), (0, size - self.sums.shape[1])))
        sums, w, count = self.sums[:, part.places], part.weight, part.samples
        shift = sums[0] = np.where(sums[1] == 0, part.total / count, sums[0])
        offset = part.total - count * shift
        within = 0 if part.squares is None else part.squares - part.total**2 / count
        squares = offset**2 / count + within * (within > 1e-13 * part.total**2 / count)
        terms = count, w * count, w * part.total, w * offset, w**2 * squares, w**2 * offset, w**2 * count
        for row, term in zip(sums[1:], terms, strict=True):
            row += term
        self.sums[:, part.places] = sums

    def at(self, places: np.ndarray | slice) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The weight, the mean, and its standard error from the spread between realizations."""
        _, samples, weight, total, offset, squares, cross, weights_squared = self.sums[:, places]
        centre = offset / weight
        spread = np.maximum(squares - 2 * centre * cross + centre**2 * weights_squared, 0)
        sem = np.where(samples > 1, np.sqrt(spread * samples / np.maximum(samples - 1, 1)) / weight, np.nan)
        return weight, total / weight, sem

    @property
    def places(self) -> np.ndarray:
        return np.flatnonzero(self.sums[1])


class Averages:
    """It keeps a row for each realization, and no trajectory."""

    def __init__(self) -> None:
        self._rows: list[Columns] = []
        self._series: dict[str, _Moments] = defaultdict(_Moments)
        self._rho_k = _Moments()
        self._players: Columns = {}
        self._listed: list[str] = []
        self._measures: list[str] = []
        self.picture: Picture | None = None
        self.frames: tuple[Any, ...] = ()  # the picture's rounds, states and seeds, which is all that is saved of it
        self.count, self.seconds = 0, 0.0

    def saved(self) -> tuple[dict[str, Any], Columns]:
        """Names for JSON and a few arrays, from which `restored` goes on to the same digits."""
        stops = (self.column("stop")[:, None] == _STOPS).argmax(axis=1)
        columns = self._rows[0] | {"stop": stops}
        names = {"types": {name: column.dtype.name for name, column in columns.items()}, "listed": self._listed}
        names |= {"measures": self._measures, "series": list(self._series), "players": list(self._players)}
        # From the last stop on, every record time has the same sums.
        times = np.searchsorted(RECORD_TIMES, columns["rounds"].max(), side="right") + 1
        arrays = {"columns": np.array(list(columns.values()), float), "rho_k": self._rho_k.sums}
        arrays["series"] = np.array([moments.sums[:, :times] for moments in self._series.values()])
        arrays |= {"players": np.array(list(self._players.values()))} if self._players else {}
        return names, arrays | {
            name: part for name, part in zip(_FRAMES, self.frames, strict=False) if part is not None
        }

    @classmethod
    def restored(cls, names: dict[str, Any], arrays: Mapping[str, np.ndarray]) -> Self:
        self = cls()
        columns = {
            name: row.astype(kind) for (name, kind), row in zip(names["types"].items(), arrays["columns"], strict=True)
        }
        self._rows, self.count = [columns | {"stop": _STOPS[columns["stop"]]}], columns["stop"].size
        self._listed, self._measures, self._rho_k = names["listed"], names["measures"], _Moments(arrays["rho_k"])
        for name, sums in zip(names["series"], arrays["series"], strict=True):
            self._series[name] = _Moments(np.pad(sums, ((0, 0), (0, RECORD_TIMES.size - sums.shape[1])), "edge"))
        self._players = dict(zip(names["players"], arrays.get("players", ()), strict=True))
        self.frames = tuple(arrays.get(name) for name in _FRAMES) if _FRAMES[0] in arrays else ()
        return self

    def add(self, played: Played) -> None:
        self.count += played.table["stop"].size
        self._rows.append(played.table | played.measures | played.unlisted)
        self._listed, self._measures = [*played.table, *played.measures], list(played.measures)
        for name, sums in played.series.items():
            self._series[name].add(sums)
        self._rho_k.add(played.rho_k)
        self._players = {name: self._players.get(name, 0) + sums for name, sums in played.players.items()}
        if picture := played.picture:
            self.picture, self.frames = picture, (picture.rounds, picture.states, picture.seeds)

    def column(self, name: str) -> np.ndarray:
        if len(self._rows) > 1:
            self._rows = [{key: np.concatenate([rows[key] for rows in self._rows]) for key in self._rows[0]}]
        return self._rows[0][name]

    def realizations(self) -> Columns:
        stops = self.column("stop")
        listed = [name for name in self._listed if name != "drift" or not {"plateau", "window"}.isdisjoint(stops)]
        return {"realization": np.arange(stops.size)} | {name: self.column(name) for name in listed}

    def metrics(self) -> dict[str, float]:
        """What does not apply is left out."""
        table = self.realizations()
        metrics = {}
        if "rho_inf" in table:
            metrics["rho_inf"], metrics["rho_inf_std"], metrics["rho_inf_sem"] = _statistics(table["rho_inf"])
            metrics |= {name: _mean(table[name]) for name in _MEANS}
        metrics |= {"nash_fraction": _mean(table["nash"]), "converged_fraction": _mean(table["stop"] != "max_rounds")}
        metrics |= {"rounds": _mean(table["rounds"]), **outcome_metrics(table)}
        for name in (*_WITH_ERRORS, *self._measures):
            metrics[name], _, metrics[f"{name}_sem"] = _statistics(table[name])
        nodes, ends = _mean(self.column("nodes")), _mean(self.column("ends"))
        network = {"nodes": nodes, "edges": _mean(self.column("edges")), "mean_degree": ends / nodes}
        network["max_degree"] = self._rho_k.places[-1]
        network |= {name: _mean(self.column(name)) for name in ("isolated", "knn_slope", "clustering")}
        metrics |= {f"network/{name}": value for name, value in network.items()}
        return {name: float(value) for name, value in metrics.items() if not np.isnan(value)}

    def trajectory(self, max_rounds: int) -> Columns:
        stops = self.column("rounds")
        rounds = recorded_rounds(max(min(_EARLY_ROUNDS, max_rounds), stops.max()))
        columns = {"round": rounds}
        for name, moments in self._series.items():
            _, mean, sem = moments.at(slice(rounds.size - 1))
            last = np.where(stops == rounds[-1], self.column(f"last {name}"), self.column(final_of(name)))
            columns[name] = np.append(mean, last.cumsum()[-1] / last.size)
            columns[f"{name}_sem"] = np.append(sem, _statistics(last)[2])
        return columns

    def by_degree(self) -> Columns:
        """Players of one realization are not independent, so the error comes from the spread between realizations."""
        count, rho, sem = self._rho_k.at(self._rho_k.places)
        columns = {"k": self._rho_k.places, "count": count.astype(np.int64)}
        return columns | ({"rho": rho, "rho_sem": sem} if "rho" in self._series else {})

    def by_player(self) -> Columns:
        return {name: total / self.column("stop").size for name, total in self._players.items()}


def _statistics(values: FloatArray) -> tuple[float, float, float]:
    """The mean, the standard deviation and the standard error, of the values that are not NaN."""
    known = values[~np.isnan(values)]
    spread = float((known - known[0]).std(ddof=1)) if known.size > 1 else np.nan
    return _mean(known), spread, spread / max(known.size, 1) ** 0.5


def _mean(values: np.ndarray) -> float:
    known = values[~np.isnan(values)]
    return float(known.mean()) if known.size else np.nan
