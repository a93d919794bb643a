"""Stage 3: values that refer to others, as `${alpha}`, `${calc:1+${r}}` and `${hydra:runtime.cwd}` do."""

import re
from collections import defaultdict
from typing import Any

from omegaconf import MissingMandatoryValue, OmegaConf
from omegaconf.errors import InterpolationToMissingValueError

from netgames.config.calc import calculate
from netgames.config.hydra_adapter import CONFIG_ERRORS, config_error
from netgames.errors import InputError
from netgames.study.values import Config, assign, denoised, flattened, holds, mapped, select

_REFERENCE = re.compile(r"(?<!\\)\$\{\s*(\.*)([\w.]+)\s*\}")
_CALC = "${calc:"

# A program's own `calc` is left to it. The plain name serves only --help --resolve, which Hydra answers.
for _name in ("netgames.calc", "calc"):
    if not OmegaConf.has_resolver(_name):
        OmegaConf.register_new_resolver(_name, lambda *pieces: calculate(",".join(map(str, pieces))))


class Resolver:
    """Resolves the configs of one command, in which `${now:…}` is one moment."""

    def __init__(self, allows_missing: bool = False) -> None:
        self._allows_missing = allows_missing
        self._cache: Any = defaultdict(dict)

    def __call__(self, raw: Config, hydra: Config) -> Config:
        """`raw` with its references filled in, and without the noise of float arithmetic."""
        resolved, config = mapped(raw, lambda leaf: leaf), None
        for key, value in flattened(raw):
            if value == "???" and not self._allows_missing:
                raise InputError(f"{key} has no value; add {key}=…")
            if "${" in str(value):
                config = config or self._config(raw, hydra)
                assign(resolved, key, self._select(config, key))
                self._cache = OmegaConf.get_cache(config)
        return denoised(resolved)

    def _config(self, raw: Config, hydra: Config) -> Any:
        """Only what is referred to, since OmegaConf's time goes to wrapping values."""
        root, needed = {"hydra": hydra} | raw, {}  # type: ignore[var-annotated]
        keys = {key for key, value in flattened(raw) if "${" in str(value)}
        is_plain = all(not re.search(r"\$\{(?!calc:)", _REFERENCE.sub("", str(value))) for _, value in flattened(raw))
        for key in with_references(keys, root) if is_plain else ():
            if holds(root, key):
                assign(needed, key, select(root, key))
            else:
                is_plain = False
        config = OmegaConf.create(mapped(needed if is_plain else root, _rewritten), flags={"allow_objects": True})
        OmegaConf.set_cache(config, self._cache)
        return config

    def _select(self, config: Any, key: str) -> Any:
        try:
            value = OmegaConf.select(config, key, throw_on_missing=True)
            return OmegaConf.to_container(value, resolve=True) if OmegaConf.is_config(value) else value
        except CONFIG_ERRORS as error:
            if self._allows_missing and isinstance(error, MissingMandatoryValue | InterpolationToMissingValueError):
                return "???"
            if isinstance(error, MissingMandatoryValue):
                raise InputError(f"{error.full_key} has no value; add {error.full_key}=…") from error
            if problem := re.search(r"InputError raised while resolving interpolation: (.*)", str(error)):
                raise InputError(f"{key} cannot be computed: {problem[1]}") from None
            if absent := re.search(r"Interpolation key '(.*?)' not found", str(error)):
                raise InputError(
                    f"{key} refers to {absent[1]}, which is no key; mend it, or add +{absent[1]}=…"
                ) from None
            raise config_error(error) from error


def references(key: str, written: object) -> set[str]:
    """The keys that the value of `key` refers to. Leading dots count from its own section."""
    sections = key.split(".")
    found = _REFERENCE.findall(str(written).replace("${hydra:", "${hydra."))
    return {".".join([*sections[: -len(dots)], name]) if dots else name for dots, name in found}


def with_references(keys: set[str], raw: Config) -> set[str]:
    """`keys`, and whatever their values refer to."""
    found, queue = set(keys), list(keys)
    while queue:
        if holds(raw, key := queue.pop()):
            leaves = flattened({key: select(raw, key)})
            new = {name for leaf in leaves for name in references(*leaf)} - found
            found |= new
            queue += new
    return found


def outermost_split(text: str) -> list[str]:
    """At the commas that no braces enclose."""
    pieces, depth = [""], 0
    for character in text:
        depth += (character == "{") - (character == "}")
        pieces[-1:] = [pieces[-1], ""] if character == "," and not depth else [pieces[-1] + character]
    return pieces


def with_calc_quoted(text: str) -> str:
    """OmegaConf takes brackets only in quotes. Each inner value gets its own, or r = −1 would make `${r}**2` −1."""
    before, found, rest = text.partition(_CALC)
    if not found or before.endswith("\\"):
        return text
    body, depth = "", 0
    for position, character in enumerate(rest):
        if character == "}" and not depth:
            inner = with_calc_quoted(body.strip().strip("'\""))
            return f"{before}{_CALC}'{inner}'}}{with_calc_quoted(rest[position + 1 :])}"
        opens = not depth and rest.startswith("${", position)
        depth += (character == "{") - (character == "}")
        body += "(" * opens + character + ")" * (character == "}" and not depth)
    return text


def _rewritten(leaf: Any) -> Any:
    if not isinstance(leaf, str):
        return leaf
    # Hydra's own resolver reads a process-wide config, which only its own jobs set.
    text = re.sub(r"(?<!\\)\$\{hydra:", "${hydra.", with_calc_quoted(leaf))
    return re.sub(r"(?<!\\)\$\{calc:", "${netgames.calc:", text)
