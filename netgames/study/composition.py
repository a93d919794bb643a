"""Hydra's composition of the built-in config with a user's."""

from dataclasses import dataclass
from pathlib import Path

import yaml
from hydra import version
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import SearchPathQuery
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from netgames.errors import InputError, ParameterError
from netgames.interpreter import python_command
from netgames.study.values import Config, flattened, nearest

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel holds conf/ inside the package, and a checkout beside it.
BUILT_IN = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"
GROUPS = ("game", "dynamics", "topology", "start")
CONFIG_ERRORS = (HydraException, OmegaConfBaseException, yaml.YAMLError, OSError, ValueError)
_LAUNCHER_PLUGINS = {"joblib": "joblib", "submitit_local": "submitit", "submitit_slurm": "submitit"}


@dataclass(frozen=True)
class Composed:
    values: Config  # with interpolations unresolved
    choices: dict[str, str]  # each group's option
    hydra: DictConfig


class Composer:
    """`config_dir` adds a user's options. `config_path` holds a primary config, such as a stored point's."""

    def __init__(
        self, config_dir: str | Path | None = None, config_path: str | None = None, config_name: str | None = None
    ) -> None:
        self.config_dir = _folder("--config-dir", config_dir)
        self.config_path = _folder("--config-path", config_path)
        self.config_name = config_name or "config"
        version.setbase("1.3")
        search_path = create_config_search_path(f"file://{BUILT_IN}")
        if self.config_path:
            search_path.prepend("config-path", f"file://{self.config_path}", SearchPathQuery(provider="main"))
        if self.config_dir:
            search_path.prepend("command-line", f"file://{self.config_dir}", SearchPathQuery(provider="schema"))
        self.loader = ConfigLoaderImpl(search_path)
        self.hydra = Hydra("netgames", self.loader)
        self._composed: dict[tuple[str, ...], Composed] = {}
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
            try:
                config = self.loader.load_configuration(self.config_name, words, RunMode.RUN)
            except CONFIG_ERRORS as error:
                raise config_error(error) from error
            values: Config = OmegaConf.to_container(config)  # type: ignore[assignment]
            choices = values.pop("hydra")["runtime"]["choices"]
            if self.config_path or self.config_name != "config":
                values = _over_defaults(values)
            self._composed[tuple(words)] = Composed(values, choices, config.hydra)
        return self._composed[tuple(words)]

    def is_group(self, key: str) -> bool:
        return "." not in key and self.loader.repository.group_exists(key)

    def check_option(self, group: str, option: object) -> None:
        options = self.loader.get_group_options(group)
        if str(option) in options:
            return
        if group == "hydra/launcher" and (plugin := _LAUNCHER_PLUGINS.get(str(option))):
            install = f"{python_command()} -m pip install 'hydra-{plugin}-launcher==1.2.*'"
            raise ParameterError(group, option, f"is not installed; run {install}")
        guess = nearest(str(option), options)
        advice = f"did you mean {guess}? The options are" if guess else "choose from"
        raise ParameterError(group, option, f"is not an option; {advice} {', '.join(options)}")

    def options_by_key(self) -> dict[str, list[str]]:
        """For each key of a group, such as `topology.gamma`, the options that have it."""
        found: dict[str, list[str]] = {}
        for group in GROUPS:
            for option in self.loader.get_group_options(group):
                try:
                    loaded = self.loader.repository.load_config(f"{group}/{option}")
                except CONFIG_ERRORS:
                    continue  # reported when that option is chosen
                values = OmegaConf.to_container(loaded.config) if loaded else None
                for key, _ in flattened(values if isinstance(values, dict) else {}, f"{group}."):  # type: ignore[arg-type]
                    found.setdefault(key, []).append(f"{group}={option}")
        return found

    def _check_folders(self, named: bool) -> None:
        primary = f"{self.config_name.removesuffix('.yaml')}.yaml"
        if self.config_path and not (self.config_path / primary).is_file():
            raise InputError(f"--config-path {self.config_path} holds no {primary}; name the file with --config-name")
        if not self.config_dir or self.config_dir == BUILT_IN:
            return
        if named and not self.config_path and (self.config_dir / primary).is_file() and (BUILT_IN / primary).is_file():
            raise InputError(f"the built-in {primary} hides the one in {self.config_dir}; use --config-path instead")
        for built_in in sorted(BUILT_IN.glob("*/*.yaml")):
            if (own := self.config_dir / built_in.relative_to(BUILT_IN)).exists():
                option = f"{built_in.parent.name}={built_in.stem}"
                raise InputError(f"{own} is hidden by the built-in {option}; rename it, say to my_{built_in.name}")


def config_error(error: BaseException) -> InputError:
    """Hydra's or OmegaConf's complaint, on one line."""
    while error.__cause__ and not str(error):
        error = error.__cause__
    paragraph = str(error).partition("\n\n")[0].partition("    object_type=")[0]
    return InputError(f"the config cannot be read: {' '.join(paragraph.split())}")


def _over_defaults(values: Config) -> Config:
    """Fill in the keys that another primary config lacks, so that one saved by an older release still runs."""
    defaults = yaml.safe_load((BUILT_IN / "config.yaml").read_bytes())
    del defaults["defaults"], defaults["hydra"]
    return OmegaConf.to_container(OmegaConf.merge(defaults, values))  # type: ignore[return-value]


def _folder(flag: str, given: str | Path | None) -> Path | None:
    if given is None:
        return None
    folder = Path(given).expanduser().resolve()
    if not folder.is_dir():
        raise InputError(f"{flag} {given} is not a folder; name the folder that holds the YAML files")
    return folder
