"""From a `_target_` and its arguments to the Part that makes it."""

import sys
import uuid
from functools import cached_property, partial
from operator import attrgetter
from pathlib import Path

from hydra.utils import instantiate

import netgames
from netgames.config import objects
from netgames.config.objects import Given
from netgames.errors import InputError, ParameterError
from netgames.study.imports import Imports
from netgames.study.point import UNIDENTIFIED, Part
from netgames.study.sources import file_digests
from netgames.study.values import Config, flattened, mapped


class Targets:
    """Makes the parts of one command. `folders` is where a user's modules may lie."""

    def __init__(self, folders: list[Path]) -> None:
        self._folders = folders
        self._sources: dict[str, tuple[dict[str, Path], dict[str, str]]] = {}

    def part(self, label: str, spec: Config, params: dict[str, str], is_function: bool = False) -> Part:
        target, arguments = spec.get("_target_"), {key: value for key, value in spec.items() if key != "_target_"}
        if isinstance(target, Given):
            make = objects.maker(target.thing, arguments, is_function)
            fingerprint = partial(objects.fingerprint, label, make)
            sources = {name: digest or target.token for name, digest in fingerprint().items()}
            return Part(label, make, spec | {"_target_": target.name}, sources, fingerprint, params)
        if not isinstance(target, str):
            raise InputError(f"{label} has no _target_; add a line such as `_target_: my_module.MyClass`")
        package, _, name = target.partition(".")
        try:
            if (
                package == "netgames"
                and name.partition(".")[0] in netgames.__all__
                and "_target_" not in str(arguments)
            ):
                make = partial(attrgetter(name)(netgames), **arguments)  # as `instantiate` does, without 2 ms a call
                return Part(label, make, spec, {}, dict, params)
            files, sources = self._imported(spec)
            make = instantiate(spec, _convert_="all", _partial_=True)
        except Exception as error:
            raise _explained(label, target, error) from error
        return Part(label, make, spec, sources, partial(file_digests, files), params, self._imports if files else None)

    @cached_property
    def _imports(self) -> Imports:
        sys.path += [str(folder) for folder in self._folders if str(folder) not in sys.path]
        return Imports()

    def _imported(self, spec: Config) -> tuple[dict[str, Path], dict[str, str]]:
        """The files behind a spec, and their fingerprints. Only its texts can name a module."""
        texts = repr(mapped(spec, lambda leaf: leaf if isinstance(leaf, str) else None))
        if texts not in self._sources:
            targets = [value for key, value in flattened(spec) if key.rpartition(".")[2] == "_target_"]
            files = self._imports.load(targets, partial(instantiate, spec, _convert_="all", _partial_=True))
            sources = file_digests(files)
            for target in targets:
                has_file = any(f"{target}.".startswith(f"{module}.") for module in files)
                if not target.startswith("netgames.") and (not has_file or "__main__" in files):
                    sources[target] = f"{UNIDENTIFIED} {uuid.uuid4().hex}"
            self._sources[texts] = files, sources
        return self._sources[texts]


def _explained(label: str, target: str, error: BaseException) -> InputError:
    cause = error
    while cause.__cause__ and not isinstance(cause, InputError):
        cause = cause.__cause__
    if isinstance(cause, ParameterError):
        return InputError(f"{label}: {cause}")
    problem = f"{label} cannot build {target} ({type(cause).__name__}: {cause})"
    if isinstance(cause, ModuleNotFoundError) and f"{target}.".startswith(f"{cause.name}."):
        return InputError(f"{problem}; put its file in the --config-dir folder, or in the current one")
    return InputError(f"{problem}; check the class against its YAML file")
