"""What `ng.sweep` and `ng.load_sweep` return: tables and figures of a result, made in memory when asked for."""

import os
import warnings
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from netgames.errors import InputError, ParameterError
from netgames.report.digest import Digest
from netgames.report.joining import joined
from netgames.report.metrics import TRANSITIONS, drawable
from netgames.report.names import describe
from netgames.report.tables import point_table
from netgames.report.text import outcome_text, printable
from netgames.results.curves import sweep_metrics
from netgames.results.format import DamagedFile
from netgames.results.notes import notes
from netgames.results.params import finished
from netgames.results.records import Param, PointResult, Sweep
from netgames.results.store import Store
from netgames.results.table import sweep_rows

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from netgames.report.plots.page import UsersAxes

Folder = str | os.PathLike[str]


class Point:
    """One set of parameters and its realizations. Each table is the CSV file of the same name."""

    def __init__(self, record: PointResult) -> None:
        self._record = record
        self.params: dict[str, Param] = dict(record.params)
        self.metrics: dict[str, float] = record.all_metrics
        self.converged: bool = record.converged

    @cached_property
    def notes(self) -> list[str]:
        return notes(self._record)

    @cached_property
    def trajectory(self) -> "pd.DataFrame":
        """ρ, or each action's share, and u by round."""
        return self._frame("trajectory")

    @cached_property
    def rho_k(self) -> "pd.DataFrame":
        """ρ at the stop by degree."""
        return self._frame("rho_k")

    @cached_property
    def realizations(self) -> "pd.DataFrame":
        return self._frame("realizations")

    @cached_property
    def theory(self) -> "pd.DataFrame":
        """A row a predicted value: `quantity`, `round`, `k` and `value`. It is empty where no theory applies."""
        return self._frame("theory")

    @cached_property
    def players(self) -> "pd.DataFrame | None":
        """None unless every realization played on the same network of the user's."""
        return None if self._record.players is None else self._frame("players")

    def plot(self, kind: str = "summary", *, ax: "UsersAxes" = None) -> "Figure":
        """The figure of summary.png, its "trajectory" or "simplex" alone, or with "state" that of state.png."""
        from netgames.report.plots.state import state_figure
        from netgames.report.plots.summary import panel_names, summary_figure
        from netgames.report.style import for_the_user

        record, names = self._record, panel_names(self._record)
        if kind == "state" and record.picture:
            return for_the_user(state_figure(record, record.picture, ax))
        kinds = ["summary", "trajectory", *["simplex"] * ("simplex" in names), *["state"] * bool(record.picture)]
        if kind not in kinds:
            raise ParameterError("kind", kind, f"is no plot of this point; choose from {', '.join(kinds)}")
        return for_the_user(summary_figure(record, names if kind == "summary" else [kind], ax))

    def __repr__(self) -> str:
        doubt = "" if self.converged else ", not converged"
        return printable(f"<Point {describe(self.params)}: {outcome_text(self._record)}{doubt}>")

    def _repr_html_(self) -> str:
        record = self._record
        return Digest(Sweep({record.key: record.params}, [], "", ""), {record.key: record}).html()

    def _frame(self, name: str) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(point_table(self._record, name), copy=True)


class SweepResult:
    """The points of one sweep that finished, in the order asked for.

    `failures` gives the cause for each point that failed, by name, and `ok` is false if anything is missing. If the
    sweep was stored, `folder` holds its files, and `ui_hint` says how to open the runs that were just logged.
    """

    def __init__(
        self,
        sweep: Sweep,
        results: dict[str, PointResult],
        store: Store | None = None,
        failures: dict[str, str] | None = None,
    ) -> None:
        self._sweep, self._results = sweep, {point.key: point for point in finished(sweep, results)}
        self.points = [Point(record) for record in self._results.values()]
        self.failures = dict(failures or {})
        self.ok = len(self.points) == len(sweep.points)
        self.ui_hint: str | None = None
        self.folder = store.sweep_folder(sweep.key) if store else None

    @cached_property
    def table(self) -> "pd.DataFrame":
        """A row a point, as in sweep.csv."""
        import pandas as pd

        names, rows = sweep_rows(self._sweep, self._results)
        return pd.DataFrame(rows, columns=names or [*self._sweep.axes, "rho_inf", "converged", "key"])

    @cached_property
    def metrics(self) -> dict[str, float]:
        """What belongs to the sweep and not to a point, such as `alpha_t` or `transition`."""
        return sweep_metrics(self._sweep, self._results)

    def plot(
        self,
        kind: str = "sweep",
        *,
        x: str | None = None,
        y: str | Sequence[str] | None = None,
        by: str | Sequence[str] | None = None,
        theory: bool = True,
        ax: "UsersAxes" = None,
    ) -> "Figure":
        """The figure of sweep.png or, with "phase", of phase.png.

        It shows the metrics `y` against the swept key `x`, with a curve for each value of `by` and a panel for each
        value of any other axis. `ax` is a matplotlib Axes to draw in, or one for each panel.
        """
        from netgames.report.plots.phase import phase_figure
        from netgames.report.plots.sweep import sweep_figure
        from netgames.report.style import for_the_user

        if kind not in ("sweep", "phase"):
            raise ParameterError("kind", kind, "is no plot of a sweep; choose sweep or phase, and name a metric by y=")
        if not self._results:
            raise InputError("no point of this sweep has finished, so there is nothing to plot; run it again")
        if y is None:
            y = [name for name in drawable(self._sweep, self._results) if kind == "sweep" or name not in TRANSITIONS]
        if kind == "sweep":
            keys = None if by is None else _listed(by)
            return for_the_user(sweep_figure(self._sweep, self._results, x, _listed(y), keys, theory, ax))
        if by is not None:
            raise ParameterError("by", by, "does not apply to a phase diagram, where any other axis gives panels")
        return for_the_user(phase_figure(self._sweep, self._results, x, _listed(y), theory, ax))

    def __repr__(self) -> str:
        return Digest(self._sweep, self._results, self.failures).text()

    def _repr_html_(self) -> str:
        return Digest(self._sweep, self._results, self.failures).html()


def _listed(names: str | Sequence[str]) -> list[str]:
    return list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]


def load_sweep(path: Folder | Sequence[Folder | SweepResult] = "outputs") -> SweepResult:
    """The result of the latest command in an output folder, or of the sweep in `FOLDER/sweeps/KEY`.

    A list of such folders, or of results, gives them as one result. A sweep that was stopped gives the points that
    finished. A damaged point is skipped with a warning.
    """
    if not isinstance(path, str | os.PathLike):
        parts = [each if isinstance(each, SweepResult) else load_sweep(each) for each in path]
        sweep = joined([part._sweep for part in parts])
        failures = {name: cause for part in parts for name, cause in part.failures.items()}
        return SweepResult(
            sweep, {key: point for part in parts for key, point in part._results.items()}, None, failures
        )
    store, sweep = _find_sweep(Path(path).expanduser().absolute())
    results = {}
    for key in sweep.points:
        try:
            if point := store.load(key):
                results[key] = point
        except DamagedFile as error:
            warnings.warn(f"{error}; it is skipped, and its command will compute it again", stacklevel=2)
    return SweepResult(sweep, results, store)


def _find_sweep(path: Path) -> tuple[Store, Sweep]:
    advice = "pass the output_dir of a run, such as 'outputs', or one of its sweeps, as in 'outputs/sweeps/KEY'"
    if not path.exists():
        raise InputError(f"there is no folder {path}; {advice}")
    path = (path.parent if path.name == "sweep.json" else path).resolve()
    one_sweep = path.parent.name == "sweeps" and (path / "sweep.json").is_file()
    store = Store(path.parents[1] if one_sweep else path)
    files = [path / "sweep.json"] if one_sweep else list(path.glob("sweeps/*/sweep.json"))
    if not files:
        raise InputError(f"{path} holds no sweep; {advice}")
    sweeps = {file: store.load_sweep(file.parent.name) for file in files}
    latest = max(sweeps, key=lambda file: getattr(sweeps[file], "time", 0) or file.stat().st_mtime)
    if (sweep := sweeps[latest]) is None:
        raise InputError(f"{latest} is damaged; run its command again, which reuses the stored points")
    return store, sweep
