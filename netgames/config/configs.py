"""The config for one value of each override. Hydra chooses the groups' options, and the keys are set afterwards."""

from collections import Counter
from copy import deepcopy
from typing import Any

from netgames.config.hydra_adapter import Composed, Composer, default_values
from netgames.config.keys import GROUPS, HYDRAS_MINORITY
from netgames.config.objects import Given, as_option
from netgames.config.request import Override
from netgames.config.words import quoted
from netgames.errors import InputError
from netgames.study.values import Config, assign, holds, literal, select

Chosen = list[tuple[Override, Any]]


class Configs:
    """`hydra_words` go to Hydra as they are. `words` are the command's others, which Hydra does not see."""

    def __init__(self, composer: Composer, hydra_words: list[str], words: list[str]) -> None:
        self._composer, self._hydra_words = composer, hydra_words
        self._options: dict[Given, tuple[str, Config]] = {}
        # A word that asks for the name cannot be part of it.
        self._words = [literal(word) for word in words if "override_dirname" not in word]

    def of_groups(self, chosen: Chosen) -> Composed:
        """With the chosen options, and their keys as the files have them."""
        words, objects = list(self._hydra_words), {}
        for override, option in chosen:
            if self._composer.is_group(override.key) and isinstance(option, Given):
                name, own = objects[override.key] = self._as_option(override, option)
                words += [] if isinstance(own["_target_"], Given) else [self._word(override, name)]
            elif self._composer.is_group(override.key):
                words.append(self._word(override, str(option)))
        composed = self._composer.compose([word for word in words if word])
        values = deepcopy(composed.values)
        for group, (_, own) in objects.items():
            if isinstance(own["_target_"], Given):
                values[group] = {
                    key: value for key, value in values[group].items() if key in default_values().get(group, ())
                }
            for key, value in own.items():
                assign(values, key if values[group].get(key) == f"${{{key}}}" else f"{group}.{key}", value)
        choices = composed.choices | {"minority": composed.choices.get(HYDRAS_MINORITY) or "none"}
        choices |= {group: name for group, (name, _) in objects.items()}
        hydra = composed.hydra | {
            "job": composed.hydra["job"] | {"override_dirname": ",".join(sorted(self._words))},
            "overrides": composed.hydra["overrides"] | {"task": self._words},
            "runtime": composed.hydra["runtime"] | {"choices": choices},
        }
        return Composed(values, hydra)

    def of_point(self, chosen: Chosen) -> Composed:
        composed = self.of_groups(chosen)
        # A key of one option, such as topology.m, passes over the points of another.
        keys = [entry for entry in chosen if entry[0].adds or holds(composed.values, entry[0].key)]
        for override, value in keys:
            if not self._composer.is_group(override.key):
                _check_assignable(override, composed.values)
                assign(composed.values, override.key, deepcopy(value))
        return composed

    def _word(self, override: Override, option: str) -> str:
        if override.key != "minority":
            return f"{'+' * override.adds}{override.key}={quoted(option)}"
        is_listed = HYDRAS_MINORITY in self._composer.compose([]).choices  # an earlier release's config lacks it
        if option == "none":
            return f"~{HYDRAS_MINORITY}" if self._composer.compose([]).choices.get(HYDRAS_MINORITY) else ""
        return f"{'+' * (not is_listed)}{HYDRAS_MINORITY}={quoted(option)}"

    def _as_option(self, override: Override, given: Given) -> tuple[str, Config]:
        if given not in self._options:
            objects = [value for value in override.values if isinstance(value, Given)]
            options = [as_option(override.key, each, self._composer) for each in objects]
            # Objects that nothing shown would tell apart are numbered.
            looks = Counter(map(repr, options))
            for number, (each, (name, values)) in enumerate(zip(objects, options, strict=True), 1):
                is_alike = looks[repr((name, values))] > 1 and values["_target_"] is each
                self._options[each] = f"{name}_{number}" if is_alike else name, values
        return self._options[given]


def _check_assignable(override: Override, values: Config) -> None:
    if not holds(values, override.key):
        return
    current = select(values, override.key)
    group, _, name = override.key.rpartition(".")
    if override.key in ("tracking", "theory", "search", "ramp", "figure") and isinstance(current, dict):
        raise InputError(f"{override.word} replaces a whole section; set {override.key}.{next(iter(current))} instead")
    if group in GROUPS and name == ("_target_" if "_target_" in values[group] else "kind"):
        raise InputError(f"{override.word} changes what an option is; choose {group}=… instead")
    if current == f"${{{name}}}":
        raise InputError(f"{override.key} follows {name}; write {name}={override.word.partition('=')[2]} instead")
