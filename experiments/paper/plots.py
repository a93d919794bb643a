"""The kinds of panel, as numbers. A figure and its CSV file are both made from these, so they cannot differ."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from experiments.paper.points import Points, common_rho_k, estimate, setting
from netgames.results.records import PointResult

Look = Literal["markers", "trace", "kicked", "theory", "band", "vertical"]


@dataclass(frozen=True, eq=False)
class Series:
    look: Look
    label: str  # in the legend
    x: np.ndarray
    columns: dict[str, np.ndarray]  # by quantity: one, or two for a band, or none for a vertical line
    curve: str = ""  # the simulated curve that it is, or belongs to
    sem: np.ndarray | None = None
    converged: np.ndarray | None = None
    quantity: str = ""  # what a vertical line marks


@dataclass(frozen=True, eq=False)
class Plot:
    x: str
    y: str
    series: list[Series]
    notes: list[str] = field(default_factory=list)


def in_time(points: Points, *, y: str, by: str) -> Plot:
    """ρ(t) or u(t), with the mean-field curve where there is one."""
    series = []
    for point in points:
        name, columns = setting(point, by), point.trajectory
        converged = np.full(columns["round"].size, point.converged)
        series.append(Series("trace", name, columns["round"], {y: columns[y]}, name, columns[f"{y}_sem"], converged))
    # The curve is the same on every network.
    theory = max(points, key=lambda point: point.trajectory["round"][-1]).theory.in_time
    if f"mf_{y}" in theory:
        series.append(Series("theory", "mean field", theory["round"], {f"mf_{y}": theory[f"mf_{y}"]}))
    return Plot("round", y, series)


def by_degree(points: Points, *, by: str, topology: str) -> Plot:
    """ρ*(k), with the smallest Bayes–Nash threshold τ."""
    plot = Plot("k", "rho_k", [])
    for point in points.where(topology=topology):
        name, columns = setting(point, by), common_rho_k(point)
        converged = np.full(columns["k"].size, point.converged)
        values = {"rho_k": columns["rho"]}
        plot.series.append(Series("markers", name, columns["k"], values, name, columns["rho_sem"], converged))
        if point.theory.taus:
            plot.series.append(_vertical("τ", "galeotti_tau", point, name))
        else:
            plot.notes.append(f"no τ at {name}")
    return plot


def against_alpha(points: Points, *, by: str, theory: str = "mf") -> Plot:
    """ρ∞ against α, with each curve's α_c by the theory named."""
    series = []
    for curve in points.by(by).values():
        name = setting(curve[0], by)
        series.append(_first_stops(curve.along("alpha"), "alpha", name))
        series.append(_vertical(f"α_c ({theory.upper()})", f"{theory}_alpha_c", curve[0], name))
    return Plot("alpha", "rho_inf", series)


def equilibria(points: Points, *, x: str, mean_field: bool = False) -> Plot:
    """ρ* at the first stop and after the kicks, over the Bayes–Nash band."""
    points = points.along(x)
    xs, first, kicked = points.params(x), _first_stops(points, x, "first stop"), "mean over n kicks"
    sems = np.array([estimate(point, "rho_nash").sem for point in points])
    band = {name: points.metric(f"theory/{name}") for name in ("galeotti_low", "galeotti_high")}
    series = [
        first,
        Series("kicked", kicked, xs, {"rho_nash": points.metric("rho_nash")}, kicked, sems, first.converged),
        Series("band", "Bayes–Nash band", xs, band),
    ]
    if mean_field:
        series.append(Series("theory", "mean field", xs, {"mf_rho": points.metric("theory/mf_rho")}))
    if x == "alpha":
        series.append(_vertical("α_c (MF)", "mf_alpha_c", points[0], ""))
    return Plot(x, "rho_star", series, ["no bar: there is no τ"] if np.isnan(band["galeotti_low"]).any() else [])


def _first_stops(points: Points, x: str, name: str) -> Series:
    values, converged = {"rho_inf": points.metric("rho_inf")}, np.array([point.converged for point in points])
    return Series("markers", name, points.params(x), values, name, points.metric("rho_inf_sem"), converged)


def _vertical(label: str, quantity: str, point: PointResult, curve: str) -> Series:
    at = np.array([point.theory.metrics[f"theory/{quantity}"]])
    return Series("vertical", label, at, {}, curve, quantity=quantity)
