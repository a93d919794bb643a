"""Games on networks: fast, exact simulation, with theory beside it.

The names imported below are the public Python interface. Submodules are internal and may change.
"""

import ast
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Editors and type checkers read these imports. Python carries out each on first use, so that the command line can
# refuse bad input before numba is loaded.
if TYPE_CHECKING:
    from netgames.analysis import best_seeds as best_seeds
    from netgames.analysis import equilibria as equilibria
    from netgames.analysis import is_nash as is_nash
    from netgames.api import sweep as sweep
    from netgames.engine.run import Run as Run
    from netgames.engine.simulate import simulate as simulate
    from netgames.errors import InputError as InputError
    from netgames.model.games import BestShot as BestShot
    from netgames.model.games import Coordination as Coordination
    from netgames.model.games import MatrixGame as MatrixGame
    from netgames.model.games import PublicGoods as PublicGoods
    from netgames.model.games import ThresholdGame as ThresholdGame
    from netgames.model.learning import Aspiration as Aspiration
    from netgames.model.learning import Conformity as Conformity
    from netgames.model.learning import QLearning as QLearning
    from netgames.model.learning import Reinforcement as Reinforcement
    from netgames.model.many_actions import GroupGoods as GroupGoods
    from netgames.model.many_actions import NormalForm as NormalForm
    from netgames.model.rules import BestResponse as BestResponse
    from netgames.model.rules import BirthDeath as BirthDeath
    from netgames.model.rules import DeathBirth as DeathBirth
    from netgames.model.rules import Fermi as Fermi
    from netgames.model.rules import ImitateBest as ImitateBest
    from netgames.model.rules import Logit as Logit
    from netgames.model.rules import ProportionalImitation as ProportionalImitation
    from netgames.networks.generators import barabasi_albert as barabasi_albert
    from netgames.networks.generators import correlated_scale_free as correlated_scale_free
    from netgames.networks.generators import erdos_renyi as erdos_renyi
    from netgames.networks.generators import lattice as lattice
    from netgames.networks.generators import random_regular as random_regular
    from netgames.networks.generators import scale_free as scale_free
    from netgames.networks.generators import watts_strogatz as watts_strogatz
    from netgames.networks.network import Network as Network
    from netgames.readers import read_network as read_network
    from netgames.report.views import SweepResult as SweepResult
    from netgames.report.views import load_sweep as load_sweep
    from netgames.results.table import load_results as load_results

    from . import theory as theory

_MODULES = {
    alias.name: node.module
    for node in ast.walk(ast.parse(Path(__file__).read_bytes()))
    if isinstance(node, ast.ImportFrom)
    for alias in node.names
    if alias.asname
}
if not TYPE_CHECKING:  # a type checker would take a computed `__all__` for an empty one
    __all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'netgames' has no attribute {name!r}")
    module = _MODULES[name]
    return getattr(import_module(module), name) if module else import_module(f"netgames.{name}")


def __dir__() -> list[str]:
    return [*_MODULES, "__version__"]
