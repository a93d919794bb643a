"""Addresses of pages in the MLflow UI."""

from urllib.parse import quote, urlencode

from netgames.results.records import Sweep

_METRICS = ("rho_inf", "rho_inf_sem", "alpha_t")


def runs_table(server: str, experiment_id: str, sweep: Sweep | None = None) -> str:
    """Left alone, the UI opens on a page for tracing language models, and its table shows no results."""
    query = {"workflowType": "machine_learning"}
    return f"{server}/#/experiments/{experiment_id}/runs?{urlencode(query, quote_via=quote)}"
