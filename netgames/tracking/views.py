"""Saved views, which give MLflow's page of runs the filter, columns and charts that suit a command's results."""

import json
from collections.abc import Sequence

from netgames.results.curves import x_axis
from netgames.results.params import varying_axes
from netgames.results.records import PointResult, Sweep
from netgames.tracking.backend import now
from netgames.tracking.content import ASKED_AT, PLACE, legal_name, series_name, sweep_filter

VIEW = "mlflow.sharedViewState."
RUNS_A_PAGE = 100  # that MLflow's page asks its server for
_NAME_COLUMN = "attributes.`Run Name`"
# Left unset, the smoothness would round off every curve.
_LINE = {"lineSmoothness": 0, "xAxisKey": "step", "scaleType": "linear", "xAxisScaleType": "linear"}


def main_results(result: PointResult) -> list[str]:
    """The metrics that a view shows first."""
    return [f"share/{action}" for action in result.actions] or ["rho_inf"]


def view_key(sweep: Sweep | None) -> str:
    return sweep.key if sweep and sweep.axes else "commands"


def views(sweep: Sweep | None, results: Sequence[str]) -> dict[str, str]:
    """The experiment's tags that a link needs.

    Only one has a name, which lists it under Views, because named views count towards the user's limit of 40.
    """
    state = json.dumps(_view(sweep if sweep and sweep.axes else None, results or ["rho_inf"]))
    latest = json.dumps({"name": "Latest command", "createdAt": now(), "state": state})
    return {VIEW + view_key(sweep): state, VIEW + "netgames": latest}


def _view(sweep: Sweep | None, results: Sequence[str]) -> dict[str, object]:
    axes = (varying_axes(sweep) or sweep.axes) if sweep else []
    has_rho = "rho_inf" in results
    metrics = [*results, *["rho_inf_sem", "survival"] * has_rho, "converged_fraction"]
    columns = [f"params.`{legal_name(axis)}`" for axis in axes] + [f"metrics.`{legal_name(name)}`" for name in metrics]
    series = [series_name("rho" if name == "rho_inf" else name) for name in results] + ["u", *["rho_k"] * has_rho]
    charts: list[dict[str, object]] = [{"type": "LINE", "metricKey": name, **_LINE} for name in series]
    title, state = "Results", {"orderByKey": f"tags.`{ASKED_AT}`", "orderByAsc": False}
    if sweep:
        x = {"type": "PARAM", "key": legal_name(x_axis(sweep) or axes[0])}
        ys = [{"type": "METRIC", "key": legal_name(name)} for name in results]
        charts[:0] = [{"type": "SCATTER", "xaxis": x, "yaxis": y} for y in ys]
        state = {
            "searchFilter": sweep_filter(sweep),
            "orderByKey": f"tags.`{PLACE}{sweep.key}`",
            "orderByAsc": True,
            "runsHiddenMode": "SHOW_ALL",
        }
        if len(sweep.points) >= RUNS_A_PAGE:
            title = f"{len(sweep.points)} points: click any “Load more”"  # the UI cuts a longer one short
    shared = {"metricSectionId": "results", "runsCountToCompare": 10_000, "deleted": False, "isGenerated": False}
    return state | {
        "selectedColumns": columns,
        "columnOrder": [_NAME_COLUMN, *columns],  # only these are given their widths
        "columnWidths": {_NAME_COLUMN: 420, "metrics.`converged_fraction`": 160},
        "compareRunCharts": [{"uuid": f"netgames-{place}"} | shared | chart for place, chart in enumerate(charts)],
        "compareRunSections": [{"uuid": "results", "name": title, "display": True, "columns": 2}],
        "isAccordionReordered": True,  # or the sections are sorted by name
    }
