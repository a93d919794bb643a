"""From overrides to the config of each point that they ask for."""

import math
from collections import Counter
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

from netgames.config.hydra_adapter import GROUPS, Composed, Composer
from netgames.config.interpolation import Resolver, references, with_references
from netgames.config.objects import Given, as_option
from netgames.config.overrides import MAX_POINTS, Override, parse_override, quoted
from netgames.errors import InputError
from netgames.results.params import is_path
from netgames.study.values import Config, assign, flattened, holds, is_under, select

Chosen = list[tuple[Override, Any]]
_OPEN_SECTIONS = ("measures.", "tracking.tags.")  # their keys are the user's to name
_HONOURED = ("hydra/launcher", "hydra.launcher", "hydra.mode", "hydra.sweeper.params", "hydra.sweeper.max_batch_size")
# Hydra fills these in itself, or reads them only for --help.
_INERT = ("hydra.runtime", "hydra.overrides", "hydra.job.override_dirname", "hydra.job.config_name", "hydra.help")


class Grid:
    """The product of a preset's axes and the command's, where the command's replace the preset's."""

    def __init__(self, overrides: list[Override], multirun: bool, composer: Composer) -> None:
        self._composer, self._is_group = composer, cache(composer.is_group)
        self._options: dict[Given, tuple[str, Config]] = {}
        self.followed: set[str] = set()  # the keys that a preset's axes refer to
        self.typed = self._checked(overrides)
        self._hydra_words = [override.word for key, override in self.typed.items() if _is_hydra(key)]
        first = [(override, override.values[0]) for key, override in self.typed.items() if not _is_hydra(key)]
        self.base = self._compose(first)
        self._hydra = _hydra_settings(self.base)
        for key, value in self._hydra.items() if composer.user_folders else ():
            if (key, value) not in _built_in_hydra().items():
                _check_honoured(key)
        self.preset = self._checked([parse_override(word, composer) for word in self._preset_words(first)])
        self.overrides = {key: entry for key, entry in (self.preset | self.typed).items() if not _is_hydra(key)}
        self._check_sweep(multirun or getattr(self.base.hydra["mode"], "name", None) == "MULTIRUN")

    @property
    def swept(self) -> list[str]:
        return [key for key, override in self.overrides.items() if len(override.values) > 1]

    def has_key(self, key: str) -> bool:
        """Whether the config of any point has it."""
        groups = [override for override in self.overrides.values() if self._is_group(override.key)]
        return any(holds(self._compose(chosen).values, key) for chosen in _combinations(groups))

    def __iter__(self) -> Iterator[Composed]:
        """Each point's config, with its interpolations unresolved."""
        checked = {id(self.base.hydra)}
        for chosen in _combinations(list(self.overrides.values())):
            composed = self._filled(chosen)
            if id(composed.hydra) not in checked:
                checked.add(id(composed.hydra))
                self._check_same_hydra(composed, chosen)
            yield composed

    def _checked(self, overrides: list[Override]) -> dict[str, Override]:
        """As in Hydra, the last word on a key wins."""
        for override in overrides:
            if _is_hydra(override.key):
                _check_honoured(override.key)
                if override.is_sweep:
                    raise InputError(f"{override.word} sweeps over Hydra's own config; give it one value")
            if self._is_group(override.key):
                self._check_options(override)
        return {
            override.key: replace(override, adds=override.adds or override.key.startswith(_OPEN_SECTIONS))
            for override in overrides
        }

    def _check_options(self, override: Override) -> None:
        options = {}
        for option in override.values:
            if isinstance(option, Given):
                options[option] = as_option(override.key, option, self._composer)
            else:
                self._composer.check_option(override.key, option)
        # Objects that nothing shown would tell apart are numbered.
        looks = Counter(map(repr, options.values()))
        for number, (given, (name, values)) in enumerate(options.items(), 1):
            is_alike = looks[repr((name, values))] > 1 and values["_target_"] is given
            self._options[given] = f"{name}_{number}" if is_alike else name, values

    def _compose(self, chosen: Chosen) -> Composed:
        groups = {override.key: (override, option) for override, option in chosen if self._is_group(override.key)}
        objects = {key: self._options[option] for key, (_, option) in groups.items() if isinstance(option, Given)}
        words = {key: f"{'+' * entry.adds}{key}={quoted(str(option))}" for key, (entry, option) in groups.items()}
        for group, (name, own) in objects.items():
            words[group] = "" if isinstance(own["_target_"], Given) else f"{group}={name}"
        composed = self._composer.compose([*self._hydra_words, *filter(None, words.values())])
        values = deepcopy(composed.values)
        for group, (_, own) in objects.items():
            if isinstance(own["_target_"], Given):
                values[group] = {key: value for key, value in values[group].items() if key == "epsilon"}
            for key, value in own.items():
                assign(values, key if values[group].get(key) == f"${{{key}}}" else f"{group}.{key}", value)
        choices = composed.choices | {group: name for group, (name, _) in objects.items()}
        return Composed(values, choices, composed.hydra)

    def _filled(self, chosen: Chosen) -> Composed:
        composed = self._compose(chosen)
        # A key of one option, such as topology.m, passes over the points of another.
        keys = [entry for entry in chosen if entry[0].adds or holds(composed.values, entry[0].key)]
        for override, value in keys:
            if not self._is_group(override.key):
                _check_assignable(override, composed.values)
                assign(composed.values, override.key, deepcopy(value))
        return composed

    def _preset_words(self, first: Chosen) -> Iterator[str]:
        raw = self._filled(first).values
        for key, written in (self.base.hydra["sweeper"]["params"] or {}).items():
            sources = with_references(references(key, written), raw)
            self.followed |= sources
            axes = {*self.base.hydra["sweeper"]["params"], *(name for name in self.typed if self.typed[name].is_sweep)}
            # A list may be kept under another key. A value that follows an axis is resolved for each point.
            if sources and not sources & {name.lstrip("+") for name in axes}:
                needed = {name: raw[name] for name in {source.partition(".")[0] for source in sources} & raw.keys()}
                written = Resolver()(needed | {"_axis": written}, self.base.hydra)["_axis"]
            yield f"{key}={written}"

    def _check_same_hydra(self, composed: Composed, chosen: Chosen) -> None:
        own = _hydra_settings(composed)
        if differing := [key for key in own | self._hydra if own.get(key) != self._hydra.get(key)]:
            groups = [entry.word for entry, _ in chosen if self._is_group(entry.key) and entry.is_sweep]
            raise InputError(
                f"{' '.join(groups) or 'the preset'} sweeps over configs that differ in {differing[0]}, and a command "
                "has one set of Hydra's settings; run them one command each"
            )

    def _check_sweep(self, multirun: bool) -> None:
        if "sweep" in self.swept:
            raise InputError(f"{self.overrides['sweep'].word} names several presets; run them one command each")
        for override in self.overrides.values():
            if override.is_sweep and not multirun:
                raise InputError(f"{override.word} has several values; add -m to sweep over them{_or_one(override)}")
        size = math.prod(len(override.values) for override in self.overrides.values())
        if size > MAX_POINTS:
            raise InputError(f"the sweep over {', '.join(self.swept)} has {size:,} points; keep it to {MAX_POINTS:,}")


def _check_assignable(override: Override, values: Config) -> None:
    if not holds(values, override.key):
        return
    current = select(values, override.key)
    group, _, name = override.key.rpartition(".")
    if override.key in ("tracking", "theory", "search"):
        raise InputError(f"{override.word} replaces a whole section; set {override.key}.{next(iter(current))} instead")
    if group in GROUPS and name == ("_target_" if "_target_" in values[group] else "kind"):
        raise InputError(f"{override.word} changes what an option is; choose {group}=… instead")
    if current == f"${{{name}}}":
        raise InputError(f"{override.key} follows {name}; write {name}={override.word.partition('=')[2]} instead")


def _combinations(overrides: list[Override]) -> Iterator[Chosen]:
    return map(list, product(*([(override, value) for value in override.values] for override in overrides)))


def _is_hydra(key: str) -> bool:
    return key.startswith(("hydra.", "hydra/"))


def _hydra_settings(composed: Composed) -> Config:
    return {key: value for key, value in flattened(composed.hydra, "hydra.") if not is_under(key, _INERT)}


@cache
def _built_in_hydra() -> Config:
    return _hydra_settings(Composer().compose([]))


def _check_honoured(key: str) -> None:
    """What netgames does not honour is refused, never ignored."""
    if key in ("hydra.run.dir", "hydra.sweep.dir"):
        raise InputError(f"{key} is not supported, since everything goes under one folder; set output_dir instead")
    if key == "hydra.searchpath":
        raise InputError(f"{key} is not supported; use --config-dir instead")
    if not is_under(key, _HONOURED):
        raise InputError(f"{key} is not supported; of Hydra's settings, netgames honours {', '.join(_HONOURED)}")


def _or_one(override: Override) -> str:
    value = override.word.partition("=")[2]
    if is_path(override.key):
        return f", or write \"{override.key}='{value}'\" if that is one file"
    return f", or write '{override.key}=[{value}]' for one list" if override.key == "topology.columns" else ""
