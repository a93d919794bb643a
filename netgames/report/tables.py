"""The tables of a point and of a sweep. The CSV files and the DataFrames are both made from these."""

import numpy as np

from netgames.results.curves import alpha_curves, finished
from netgames.results.params import select, varying_axes
from netgames.results.records import Columns, PointResult, Sweep, Theory
from netgames.results.table import Row, join_sections, row_sections


def point_table(point: PointResult, name: str) -> Columns:
    """`trajectory`, `rho_k`, `realizations`, `players` or `theory`. Each says in its last column what converged."""
    if name == "realizations":
        return point.realizations | {"converged": point.realizations["stop"] != "max_rounds"}
    columns = _theory_columns(point.theory) if name == "theory" else getattr(point, name)
    return columns | {"converged": np.full(len(next(iter(columns.values()))), point.converged)}


def sweep_table(sweep: Sweep, results: dict[str, PointResult]) -> tuple[list[str], list[Row]]:
    """A row a point: the axes, the results, theory, its curve's α_T, then the other params and the versions."""
    transitions: dict[str, Row] = {}
    for curve in alpha_curves(sweep, results):
        if found := curve.transition:
            cells: Row = {**found.metrics, "alpha_t_converged": found.converged}
            transitions |= {point.key: cells for point in curve.points}
    axes, sections = varying_axes(sweep), []
    for point in finished(sweep, results):
        params, metrics, theory, *rest = row_sections(point)
        of_curve = transitions.get(point.key, {}) | sweep.predictions.get(point.key, {})
        sections.append([select(params, axes), metrics, theory, of_curve, params, *rest])
    return join_sections(sections)


def _theory_columns(theory: Theory) -> Columns:
    rows = [(name, np.nan, np.nan, value) for name, value in theory.metrics.items()]
    rows += [("tau", np.nan, np.nan, tau) for tau in theory.taus]
    for columns, index in ((theory.in_time, "round"), (theory.by_degree, "k")):
        for name in [name for name in columns if name != index]:
            for at, value in zip(columns[index].tolist(), columns[name].tolist(), strict=True):
                rows.append((name, at, np.nan, value) if index == "round" else (name, np.nan, at, value))
    kinds = {"quantity": object, "round": float, "k": float, "value": float}
    return {name: np.array([row[at] for row in rows], kind) for at, (name, kind) in enumerate(kinds.items())}
