"""A fingerprint of a user's own code, so that editing it invalidates stored results."""

import ast
import hashlib
import site
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import resolve_name
from pathlib import Path

_LIBRARIES = (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())


@cache  # a process imports a module once, so the first reading is the one that it runs
def source_digests(target: str) -> dict[str, str]:
    """A hash of each module on the way to `target`, and of the user's modules that those import."""
    package = target.partition(".")[0]
    digests: dict[str, str] = {}
    names = [target]
    while names:
        for module, path in _modules_along(names.pop()):
            top = module.partition(".")[0]
            installed = any(path.is_relative_to(folder) for folder in _LIBRARIES)
            if module in digests or top == "netgames" or (installed and top != package):
                continue
            source = path.read_bytes()
            digests[module] = hashlib.sha256(source).hexdigest()
            if path.suffix == ".py":
                names += _imports(source, module if path.stem == "__init__" else module.rpartition(".")[0])
    return digests


def _modules_along(name: str) -> Iterator[tuple[str, Path]]:
    """The files of `a`, `a.b` and `a.b.c`, as far as they are modules. Nothing is imported."""
    module, folders = "", None
    for part in name.split("."):
        module = f"{module}.{part}" if module else part
        spec = getattr(sys.modules.get(module), "__spec__", None) or PathFinder.find_spec(part, folders)
        if spec is None:
            return
        if spec.origin and Path(spec.origin).is_file():
            yield module, Path(spec.origin)
        if not (folders := list(spec.submodule_search_locations or [])):
            return


def _imports(source: bytes, package: str) -> list[str]:
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except SyntaxError:  # importing it would have failed, so it is not in use
        return []
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.level <= len(package.split(".")) * bool(package):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    return names
