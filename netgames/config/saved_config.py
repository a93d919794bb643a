"""The config.yaml of a point or a sweep: a primary config for Hydra that repeats it.

It names options and keys only, never a module, so that later releases can run it.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import yaml
from hydra.core.override_parser.types import Quote

from netgames.config.grid import Grid
from netgames.config.hydra_adapter import CANNOT_RUN, Composed, default_values
from netgames.config.interpolation import Resolver
from netgames.config.keys import GROUPS, HYDRAS_MINORITY
from netgames.config.objects import Given
from netgames.config.saved_inputs import SECTION
from netgames.config.words import quoted
from netgames.errors import InputError
from netgames.study.values import Config, assign, flattened, is_under, literal, mapped

# These belong to the machine and the moment.
_UNSAVED = ("output_dir", "threads", "force", "tracking")
_FROM_OUTSIDE = re.compile(r"(?<!\\)\$\{(now:|oc\.env:|hydra:runtime\.cwd)[^{}]*\}")


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    def represent_text(self, text: str) -> yaml.Node:
        """OmegaConf, unlike YAML 1.1, takes 1e3 for a number."""
        return self.represent_scalar("tag:yaml.org,2002:str", text, "'" if text[:1] in "0123456789+-." else None)

    def ignore_aliases(self, _: object) -> bool:
        return True


_Dumper.add_representer(str, _Dumper.represent_text)


def point_config(choices: dict[str, str], values: Config, inputs: list[Config], objects: list[str]) -> str:
    """`objects` names the parts that were given from Python, which no file can stand for."""
    settings = {key: mapped(value, literal) for key, value in values.items() if key not in GROUPS}
    return _text("point", choices, settings, inputs, objects)


def on_a_ramp(text: str) -> str:
    """Alone, the point would start afresh."""
    header = "# This point goes on from the one before it on a ramp; repeat it with the config.yaml of its sweep"
    return "\n".join([header, "defaults:", f"- {CANNOT_RUN}", text.partition("defaults:\n")[2]])


def sweep_config(grid: Grid, resolve: Resolver, inputs: list[Config]) -> str:
    """The keys that all points share, and the axes as a preset would list them."""
    first, groups = next(iter(grid)), [key for key in grid.swept if grid.composer.is_group(key)]
    axes = {key: grid.overrides[key].values for key in grid.swept}
    shared, _ = _columns(grid.variants if groups else [first])
    shared["paired"] = [key for key in grid.paired if key in axes]
    if groups:  # a key may apply to some of the options only, so it stays an override
        keys = [key for key in grid.overrides if not grid.composer.is_group(key) and not is_under(key, _UNSAVED)]
        axes |= {key: grid.overrides[key].values for key in keys if key != "paired"}
    unsaved = [key.removesuffix("._target_") for each in [first, *grid.variants] for key in _objects(each)]
    unsaved += [key for key, values in axes.items() if key not in groups and _has_object(values)]
    if any(key not in GROUPS or _has_object(axes[key]) for key in groups):
        # Built-in objects and the user's experiment files are spelled out, as paired axes of the keys that they set.
        spelled = _spelled_out(grid, groups)
        axes = {key: values for key, values in axes.items() if key not in groups or key in spelled} | spelled
        shared["paired"] = list(spelled) if len(spelled) > 1 else []
        unsaved += groups if first.values["ramp"]["key"] in grid.paired else []
    shared, axes = mapped([shared, axes], partial(_as_saved, lambda text: resolve({"_": text}, first.hydra)["_"]))

    def name(key: str) -> str:
        adds = grid.overrides[key].adds if key in grid.overrides else not is_under(key, (*GROUPS, *default_values()))
        return "+" * (adds and key not in GROUPS) + key

    params = {name(key): ",".join(map(_word, values)) for key, values in axes.items()}
    settings = shared | ({"hydra": {"mode": "MULTIRUN", "sweeper": {"params": params}}} if params else {})
    return _text("sweep", {"players": "same"} | first.choices, settings, inputs, list(dict.fromkeys(unsaved)))


def _columns(configs: list[Composed]) -> tuple[Config, dict[str, list[Any]]]:
    """The keys that all have with one value, and each other key's values. What an option is stays in its own file."""
    rows = [dict(flattened(config.values)) for config in configs]
    left_out = (*_UNSAVED, *(f"{group}.kind" for group in GROUPS if "_target_" not in configs[0].values.get(group, ())))
    shared, differing = {}, {}
    for key in dict.fromkeys(key for row in rows for key in row):
        if is_under(key, left_out) or key.endswith("._target_"):
            continue
        if len({repr(row.get(key, ...)) for row in rows}) == 1:
            shared[key] = rows[0][key]
        else:
            differing[key] = [row.get(key) for row in rows]
    return shared, differing


def _spelled_out(grid: Grid, groups: list[str]) -> dict[str, list[Any]]:
    """A value for each combination of these groups' options and the axes that are already paired."""
    configs = list(grid.over([*groups, *grid.paired]))
    options = {group: [config.choices.get(group, "same") for config in configs] for group in GROUPS}
    keys = {
        key: values for key, values in _columns(configs)[1].items() if f"${{{key.partition('.')[2]}}}" not in values
    }
    keys = {key: values for key, values in keys.items() if key in grid.paired or key not in grid.overrides}
    return {group: names for group, names in options.items() if len(set(names)) > 1} | keys


def _objects(config: Composed) -> list[str]:
    return [key for key, value in flattened(config.values) if isinstance(value, Given)]


def _has_object(values: list[Any]) -> bool:
    return any(isinstance(value, Given) for value in values)


def _as_saved(resolve: Callable[[str], Any], leaf: Any) -> Any:
    """An object goes by its name, and what the environment or the clock gave is filled in."""
    if not isinstance(leaf, str):
        return leaf.name if isinstance(leaf, Given) else leaf
    with suppress(InputError):  # in a value that an override replaces
        if _FROM_OUTSIDE.fullmatch(leaf):
            return literal(resolve(leaf))
        return _FROM_OUTSIDE.sub(lambda found: literal(str(resolve(found[0]))), leaf)
    return leaf


def _word(value: Any) -> str:
    """In Hydra's grammar."""
    if isinstance(value, list):
        return f"[{','.join(map(_word, value))}]"
    if isinstance(value, dict):
        return f"{{{','.join(f'{key}:{_word(inner)}' for key, inner in value.items())}}}"
    if not isinstance(value, str):
        return "null" if value is None else str(value).lower()
    is_bare = re.fullmatch(r"(?!(null|true|false|inf|nan)$)[a-z][\w.]*", value, re.ASCII | re.IGNORECASE)
    return value if is_bare else quoted(value, Quote.double)  # single ones may stand inside a ${calc:…}


def _text(what: str, choices: dict[str, str], settings: Config, inputs: list[Config], objects: list[str]) -> str:
    chosen = [{group: choices[group]} for group in GROUPS if group != "minority"]
    chosen += [{HYDRAS_MINORITY: choices["minority"]}] * (choices["minority"] != "none")
    config: Config = {"defaults": [CANNOT_RUN] * bool(objects) + [*chosen, "_self_", {"sweep": "none"}]}
    for key, value in settings.items():
        assign(config, key, value)
    config |= {SECTION: mapped(inputs, literal)} if inputs else {}
    header = f"Repeat this {what} with: netgames --config-path THIS_FOLDER"
    if objects:
        header = f"Repeat this {what} from Python: {', '.join(objects)} came from there, and no file stands for that"
    text = yaml.dump(config, Dumper=_Dumper, sort_keys=False, allow_unicode=True)
    return f"# {' '.join(header.splitlines())}\n{text}"
