"""The direction of imports, wherever in a file they stand."""

import ast
import graphlib
from pathlib import Path

import pytest

import netgames

ROOT = Path(__file__).resolve().parents[1]
LAYERS = [
    "model",
    "networks",
    "readers",
    "engine",
    "theory",
    "analysis",
    "results",
    "study",
    "report",
    "tracking",
    "config",
    "runner",
]
ENTRY_POINTS = ["api", "run", "ui"]


def name_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


FILES = {name_of(path): path for folder in ("netgames", "experiments") for path in (ROOT / folder).rglob("*.py")}


def imports_of(module):
    found = set()
    for node in ast.walk(ast.parse(FILES[module].read_bytes())):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module:
            members = {f"{node.module}.{alias.name}" for alias in node.names}
            found |= {member if member in FILES else node.module for member in members}
    return found


IMPORTS = {module: imports_of(module) for module in FILES}
PACKAGE = [module for module in FILES if module.startswith("netgames.")]


def height(module):
    layer = module.split(".")[1]
    return LAYERS.index(layer) if layer in LAYERS else len(LAYERS) if layer in ENTRY_POINTS else -1


def users_of(library):
    return {module for module in PACKAGE if any(f"{name}.".startswith(f"{library}.") for name in IMPORTS[module])}


def test_imports_point_down():
    edges = [(module, name) for module in PACKAGE for name in IMPORTS[module] if name.startswith("netgames.")]
    assert len(edges) > 100 and [edge for edge in edges if height(edge[1]) > height(edge[0])] == []


def test_there_are_no_circles():
    graph = {module: IMPORTS[module] & set(PACKAGE) for module in PACKAGE}
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(PACKAGE)


@pytest.mark.parametrize(("library", "layer"), [("hydra", "config"), ("omegaconf", "config"), ("mlflow", "tracking")])
def test_a_library_stays_in_its_layer(library, layer):
    assert {module.split(".")[1] for module in users_of(library)} == {layer}


def test_one_file_touches_hydras_internals():
    assert users_of("hydra._internal") == {"netgames.config.hydra_adapter"}


def test_the_study_prints_nothing():
    for module in filter(lambda module: module.startswith("netgames.study"), PACKAGE):
        names = {node.id for node in ast.walk(ast.parse(FILES[module].read_bytes())) if isinstance(node, ast.Name)}
        assert "print" not in names, module


def test_experiments_use_the_public_names_alone():
    public = {"netgames", "netgames.theory"}
    used = {(module, name) for module in FILES if module.startswith("experiments") for name in IMPORTS[module]}
    assert {(module, name) for module, name in used if name.startswith("netgames") and name not in public} == set()
    assert all(hasattr(netgames, name) for name in netgames.__all__)
