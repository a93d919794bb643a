"""From a command's words to the config of each point that it asks for."""

import math
from collections.abc import Iterator
from copy import deepcopy
from itertools import product

from hydra.types import RunMode

from netgames.errors import InputError
from netgames.study.composition import Composed, Composer
from netgames.study.hydra_settings import check_hydra_files, check_hydra_override, is_hydra
from netgames.study.overrides import MAX_POINTS, Override, parse_override, quoted
from netgames.study.values import Config, assign, holds, select


class Grid:
    """The product of a preset's axes and the command's, where the command's replace the preset's."""

    def __init__(self, words: list[str], multirun: bool, composer: Composer) -> None:
        self._composer = composer
        self.typed = _by_key([self._parse(word) for word in words])
        self._hydra_words = [override.word for key, override in self.typed.items() if is_hydra(key)]
        self.base = self._compose([(override, override.values[0]) for override in self.typed.values()])
        check_hydra_files(self.base, composer)
        preset = (self.base.hydra.sweeper.params or {}).items()
        self.preset = _by_key([self._parse(f"{key}={values}") for key, values in preset])
        self.overrides = {key: entry for key, entry in (self.preset | self.typed).items() if not is_hydra(key)}
        self._check_sweep(multirun or self.base.hydra.mode == RunMode.MULTIRUN)

    @property
    def swept(self) -> list[str]:
        return [key for key, override in self.overrides.items() if len(override.values) > 1]

    def has_key(self, key: str) -> bool:
        """Whether the config of any point has it."""
        groups = [override for override in self.overrides.values() if self._composer.is_group(override.key)]
        combinations = product(*([(override, option) for option in override.values] for override in groups))
        return any(holds(self._compose_groups(list(chosen)).values, key) for chosen in combinations)

    def __iter__(self) -> Iterator[tuple[Config, dict[str, str]]]:
        """Each point's unresolved values, and its group options."""
        overrides = self.overrides.values()
        groups = {key for key in self.overrides if self._composer.is_group(key)}
        for combination in product(*(override.values for override in overrides)):
            chosen = list(zip(overrides, combination, strict=True))
            composed = self._compose_groups([entry for entry in chosen if entry[0].key in groups])
            values = deepcopy(composed.values)
            for override, value in chosen:
                # A key of one option, such as topology.m, passes over the points of another.
                if override.key not in groups and (override.adds or holds(composed.values, override.key)):
                    _check_assignable(override, composed.values)
                    assign(values, override.key, deepcopy(value))
            yield values, composed.choices

    def _parse(self, word: str) -> Override:
        override = parse_override(word, self._composer.loader)
        if is_hydra(override.key):
            check_hydra_override(override)
        if self._composer.is_group(override.key):
            for option in override.values:
                self._composer.check_option(override.key, option)
        return override

    def _compose(self, chosen: list[tuple[Override, object]]) -> Composed:
        groups = [entry for entry in chosen if self._composer.is_group(entry[0].key) and not is_hydra(entry[0].key)]
        return self._compose_groups(groups)

    def _compose_groups(self, chosen: list[tuple[Override, object]]) -> Composed:
        words = [f"{'+' * override.adds}{override.key}={quoted(str(option))}" for override, option in chosen]
        return self._composer.compose([*self._hydra_words, *words])

    def _check_sweep(self, multirun: bool) -> None:
        if "sweep" in self.swept:
            raise InputError(f"{self.overrides['sweep'].word} names several presets; run them one command each")
        for override in self.overrides.values():
            if override.is_sweep and not multirun:
                raise InputError(f"{override.word} has several values; add -m to sweep over them{_or_one(override)}")
        size = math.prod(len(override.values) for override in self.overrides.values())
        if size > MAX_POINTS:
            raise InputError(f"the sweep over {', '.join(self.swept)} has {size:,} points; keep it to {MAX_POINTS:,}")


def _by_key(overrides: list[Override]) -> dict[str, Override]:
    """As in Hydra, the last word on a key wins."""
    return {override.key: override for override in overrides}


def _or_one(override: Override) -> str:
    value = override.word.partition("=")[2]
    if override.key.endswith(".path"):
        return f", or write \"{override.key}='{value}'\" if that is one file"
    return f", or write '{override.key}=[{value}]' for one list" if override.key == "topology.columns" else ""


def _check_assignable(override: Override, values: Config) -> None:
    if not holds(values, override.key):
        return
    current = select(values, override.key)
    name = override.key.rpartition(".")[2]
    if override.key in ("tracking", "theory"):
        raise InputError(f"{override.word} replaces a whole section; set {override.key}.{next(iter(current))} instead")
    if override.key in ("topology.kind", "start.kind", "game._target_", "dynamics._target_"):
        raise InputError(
            f"{override.word} changes what an option is; choose {override.key.partition('.')[0]}=… instead"
        )
    if current == f"${{{name}}}":
        raise InputError(f"{override.key} follows {name}; write {name}={override.word.partition('=')[2]} instead")
