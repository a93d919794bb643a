"""Stage 2: from a request to the config of each point that it asks for."""

import math
from collections.abc import Iterator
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
from netgames.errors import InputError, ParameterError
from netgames.results.params import is_path
from netgames.study.values import Config, flattened, holds, is_under, nearest

_PARAMS = "hydra.sweeper.params."


@dataclass(frozen=True)
class Grid:
    """The product of a preset's axes and the command's, where the command's replace the preset's."""

    typed: dict[str, Override]
    preset: dict[str, Override]  # from hydra.sweeper.params
    overrides: dict[str, Override]  # both, without Hydra's own settings
    followed: set[str]  # the keys that the preset's axes refer to
    paired: list[str]  # the axes that move together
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
        return self.over(self.swept)

    def over(self, axes: list[str]) -> Iterator[Composed]:
        """The configs in which the other axes have their first values."""
        return map(self.configs.of_point, _combinations(self.overrides, axes, self.paired))

    def along(self, key: str) -> Iterator[list[Composed]]:
        """For each value of the other axes, the configs along this one."""
        moving = self.paired if key in self.paired else [key]
        for others in _combinations(self.overrides, [axis for axis in self.swept if axis not in moving], self.paired):
            fixed = {each.key: each if each.key in moving else replace(each, values=[value]) for each, value in others}
            yield list(map(self.configs.of_point, _combinations(fixed, moving, self.paired)))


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
    paired = _paired(overrides["paired"].values[0] if "paired" in overrides else first.values["paired"], overrides)
    _check_size(overrides, paired)
    groups = {key: override for key, override in overrides.items() if composer.is_group(key)}
    variants = [configs.of_groups(chosen) for chosen in _combinations(groups, list(groups), paired)]
    swept_groups = " ".join(override.word for override in groups.values() if override.is_sweep)
    for variant in variants:
        hydra_settings.check_alike(first, variant, swept_groups or "the preset")
    return Grid(typed, preset, overrides, followed, paired, variants, composer, configs)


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
        # A list may be kept under another key. What is quoted or follows an axis is resolved for each point.
        if sources and not sources & axes and '"' not in str(written):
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
        override = overrides[fixed[0]]
        raise InputError(f"{override.word} is a setting of the whole command; give it one value{_or_one(override)}")


def _paired(given: object, overrides: dict[str, Override]) -> list[str]:
    if given is None or given == []:
        return []
    if not isinstance(given, list) or len(names := list(dict.fromkeys(map(str, given)))) < 2:
        raise ParameterError("paired", given, "is not a list of two or more axes; write one like 'paired=[alpha,c]'")
    shown = f"[{','.join(names)}]"
    for name in names:
        if name not in overrides:
            guess = nearest(name, list(overrides.keys() - {*names, "paired"}))
            advice = f"did you mean {guess}?" if guess else f"give it its values, as in -m {name}=1,2,3"
            raise ParameterError("paired", shown, f"names {name}, which is not an axis of this sweep; {advice}")
    if len({len(overrides[name].values) for name in names}) > 1:
        lengths = " and ".join(f"{name} has {len(overrides[name].values)}" for name in names)
        raise ParameterError("paired", shown, f"needs axes of equal length, but {lengths}; give them as many values")
    return names


def _check_size(overrides: dict[str, Override], paired: list[str]) -> None:
    lengths = {key: len(each.values) for key, each in overrides.items() if len(each.values) > 1}
    if (size := math.prod(length for key, length in lengths.items() if key not in paired[1:])) > MAX_POINTS:
        raise InputError(f"the sweep over {', '.join(lengths)} has {size:,} points; keep it to {MAX_POINTS:,}")


def _combinations(overrides: dict[str, Override], axes: list[str], paired: list[str]) -> Iterator[Chosen]:
    """A value for each override. Those that are not among the `axes` keep their first."""
    leaders = {key: paired[0] if key in paired else key for key in overrides if key in axes}
    lengths = {leader: len(overrides[key].values) for key, leader in leaders.items()}
    for positions in product(*map(range, lengths.values())):
        at = dict(zip(lengths, positions, strict=True))
        yield [(each, each.values[at[leaders[key]] if key in leaders else 0]) for key, each in overrides.items()]


def _or_one(override: Override) -> str:
    value = override.word.partition("=")[2]
    if is_path(override.key):
        return f", or write \"{override.key}='{value}'\" if that is one file"
    return f", or write '{override.key}=[{value}]' for one list" if override.key in keys.LISTS else ""
