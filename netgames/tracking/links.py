"""Addresses of pages in the MLflow UI, and the saved view that makes its runs table show results."""

import json
from urllib.parse import quote, urlencode

from netgames.results.records import Sweep
from netgames.tracking.content import sweep_filter

_VIEW = "netgames"
VIEW_TAG = f"mlflow.sharedViewState.{_VIEW}"


def view_link(server: str, experiment_id: str) -> str:
    return _runs_table(server, experiment_id, {"viewStateShareKey": _VIEW})


def sweep_link(server: str, experiment_id: str, sweep: Sweep) -> str:
    return _runs_table(server, experiment_id, _search(sweep) if sweep.axes else {})


def view(sweep: Sweep | None) -> str:
    """The value of VIEW_TAG: the main results as columns and, for a sweep, its runs and a chart of its curve."""
    axes = sweep.axes if sweep else []
    metrics = ["rho_inf", "rho_inf_sem", *(["alpha_t"] if "alpha" in axes else []), "converged_fraction"]
    columns = [f"metrics.`{name}`" for name in metrics] + [f"params.`{axis}`" for axis in axes]
    state: dict[str, object] = {
        "selectedColumns": columns,
        "columnOrder": columns,
        "columnWidths": {"attributes.`Run Name`": 330, "metrics.`converged_fraction`": 160},
    }
    if sweep and axes:
        state |= {
            **_search(sweep),
            "orderByAsc": True,
            "runsHiddenMode": "SHOW_ALL",
            "compareRunCharts": [_curve(axes[0])],
            "compareRunSections": [{"uuid": "sweep", "name": "Sweep", "display": True, "columns": 1}],
            "isAccordionReordered": True,  # or the sections are sorted by name
        }
    return json.dumps(state)


def _curve(axis: str) -> dict[str, object]:
    return {
        "uuid": "curve",
        "type": "SCATTER",
        "metricSectionId": "sweep",
        "xaxis": {"type": "PARAM", "key": axis},
        "yaxis": {"type": "METRIC", "key": "rho_inf"},
        "runsCountToCompare": 1000,
        "deleted": False,
        "isGenerated": False,
    }


def _search(sweep: Sweep) -> dict[str, str]:
    # Sorted by anything but the date, points are listed and not folded under their parent.
    return {"searchFilter": sweep_filter(sweep), "orderByKey": "tags.`mlflow.runName`", "orderByAsc": "true"}


def _runs_table(server: str, experiment_id: str, query: dict[str, str]) -> str:
    # Without the workflow type, the UI opens on a page for tracing language models.
    query = {"workflowType": "machine_learning"} | query
    return f"{server}/#/experiments/{experiment_id}/runs?{urlencode(query, quote_via=quote)}"
