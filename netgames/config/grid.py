"""Stage 2: from a request to the config of each point that it asks for."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product

from netgames.config import hydra_settings, keys
from netgames.config.configs import Chosen, Configs
from netgames.config.hydra_adapter import Composed, Composer
from netgames.config.hydra_settings import is_hydras
from netgames.config.interpolation import Resolver, references, with_references
from netgames.config.objects import Given
from netgames.config.request import MAX_POINTS, Override, Request, shown_words
from netgames.config.words import parse_override, with_text_quoted
from netgames.errors import InputError
from netgames.results.params import is_path
from netgames.study.values import Config, flattened, holds, is_under

_PARAMS = "hydra.sweeper.params."


@dataclass(frozen=True)
class Grid:
    """The product of a preset's axes and the command's, where the command's replace the preset's."""

    typed: dict[str, Override]
    preset: dict[str, Override]  # from hydra.sweeper.params
    overrides: dict[str, Override]  # both, without Hydra's own settings
    followed: set[str]  # the keys that the preset's axes refer to
    variants: list[Composed]  # a config for each combination of the groups' options, before any key is set
    composer: Composer
    configs: Configs

    @property
    def swept(self) -> list[str]:
        return [key for key, override in self.overrides.items() if len(override.values) > 1]

    def has_key(self, key: str) -> bool:
        """Whether the config of any point has it."""
        return any(holds(variant.values, key) for variant in self.variants)

    def __iter__(self) -> Iterator[Composed]:
        """Each point's config, with its interpolations unresolved."""
        return map(self.configs.of_point, _combinations(self.overrides.values()))

    def along(self, key: str) -> Iterator[list[Composed]]:
        """For each value of the other axes, the configs along this one."""
        lines: dict[str, list[Composed]] = {}
        for chosen in _combinations(self.overrides.values()):
            others = repr([override.values.index(value) for override, value in chosen if override.key != key])
            lines.setdefault(others, []).append(self.configs.of_point(chosen))
        return iter(lines.values())


def grid_of(request: Request) -> Grid:
    composer = request.composer
    typed = _by_key([entry for entry in request.overrides if not _typed_params(entry)], composer)
    own = [override for key, override in typed.items() if not is_hydras(key)]
    for_hydra = [with_text_quoted(override.word) for key, override in typed.items() if is_hydras(key)]
    configs = Configs(composer, for_hydra, shown_words(own))

    # Only a composed config tells what its preset sweeps.
    first = configs.of_point([(override, override.values[0]) for override in own])
    if composer.user_folders:
        hydra_settings.check_users_files(first)
    params = dict(first.hydra["sweeper"]["params"] or {})
    for override in request.overrides:
        params |= _typed_params(override)
    words, followed = _preset_words(params, first, [key for key in typed if typed[key].is_sweep])
    preset = _by_key([parse_override(word, composer) for word in words], composer)

    overrides = {key: override for key, override in (preset | typed).items() if not is_hydras(key)}
    _check_axes(overrides, request.multirun or getattr(first.hydra["mode"], "name", None) == "MULTIRUN")
    groups = [override for key, override in overrides.items() if composer.is_group(key)]
    variants = [configs.of_groups(chosen) for chosen in _combinations(groups)]
    swept_groups = " ".join(override.word for override in groups if override.is_sweep)
    for variant in variants:
        hydra_settings.check_alike(first, variant, swept_groups or "the preset")
    return Grid(typed, preset, overrides, followed, variants, composer, configs)


def _by_key(overrides: list[Override], composer: Composer) -> dict[str, Override]:
    """As in Hydra, the last word on a key wins."""
    for override in overrides:
        if is_hydras(override.key):
            hydra_settings.check_honoured(override.key)
            if override.is_sweep:
                raise InputError(f"{override.word} sweeps over Hydra's own config; give it one value")
        for option in override.values if composer.is_group(override.key) else ():
            if not isinstance(option, Given):
                composer.check_option(override.key, option)
    open_sections = tuple(f"{section}." for section in keys.OPEN_SECTIONS)
    return {entry.key: replace(entry, adds=entry.adds or entry.key.startswith(open_sections)) for entry in overrides}


def _typed_params(override: Override) -> Config:
    """The entries that it gives hydra.sweeper.params, as a file would hold them. Hydra cannot add the first one."""
    value = override.word.partition("=")[2] if override.is_sweep else override.values[0]
    entries = flattened({override.key: value})
    return {key.removeprefix(_PARAMS): written for key, written in entries if key.startswith(_PARAMS)}


def _preset_words(params: Config, first: Composed, typed_axes: list[str]) -> tuple[list[str], set[str]]:
    """The words that a preset stands for, and the keys that they refer to."""
    words, followed, raw = [], set(), first.values
    axes = {key.lstrip("+") for key in (*params, *typed_axes)}
    for key, written in params.items():
        sources = with_references(references(key, written), raw)
        followed |= sources
        # A list may be kept under another key. A value that follows an axis is resolved for each point.
        if sources and not sources & axes:
            needed = {name: raw[name] for name in {source.partition(".")[0] for source in sources} & raw.keys()}
            written = Resolver()(needed | {"_axis": written}, first.hydra)["_axis"]
        words.append(f"{key}={written}")
    return words, followed


def _check_axes(overrides: dict[str, Override], multirun: bool) -> None:
    swept = [key for key, override in overrides.items() if len(override.values) > 1]
    if "sweep" in swept:
        raise InputError(f"{overrides['sweep'].word} names several presets; run them one command each")
    for override in overrides.values():
        if override.is_sweep and not multirun:
            raise InputError(f"{override.word} has several values; add -m to sweep over them{_or_one(override)}")
    if fixed := [key for key in swept if is_under(key, keys.OPTIONS)]:
        raise InputError(f"{overrides[fixed[0]].word} is a setting of the whole command; give it one value")
    if (size := math.prod(len(override.values) for override in overrides.values())) > MAX_POINTS:
        raise InputError(f"the sweep over {', '.join(swept)} has {size:,} points; keep it to {MAX_POINTS:,}")


def _combinations(overrides: Iterable[Override]) -> Iterator[Chosen]:
    return map(list, product(*([(override, value) for value in override.values] for override in overrides)))


def _or_one(override: Override) -> str:
    value = override.word.partition("=")[2]
    if is_path(override.key):
        return f", or write \"{override.key}='{value}'\" if that is one file"
    return f", or write '{override.key}=[{value}]' for one list" if override.key in keys.LISTS else ""
