"""Hydra's composition, grammar, flags and plugins. No other file touches its internals."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

import yaml
from hydra import version
from hydra._internal.callbacks import Callbacks
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path, get_args_parser
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import ChoiceSweep, Override, RangeSweep
from hydra.core.plugins import Plugins
from hydra.errors import HydraException
from hydra.plugins.launcher import Launcher
from hydra.types import HydraContext, RunMode
from omegaconf import OmegaConf, open_dict
from omegaconf.errors import OmegaConfBaseException

from netgames.config.keys import GROUPS
from netgames.config.saved_inputs import SECTION, SavedInputs
from netgames.errors import InputError, ParameterError
from netgames.interpreter import python_command
from netgames.study.values import Config, literal, nearest

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel holds conf/ inside the package, and a checkout beside it.
BUILT_IN = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"
CONFIG_ERRORS = (HydraException, OmegaConfBaseException, yaml.YAMLError, OSError, ValueError)
CANNOT_RUN = "cannot_run"  # heads the defaults of a saved config whose first line says why
_LAUNCHER_PLUGINS = {"joblib": "joblib", "submitit_local": "submitit", "submitit_slurm": "submitit"}


@dataclass(frozen=True)
class Composed:
    values: Config  # with interpolations unresolved
    hydra: Config

    @property
    def choices(self) -> dict[str, str]:
        """Each group's option."""
        return self.hydra["runtime"]["choices"]


class Composer:
    """`config_dir` adds a user's options. `config_path` holds a primary config, such as a stored point's."""

    def __init__(
        self, config_dir: str | Path | None = None, config_path: str | None = None, config_name: str | None = None
    ) -> None:
        self.config_path = _folder("--config-path", config_path)
        self.config_name = config_name or "config"
        self.inputs = self._saved_inputs()
        self.config_dir = _folder("--config-dir", config_dir) or self.inputs.config_dir
        version.setbase("1.3")
        search_path = create_config_search_path(f"file://{BUILT_IN}")
        if self.config_path:
            search_path.prepend("config-path", f"file://{self.config_path}", SearchPathQuery(provider="main"))
        if self.config_dir:
            search_path.prepend("command-line", f"file://{self.config_dir}", SearchPathQuery(provider="schema"))
        self.loader = ConfigLoaderImpl(search_path)
        self._hydra = Hydra("netgames", self.loader)
        self._composed: dict[tuple[str, ...], Composed] = {}
        self.is_group = cache(self._is_group)
        self._check_folders(named=config_name is not None)

    @property
    def user_folders(self) -> list[Path]:
        return [folder for folder in (self.config_dir, self.config_path) if folder]

    @property
    def options_folder(self) -> Path | None:
        """Where the user's options are, if there are any."""
        beside_primary = self.config_path and any((self.config_path / group).is_dir() for group in GROUPS)
        return self.config_dir or (self.config_path if beside_primary else None)

    def compose(self, words: list[str]) -> Composed:
        """Each list of words is composed once, since that is the slow part of planning."""
        if tuple(words) not in self._composed:
            if self.user_folders or self.config_name != "config":
                values = self._load(words)
            else:
                edited = [path.stat().st_mtime_ns for path in BUILT_IN.rglob("*.yaml")]
                values = deepcopy(_from_built_ins(tuple(words), (Path.cwd(), *edited)))
            hydra, _ = values.pop("hydra"), values.pop(SECTION, None)
            if self.config_path or self.config_name != "config":
                # So that a primary config saved by an older release, which lacks some keys, still runs.
                values = OmegaConf.to_container(OmegaConf.merge(default_values(), values))  # type: ignore[assignment]
            if isinstance(tracking := values.get("tracking"), dict) and tracking.get("experiment") is None:
                tracking["experiment"] = literal(os.environ.get("MLFLOW_EXPERIMENT_NAME") or "netgames")
            self._composed[tuple(words)] = Composed(values, hydra)
        return self._composed[tuple(words)]

    def _load(self, words: list[str]) -> Config:
        try:
            config = self.loader.load_configuration(self.config_name, words, RunMode.RUN)
        except CONFIG_ERRORS as error:
            raise config_error(error) from error
        return OmegaConf.to_container(config)  # type: ignore[return-value]

    def parse(self, word: str, listed: Callable[[RangeSweep], list[Any]]) -> Override:
        """`listed` spells a range out before it is reordered, since Hydra's `sort` would shift its values."""

        def reorder(function: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
            def spelled(value: Any) -> Any:
                return ChoiceSweep(list=listed(value)) if isinstance(value, RangeSweep) else value

            return function(*map(spelled, args), **{name: spelled(value) for name, value in kwargs.items()})

        parser = OverridesParser.create(self.loader)
        for name in ("sort", "shuffle"):
            parser.functions.functions[name] = partial(reorder, parser.functions.functions[name])
        return parser.parse_overrides([word])[0]

    def show(self, args: Namespace, parser: ArgumentParser) -> None:
        """Answer --help, --info and the like, from the same search path as a run."""
        hydra, name = self._hydra, self.config_name
        try:
            if args.help:
                hydra.app_help(name, parser, args)
            elif args.hydra_help:
                for action in parser._actions:
                    action.help = action.help and str(action.help)  # argparse 3.14 formats only text
                hydra.hydra_help(name, parser, args)
            elif args.info:
                hydra.show_info(args.info, name, args.overrides)
            else:
                hydra.shell_completion(name, args.overrides)
        except CONFIG_ERRORS as error:
            raise config_error(error) from error

    def _is_group(self, key: str) -> bool:
        return key == "minority" or ("." not in key and self.loader.repository.group_exists(key))

    def check_option(self, group: str, option: object) -> None:
        options = (
            ["none", *self.options("dynamics")]
            if group == "minority"
            else self.loader.repository.get_group_options(group)
        )
        if str(option) in options:
            return
        if group == "hydra/launcher" and (plugin := _LAUNCHER_PLUGINS.get(str(option))):
            install = python_command("-m", "pip", "install", f"hydra-{plugin}-launcher==1.2.*")
            raise ParameterError(group, option, f"is not installed; run {install}")
        guess = nearest(str(option), options)
        advice = f"did you mean {guess}? The options are" if guess else "choose from"
        raise ParameterError(group, option, f"is not an option; {advice} {', '.join(options)}")

    def options(self, group: str) -> dict[str, Config]:
        """What each option's own file holds."""
        found: dict[str, Any] = {}
        for option in self.loader.repository.get_group_options(group := "dynamics" if group == "minority" else group):
            with suppress(*CONFIG_ERRORS):  # reported when that option is chosen
                if loaded := self.loader.repository.load_config(f"{group}/{option}"):
                    found[option] = OmegaConf.to_container(loaded.config)
        return {option: values for option, values in found.items() if isinstance(values, dict)}

    @property
    def _primary(self) -> str:
        return f"{self.config_name.removesuffix('.yaml')}.yaml"

    def _saved_inputs(self) -> SavedInputs:
        if not self.config_path:
            return SavedInputs(Path(), [])
        if not (path := self.config_path / self._primary).is_file():
            raise InputError(f"--config-path {path.parent} holds no {path.name}; name the file with --config-name")
        try:
            primary = yaml.safe_load(text := path.read_text(encoding="utf-8-sig"))
        except CONFIG_ERRORS:  # Hydra words the complaint
            primary = None
        primary = primary if isinstance(primary, dict) else {}
        if CANNOT_RUN in (primary.get("defaults") or ()):
            raise InputError(f"{path} cannot be run. {text.splitlines()[0].removeprefix('# ')}")
        return SavedInputs(self.config_path, primary.get(SECTION, []))

    def _check_folders(self, named: bool) -> None:
        primary = self._primary
        if not self.config_dir or self.config_dir == BUILT_IN:
            return
        if named and not self.config_path and (self.config_dir / primary).is_file() and (BUILT_IN / primary).is_file():
            raise InputError(f"the built-in {primary} hides the one in {self.config_dir}; use --config-path instead")
        for built_in in sorted(BUILT_IN.glob("*/*.yaml")):
            if (own := self.config_dir / built_in.relative_to(BUILT_IN)).exists():
                option = f"{built_in.parent.name}={built_in.stem}"
                raise InputError(f"{own} is hidden by the built-in {option}; rename it, say to my_{built_in.name}")


@lru_cache(maxsize=64)
def _from_built_ins(words: tuple[str, ...], _circumstances: object) -> Config:
    """A notebook's sweeps mostly choose the same options, and composing is most of a small one's time."""
    return Composer()._load(list(words))


def config_error(error: BaseException) -> InputError:
    """Hydra's or OmegaConf's complaint, on one line."""
    while error.__cause__ and not str(error):
        error = error.__cause__
    paragraph = str(error).partition("\n\n")[0].partition("    object_type=")[0]
    advice = "; in a file, brackets need quotes, as in ${calc:'(1 + ${r}) / 2'}" * ("error at: '('" in paragraph)
    return InputError(f"the config cannot be read: {' '.join(paragraph.split())}{advice}")


@cache
def default_values() -> Config:
    """The keys of the built-in config.yaml itself."""
    primary = yaml.safe_load((BUILT_IN / "config.yaml").read_bytes())
    return {key: value for key, value in primary.items() if key not in ("defaults", "hydra")}


def hydras_flags() -> ArgumentParser:
    """From Python 3.14, argparse checks each help text, and refuses the one that Hydra 1.3 computes on demand."""
    parsers: Any = ArgumentParser
    if not (check := getattr(parsers, "_check_help", None)):
        return get_args_parser()
    parsers._check_help = lambda *_: None
    try:
        return get_args_parser()
    finally:
        parsers._check_help = check


def launcher_plugin(settings: Config, words: list[str], task: Callable[..., None]) -> Launcher:
    """It starts from an empty config, so that neither its files nor its jobs see `tracking.uri`."""
    loader = Composer().loader
    config = loader.load_configuration(None, words, RunMode.MULTIRUN)
    with open_dict(config):
        config.hydra.launcher = settings
    return Plugins.instance().instantiate_launcher(HydraContext(loader, Callbacks()), task, config)


def _folder(flag: str, given: str | Path | None) -> Path | None:
    if given is None:
        return None
    # Not `resolve`, which would make //server/share a folder of this machine.
    folder = Path(os.path.normpath(Path(str(given)).expanduser().absolute()))
    if not folder.is_dir():
        raise InputError(f"{flag} {given} is not a folder; name the folder that holds the YAML files")
    return folder
