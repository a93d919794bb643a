"""Handing a batch of points to one of Hydra's launcher plugins."""

from hydra._internal.callbacks import Callbacks
from hydra.core.plugins import Plugins
from hydra.plugins.launcher import Launcher as Plugin
from hydra.types import HydraContext, RunMode
from omegaconf import open_dict

from netgames.study.cluster.worker import Worker
from netgames.study.composition import Composer
from netgames.study.hydra_settings import Launcher
from netgames.study.overrides import quoted


def make_plugin(launcher: Launcher, worker: Worker) -> Plugin:
    """The plugin starts from an empty config, so that neither its files nor its jobs see `tracking.uri`."""
    loader = Composer().loader
    words = [
        f"hydra.sweep.dir={quoted(str(launcher.folder))}",
        "hydra.sweep.subdir=jobs",
        "hydra.output_subdir=null",
        "hydra.job.name=netgames",
        "hydra/job_logging=none",
        "hydra/hydra_logging=none",
    ]
    config = loader.load_configuration(None, words, RunMode.MULTIRUN)
    with open_dict(config):
        config.hydra.launcher = launcher.settings
    return Plugins.instance().instantiate_launcher(HydraContext(loader, Callbacks()), worker, config)


def job_overrides(keys: list[str]) -> list[list[str]]:
    return [[f"+point={quoted(key)}"] for key in keys]
