"""A game or a rule, built from the `_target_` of its config."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra.utils import instantiate

import netgames
from netgames.errors import InputError, ParameterError
from netgames.study.sources import source_digests
from netgames.study.values import Config, flattened


@dataclass(frozen=True)
class Component:
    """Plain data, so that a worker on another machine can build the same object."""

    label: str  # such as game=coordination
    spec: Config  # `_target_` and its arguments
    folders: tuple[Path, ...]  # where a user's modules may lie

    def build(self) -> Any:
        if not isinstance(self.spec.get("_target_"), str):
            raise InputError(f"{self.label} has no _target_; add a line such as `_target_: my_module.MyClass`")
        package, _, name = self.spec["_target_"].partition(".")
        try:
            if package == "netgames" and name in netgames.__all__:  # as below, without 2 ms a call
                return getattr(netgames, name)(**{key: value for key, value in self.spec.items() if key != "_target_"})
            with _importing_from(self.folders):
                return instantiate(self.spec, _convert_="all")
        except Exception as error:
            raise self._explained(error) from error

    def sources(self) -> dict[str, str]:
        """A hash of each of the user's modules that it runs. Call it after `build`."""
        targets = [value for key, value in flattened(self.spec) if key.rpartition(".")[2] == "_target_"]
        return {module: digest for target in targets for module, digest in source_digests(target).items()}

    def _explained(self, error: BaseException) -> InputError:
        cause = error
        while cause.__cause__ and not isinstance(cause, InputError):
            cause = cause.__cause__
        if isinstance(cause, ParameterError):
            return cause
        target = self.spec["_target_"]
        problem = f"{self.label} cannot build {target} ({type(cause).__name__}: {cause})"
        if isinstance(cause, ModuleNotFoundError) and f"{target}.".startswith(f"{cause.name}."):
            return InputError(f"{problem}; put its file in the --config-dir folder, or in the current one")
        return InputError(f"{problem}; check the class against its YAML file")


@contextmanager
def _importing_from(folders: tuple[Path, ...]) -> Iterator[None]:
    sys.path += [str(folder) for folder in folders if str(folder) not in sys.path]
    # Python trusts bytecode by its source's size and second, so it would miss a quick edit of one digit.
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield
    finally:
        sys.dont_write_bytecode = before
