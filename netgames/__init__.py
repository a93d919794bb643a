"""Games on networks: fast, exact simulation, with theory beside it.

The names in `__all__` are the public Python interface. Submodules are internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from netgames.api import sweep
    from netgames.engine.run import Run
    from netgames.engine.simulate import simulate
    from netgames.errors import InputError
    from netgames.model.games import BestShot, Coordination, MatrixGame, PublicGoods, ThresholdGame
    from netgames.model.rules import (
        BestResponse,
        BirthDeath,
        DeathBirth,
        Fermi,
        ImitateBest,
        Logit,
        ProportionalImitation,
    )
    from netgames.networks.generators import (
        barabasi_albert,
        correlated_scale_free,
        erdos_renyi,
        lattice,
        random_regular,
        scale_free,
        watts_strogatz,
    )
    from netgames.networks.network import Network
    from netgames.readers import read_network
    from netgames.report.views import SweepResult, load_sweep
    from netgames.results.table import load_results

    from . import theory

__version__ = "0.1.0"

__all__ = [
    "BestResponse",
    "BestShot",
    "BirthDeath",
    "Coordination",
    "DeathBirth",
    "Fermi",
    "ImitateBest",
    "InputError",
    "Logit",
    "MatrixGame",
    "Network",
    "ProportionalImitation",
    "PublicGoods",
    "Run",
    "SweepResult",
    "ThresholdGame",
    "barabasi_albert",
    "correlated_scale_free",
    "erdos_renyi",
    "lattice",
    "load_results",
    "load_sweep",
    "random_regular",
    "read_network",
    "scale_free",
    "simulate",
    "sweep",
    "theory",
    "watts_strogatz",
]

# Names load on first use, so that the command line can refuse bad input before numba is imported.
_MODULES = {
    "engine.run": ("Run",),
    "engine.simulate": ("simulate",),
    "errors": ("InputError",),
    "model.games": ("BestShot", "Coordination", "MatrixGame", "PublicGoods", "ThresholdGame"),
    "model.rules": (
        "BestResponse",
        "BirthDeath",
        "DeathBirth",
        "Fermi",
        "ImitateBest",
        "Logit",
        "ProportionalImitation",
    ),
    "api": ("sweep",),
    "networks.generators": (
        "barabasi_albert",
        "correlated_scale_free",
        "erdos_renyi",
        "lattice",
        "random_regular",
        "scale_free",
        "watts_strogatz",
    ),
    "networks.network": ("Network",),
    "readers": ("read_network",),
    "report.views": ("SweepResult", "load_sweep"),
    "results.table": ("load_results",),
}


def __getattr__(name: str) -> Any:
    if name == "theory":
        return import_module("netgames.theory")
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"netgames.{module}"), name)
    raise AttributeError(f"module 'netgames' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
