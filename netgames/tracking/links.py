"""Addresses of pages in the MLflow UI, and the saved views that make its runs table show results."""

import json
from urllib.parse import urlencode

from netgames.results.curves import x_axis
from netgames.results.params import varying_axes
from netgames.results.records import Sweep
from netgames.tracking.backend import now
from netgames.tracking.content import KIND, legal_name, sweep_filter

_VIEW = "mlflow.sharedViewState."
_NAME_COLUMN = "attributes.`Run Name`"
# Left unset, the smoothness would round off every curve.
_LINE = {"lineSmoothness": 0, "xAxisKey": "step", "scaleType": "linear", "xAxisScaleType": "linear"}


def runs_link(server: str, experiment: str, sweep: Sweep | None) -> str:
    # Without the workflow type, the UI opens on a page for tracing language models.
    query = {"workflowType": "machine_learning", "viewStateShareKey": _view_key(sweep)}
    return f"{server}/#/experiments/{experiment}/runs?{urlencode(query)}"


def views(sweep: Sweep | None) -> dict[str, str]:
    """The experiment's tags that `runs_link` needs.

    Only one has a name, which lists it under Views, because named views count towards the user's limit of 40.
    """
    state = json.dumps(_view(sweep if sweep and sweep.axes else None))
    latest = json.dumps({"name": "Latest command", "createdAt": now(), "state": state})
    return {_VIEW + _view_key(sweep): state, _VIEW + "netgames": latest}


def _view_key(sweep: Sweep | None) -> str:
    return f"netgames-{sweep.key if sweep and sweep.axes else 'all'}"


def _view(sweep: Sweep | None) -> dict[str, object]:
    """The main results as columns, and the charts that matter ahead of MLflow's own."""
    axes = (varying_axes(sweep) or sweep.axes) if sweep else []
    columns = [f"params.`{legal_name(axis)}`" for axis in axes]
    columns += [f"metrics.`{name}`" for name in ("rho_inf", "rho_inf_sem", "survival", "converged_fraction")]
    charts = [_chart(name, "LINE", metricKey=name, **_LINE) for name in ("rho", "u", "rho_k")]
    state: dict[str, object] = {}
    if sweep:
        x = legal_name(x_axis(sweep) or axes[0])
        plotted = {"xaxis": {"type": "PARAM", "key": x}, "yaxis": {"type": "METRIC", "key": "rho_inf"}}
        charts.insert(0, _chart("curve", "SCATTER", **plotted))
        state = {
            # Without the parent, so that all the runs have artifacts in common.
            "searchFilter": f"{sweep_filter(sweep)} and tags.`{KIND}` = 'point'",
            "orderByKey": "tags.`mlflow.runName`",
            "orderByAsc": True,
            "runsHiddenMode": "SHOW_ALL",
        }
    return state | {
        "selectedColumns": columns,
        "columnOrder": [_NAME_COLUMN, *columns],  # only these are given their widths
        "columnWidths": {_NAME_COLUMN: 300 if sweep else 560, "metrics.`converged_fraction`": 160},
        "compareRunCharts": charts,
        "compareRunSections": [{"uuid": "results", "name": "Results", "display": True, "columns": 2}],
        "isAccordionReordered": True,  # or the sections are sorted by name
    }


def _chart(name: str, kind: str, **settings: object) -> dict[str, object]:
    shared = {"metricSectionId": "results", "runsCountToCompare": 1000, "deleted": False, "isGenerated": False}
    return {"uuid": name, "type": kind} | shared | settings
