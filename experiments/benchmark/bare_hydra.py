"""The least that a Hydra job can do for a point: log ready-made metrics in one batch, and one plot."""

import json
import os
import time
from functools import cache
from pathlib import Path
from typing import Any

import hydra
from hydra.core.config_store import ConfigStore
from matplotlib.figure import Figure
from omegaconf import DictConfig

ConfigStore.instance().store("bare", {"alpha": 0.1, "folder": "???"})


@cache
def _open(folder: Path) -> tuple[Any, str]:
    os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
    from mlflow import MlflowClient

    client = MlflowClient(f"sqlite:///{folder / 'bare.db'}")
    if experiment := client.get_experiment_by_name("bare"):
        return client, experiment.experiment_id
    return client, client.create_experiment("bare", (folder / "bare-artifacts").as_uri())


@hydra.main(config_name="bare", version_base="1.3")
def job(config: DictConfig) -> None:
    folder = Path(config.folder)
    client, experiment = _open(folder)
    from mlflow.entities import Metric, Param

    logged, now = json.loads((folder / "logged.json").read_text()), int(time.time() * 1000)
    run = client.create_run(experiment).info.run_id
    client.log_batch(
        run,
        metrics=[Metric(key, value, now, step) for key, step, value in logged["metrics"]],
        params=[Param(key, value) for key, value in logged["params"].items()],
    )
    figure = Figure()
    figure.subplots().plot([value for key, _, value in logged["metrics"] if key == "rho"])
    client.log_figure(run, figure, "summary.png")
    client.set_terminated(run)


if __name__ == "__main__":
    job()
