"""The server's process: MLflow's application, with the page that links lead to. It is started as `mlflow server` is."""

from argparse import ArgumentParser
from pathlib import Path

import flask
import uvicorn

from netgames.tracking.views import RUNS_A_PAGE
from netgames.tracking.web_app import mlflow_apps

_MOST_RUNS = 2000  # loaded before the user must ask for more


def opening_page(experiment: str, view: str) -> str:
    """The page reads both from its own address."""
    return Path(__file__).with_name("open.html").read_text("utf-8")


def load_whole_sweeps() -> None:
    """MLflow charts only the runs that it has loaded."""
    if flask.request.path == "/ajax-api/2.0/mlflow/runs/search":
        query = flask.request.get_json(force=True, silent=True)  # Flask hands MLflow this same object
        if isinstance(query, dict) and query.get("filter") and query.get("max_results") == RUNS_A_PAGE:
            query["max_results"] = _MOST_RUNS


def main() -> None:
    parser = ArgumentParser()
    for name in ("command", "--backend-store-uri", "--host", "--port", "--workers"):
        parser.add_argument(name)
    args = parser.parse_args()
    application, pages = mlflow_apps(args.backend_store_uri)
    pages.add_url_rule("/netgames/<experiment>/<view>", view_func=opening_page)
    pages.before_request(load_whole_sweeps)
    uvicorn.run(application, host=args.host, port=int(args.port), access_log=False)


if __name__ == "__main__":
    main()
