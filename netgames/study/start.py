"""The `start` group: who cooperates in round 0, and who is frozen."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from netgames.arrays import BoolArray
from netgames.errors import InputError, ParameterError, check_flag, check_number
from netgames.model.games import BestShot, Game
from netgames.networks.network import Network
from netgames.study.input_files import InputFile
from netgames.study.values import Config

_KINDS = ("random", "hubs", "bayes_nash", "file")


@dataclass(frozen=True)
class Start:
    kind: str
    frozen: bool
    rho0: float
    file: InputFile | None

    @property
    def values(self) -> Config:
        return {"frozen": self.frozen} | ({"path": str(self.file.path)} if self.file else {})

    @property
    def identity(self) -> Config:
        return {"kind": self.kind, "frozen": self.frozen} | ({"path": self.file.identity} if self.file else {})

    @property
    def versions(self) -> dict[str, str]:
        if self.file:
            from netgames.networks.readers import READER_VERSION

            return {"reader": str(READER_VERSION)}
        if self.kind == "bayes_nash":
            from netgames.theory import THRESHOLD_VERSION

            return {"threshold": str(THRESHOLD_VERSION)}
        return {}

    @property
    def is_uniform(self) -> bool:
        return self.kind == "random" and not self.frozen

    def draw(self, network: Network, game: Game, rng: np.random.Generator) -> tuple[np.ndarray, BoolArray | None]:
        """Each player's action, and whether it is frozen."""
        from netgames.engine.starts import hubs_start, random_start

        if self.kind == "bayes_nash":
            tau = threshold(network, game)
            cooperates = network.degrees < tau if isinstance(game, BestShot) else network.degrees > tau
            actions, undecided = cooperates.astype(np.uint8), network.degrees == tau
            if undecided.any():
                actions[undecided] = random_start(int(undecided.sum()), self.rho0, rng)
            return actions, ~undecided if self.frozen else None
        if self.file:
            actions = listed_players(self.file, network).astype(np.uint8)
        elif self.kind == "hubs":
            actions = hubs_start(network, self.rho0, rng)
        else:
            actions = random_start(network.n, self.rho0, rng)
        return actions, actions == 1 if self.frozen else None


def start_of(values: Config, rho0: object) -> Start:
    share = check_number("rho0", rho0, at_least=0, at_most=1)
    if unknown := sorted(map(str, values.keys() - {"kind", "frozen", "path"})):
        raise InputError(f"start.{unknown[0]} is not a key; choose frozen or path")
    try:
        if (kind := values.get("kind")) not in _KINDS:
            raise ParameterError("kind", kind, f"is not a kind of start; choose from {', '.join(_KINDS)}")
        file = InputFile.at(values.get("path")) if kind == "file" else None
        return Start(str(kind), check_flag("frozen", values.get("frozen", False)), share, file)
    except ParameterError as error:
        raise error.renamed(f"start.{error.key}") from error


def threshold(network: Network, game: Game) -> int:
    from netgames.theory import bayes_nash

    if thresholds := bayes_nash(network, game):
        return thresholds[0].tau
    raise ParameterError("start", "bayes_nash", "finds no threshold τ on this network; raise alpha, or change start")


@lru_cache(maxsize=1)  # the realizations on a network from a file share one list
def listed_players(file: InputFile, network: Network) -> BoolArray:
    from netgames.networks.readers import read_player_list

    listed = read_player_list(file.path, network)
    file.check_unchanged()
    return listed
