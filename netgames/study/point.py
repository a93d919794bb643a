"""A checked point: all that is needed to compute it, in a form that can be sent to a worker."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import netgames
from netgames.engine import KERNEL_VERSION
from netgames.engine.settings import Settings
from netgames.results.records import Param
from netgames.study.components import Component
from netgames.study.start import Start
from netgames.study.topology import Topology
from netgames.study.values import Config, as_param, digest

MAX_PICTURE_PLAYERS = 2_000


@dataclass(frozen=True, eq=False)
class Point:
    choices: dict[str, str]  # each group's option
    values: Config  # the dotted keys that apply
    game: Component
    rule: Component
    sources: dict[str, str]  # a hash of each of the user's modules
    topology: Topology
    start: Start
    settings: Settings
    realizations: int
    seed: int
    ame: bool | None
    animate: bool
    config_dir: Path | None  # where the user's options are

    @cached_property
    def params(self) -> dict[str, Param]:
        return {**self.choices, **{key: as_param(value) for key, value in self.values.items() if value is not None}}

    @cached_property
    def key(self) -> str:
        """A hash of all that determines the numbers. Changing what goes in orphans every stored result."""
        return digest(
            {
                "params": {key: value for key, value in self.params.items() if not _is_input_path(key)},
                "game": self.game.spec,
                "rule": self.rule.spec,
                "sources": self.sources,
                "topology": self.topology.identity,
                "start": self.start.identity,
                "versions": self._determining_versions,
            }
        )

    @property
    def versions(self) -> dict[str, str]:
        return {"netgames": netgames.__version__, **self._determining_versions}

    @property
    def _determining_versions(self) -> dict[str, str]:
        return {"kernel": str(KERNEL_VERSION), **self.topology.versions, **self.start.versions}


def _is_input_path(key: str) -> bool:
    return key in ("topology.path", "start.path")
