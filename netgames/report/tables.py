"""The tables of a point. The CSV files and the DataFrames are both made from these."""

import numpy as np

from netgames.results.records import Columns, PointResult, Theory


def point_table(point: PointResult, name: str) -> Columns:
    """`trajectory`, `rho_k`, `realizations`, `players` or `theory`. Each says in its last column what converged."""
    if name == "realizations":
        return point.realizations | {"converged": point.realizations["stop"] != "max_rounds"}
    columns = _theory_columns(point.theory) if name == "theory" else getattr(point, name)
    return columns | {"converged": np.full(len(next(iter(columns.values()))), point.converged)}


def _theory_columns(theory: Theory) -> Columns:
    rows = [(name, np.nan, np.nan, value) for name, value in theory.metrics.items()]
    rows += [("tau", np.nan, np.nan, tau) for tau in theory.taus]
    for columns, index in ((theory.in_time, "round"), (theory.by_degree, "k")):
        for name in [name for name in columns if name != index]:
            for at, value in zip(columns[index].tolist(), columns[name].tolist(), strict=True):
                rows.append((name, at, np.nan, value) if index == "round" else (name, np.nan, at, value))
    kinds = {"quantity": object, "round": float, "k": float, "value": float}
    return {name: np.array([row[at] for row in rows], kind) for at, (name, kind) in enumerate(kinds.items())}
