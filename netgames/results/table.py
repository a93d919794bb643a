"""Points as rows of a table."""

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from netgames.errors import InputError
from netgames.results.curves import Curve, transition_curves
from netgames.results.format import DamagedFile
from netgames.results.notes import known_fault
from netgames.results.params import finished, select, varying_axes
from netgames.results.records import Param, PointResult, Sweep
from netgames.results.store import Store

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Param]


def load_results(folder: str | os.PathLike[str] = "outputs") -> "pd.DataFrame":
    """Every point stored in an output folder, a row a point: params, metrics, `converged`, versions and `key`.

    `current` is False where a later command with the same params led to another point, as it does after an edit to
    your code or files; where the same point has a larger ensemble; and where an earlier release is known to have been
    wrong. What does not apply to a point is NaN. A damaged point is skipped with a warning.
    """
    import pandas as pd

    store = Store(Path(folder).expanduser())
    if not store.root.is_dir():
        raise InputError(f"there is no folder {store.root.absolute()}; pass the output_dir of a run, such as 'outputs'")
    sections: list[list[Row]] = []
    superseded = _superseded(store)
    for key in store.point_keys():
        try:
            if point := store.load(key):
                sections.append([*row_sections(point), {"current": key not in superseded and not known_fault(point)}])
        except DamagedFile as error:
            warnings.warn(f"{error}; it is skipped, and its command will compute it again", stacklevel=2)
    if not sections:
        return pd.DataFrame(columns=["rho_inf", "converged", "key", "current"])
    _keep_largest_current(sections)
    sections.sort(key=lambda row: [(key, isinstance(value, str), value) for key, value in row[0].items()])
    names, rows = join_sections(sections)
    return pd.DataFrame(rows, columns=names)


def _keep_largest_current(sections: list[list[Row]]) -> None:
    """Of ensembles that differ only in their size."""
    seen = set()
    for params, *_, marks in sorted(sections, key=lambda row: -int(row[0]["realizations"])):
        if marks["current"]:
            others = frozenset((params | {"realizations": 0}).items())
            marks["current"] = others not in seen
            seen.add(others)


def _superseded(store: Store) -> set[str]:
    """The points whose params were asked for again, and later than they themselves were."""
    requests = [
        # Format 1 has no time, but every command wrote its sweep anew.
        (sweep.time or store.sweep_path(sweep.key).stat().st_mtime, key, frozenset(params.items()))
        for sweep in store.sweeps()
        for key, params in sweep.points.items()
    ]
    requests.sort(key=lambda request: request[0])
    last_by_key = {key: time for time, key, _ in requests}
    last_by_params = {params: time for time, _, params in requests}
    return {key for _, key, params in requests if last_by_params[params] > last_by_key[key]}


def sweep_rows(sweep: Sweep, results: dict[str, PointResult]) -> tuple[list[str], list[Row]]:
    """The column names, and a row a point: axes, results, theory, its curve's transition, other params, versions."""
    of_curve: dict[str, Row] = {}
    for curve in transition_curves(sweep, results):
        of_curve |= dict.fromkeys((point.key for point in curve.points), _curve_cells(curve))
    axes, sections = varying_axes(sweep), []
    for point in finished(sweep, results):
        params, metrics, theory, *rest = row_sections(point)
        sections.append([select(params, axes), metrics, theory, of_curve.get(point.key, {}), params, *rest])
    return join_sections(sections)


def _curve_cells(curve: Curve) -> Row:
    cells: Row = {**curve.metrics}
    if found := curve.finding:
        cells |= {"transition_converged": found.converged, "search_ending": found.ending, "search_spent": found.spent}
    elif on_grid := curve.transition:
        cells["alpha_t_converged"] = on_grid.converged
    return cells


def row_sections(point: PointResult) -> list[Row]:
    versions = {"theory": point.theory.version} | point.versions
    return [
        point.params,
        {**point.metrics, "converged": point.converged},
        {**point.theory.metrics},
        {f"version/{name}": version for name, version in versions.items()},
        {"key": point.key},
    ]


def join_sections(sections: list[list[Row]]) -> tuple[list[str], list[Row]]:
    """The column names and the rows. A column that only some points have stays within its section."""
    names = dict.fromkeys(name for section in zip(*sections, strict=True) for part in section for name in part)
    return list(names), [{name: value for part in row for name, value in part.items()} for row in sections]
