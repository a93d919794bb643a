"""The `start` group: who cooperates in round 0, and who is frozen."""

import hashlib
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from netgames.arrays import BoolArray
from netgames.engine.starts import hubs_start, random_start
from netgames.errors import InputError, ParameterError, check_flag, check_integer, check_number
from netgames.model.games import Game
from netgames.networks.network import Network
from netgames.networks.topology import Topology
from netgames.parts import Kinds, arguments_of, optional, settle, trait
from netgames.study.input_files import InputFile, players_of
from netgames.study.values import Config

if TYPE_CHECKING:
    from netgames.readers import Listing


@dataclass(frozen=True, kw_only=True)
class Start(Kinds, ABC):
    rho0: float = 0.5
    frozen: bool = False
    is_random: ClassVar[bool] = False  # every player is as likely to cooperate, as theory assumes
    needs_equal_players: ClassVar[bool] = False

    def __post_init__(self) -> None:
        rho0 = check_number("rho0", self.rho0, at_least=0, at_most=1)
        settle(self, rho0=rho0, frozen=check_flag("frozen", self.frozen))

    @property
    def values(self) -> Config:
        """Its params: `rho0` is among them only where it counts."""
        return arguments_of(self)

    @property
    def identity(self) -> Config:
        return {"kind": self.kind, "frozen": self.frozen}

    def versions(self, topology: Topology) -> dict[str, str]:
        # Format 2 counted frozen players towards survival.
        return {"survival": "2"} if self.frozen else {}

    def notes(self, topology: Topology) -> list[str]:
        return []

    def check(self, topology: Topology, game: Game) -> None:
        """Refuse what cannot work, without generating a network."""

    def draw(self, network: Network, game: Game, rng: np.random.Generator) -> tuple[np.ndarray, BoolArray | None]:
        """Each player's action, and whether it is frozen."""
        actions = self._actions(network, game, rng)
        return actions, self._held(network, game, actions) if self.frozen else None

    @abstractmethod
    def _actions(self, network: Network, game: Game, rng: np.random.Generator) -> np.ndarray: ...

    def _held(self, network: Network, game: Game, actions: np.ndarray) -> BoolArray:
        return actions == 1


@dataclass(frozen=True, kw_only=True)
class _Counted(Start):
    count: int | None = optional(None)  # of cooperators, in place of rho0

    def __post_init__(self) -> None:
        super().__post_init__()
        settle(self, count=None if self.count is None else check_integer("count", self.count))

    @property
    def values(self) -> Config:
        return {key: value for key, value in super().values.items() if key != "rho0" or self.count is None}

    def check(self, topology: Topology, game: Game) -> None:
        self.share(topology.n)

    def share(self, n: int) -> float:
        if self.count is not None and self.count > n:
            raise ParameterError("start.count", self.count, f"is more than there are players; choose at most {n}")
        return self.rho0 if self.count is None else self.count / n


@dataclass(frozen=True, kw_only=True)
class Random(_Counted, kind="random"):
    is_random = True

    def _actions(self, network: Network, game: Game, rng: np.random.Generator) -> np.ndarray:
        return random_start(network.n, self.share(network.n), rng)


@dataclass(frozen=True, kw_only=True)
class Hubs(_Counted, kind="hubs"):
    def versions(self, topology: Topology) -> dict[str, str]:
        # Format 2 took those who watch most.
        return super().versions(topology) | ({"hubs": "2"} if topology.sample and topology.sample.directed else {})

    def _actions(self, network: Network, game: Game, rng: np.random.Generator) -> np.ndarray:
        return hubs_start(network, self.share(network.n), rng)


@dataclass(frozen=True, kw_only=True)
class BayesNash(Start, kind="bayes_nash"):
    """Players act by their degree, on either side of τ. Of those with degree τ, a share rho0 cooperates."""

    needs_equal_players = True

    def versions(self, topology: Topology) -> dict[str, str]:
        from netgames.theory import THRESHOLD_VERSION

        return super().versions(topology) | {"threshold": str(THRESHOLD_VERSION)}

    def check(self, topology: Topology, game: Game) -> None:
        if not trait(game, "mean_field"):
            raise ParameterError("start", self.kind, "has no τ for this game; use best_shot or coordination")
        if not topology.is_random and topology.sample:
            self._tau(topology.sample, game)

    def _actions(self, network: Network, game: Game, rng: np.random.Generator) -> np.ndarray:
        tau, below = self._tau(network, game)
        actions = (network.degrees < tau if below else network.degrees > tau).astype(np.uint8)
        if (undecided := network.degrees == tau).any():
            actions[undecided] = random_start(int(undecided.sum()), self.rho0, rng)
        return actions

    def _held(self, network: Network, game: Game, actions: np.ndarray) -> BoolArray:
        return network.degrees != self._tau(network, game)[0]

    def _tau(self, network: Network, game: Game) -> tuple[int, bool]:
        from netgames.theory.thresholds import bayes_nash_start

        if not network.is_plain:
            raise ParameterError("start", self.kind, "has no τ for weighted or directed ties; choose another start")
        if found := bayes_nash_start(network, game):
            return found
        raise ParameterError("start", self.kind, "finds no threshold τ on this network; raise alpha, or change start")


@dataclass(frozen=True, kw_only=True)
class Listed(Start, kind="file"):
    path: InputFile

    def __post_init__(self) -> None:
        super().__post_init__()
        settle(self, path=InputFile.at(self.path))

    @property
    def values(self) -> Config:
        return {"frozen": self.frozen, "path": str(self.path.path)}

    @property
    def identity(self) -> Config:
        return super().identity | {"path": self.path.identity}

    def versions(self, topology: Topology) -> dict[str, str]:
        reader = max(self._listing(topology).version, int(topology.versions.get("reader", 0)))
        return super().versions(topology) | {"reader": str(reader)}

    def notes(self, topology: Topology) -> list[str]:
        return [summary] if (summary := self._listing(topology).summary) else []

    def _listing(self, topology: Topology) -> "Listing":
        return _listed(self.path, players_of(topology))

    def _actions(self, network: Network, game: Game, rng: np.random.Generator) -> np.ndarray:
        return _listed(self.path, players_of(network)).mask.astype(np.uint8)


@dataclass(frozen=True, kw_only=True, eq=False)
class FromArray(Start):
    """Each player's action, given from Python: in the players' order, or by `names`, as in a pandas Series."""

    kind = "array"
    actions: np.ndarray
    names: list[str] | None

    @classmethod
    def given(cls, values: Any, frozen: bool) -> "FromArray":
        actions = np.asarray(values)
        if actions.ndim != 1:
            raise InputError(f"start has shape {actions.shape}; give a 0 or 1 for each player, or an option's name")
        if wrong := [action for action in actions.tolist() if not isinstance(action, Real) or action not in (0, 1)]:
            raise InputError(f"start holds {wrong[0]!r}; give a 0 or 1 for each player")
        names = [str(name) for name in values.index] if hasattr(values, "iloc") else None
        return cls(actions=actions.astype(np.uint8), names=names, frozen=frozen)

    @property
    def values(self) -> Config:
        return {"frozen": self.frozen}

    @property
    def identity(self) -> Config:
        return super().identity | {"actions": hashlib.sha256(self.actions.tobytes()).hexdigest(), "names": self.names}

    def check(self, topology: Topology, game: Game) -> None:
        self._in_order(players_of(topology))

    def _actions(self, network: Network, game: Game, rng: np.random.Generator) -> np.ndarray:
        return self._in_order(network)

    def _in_order(self, network: Network) -> np.ndarray:
        if self.actions.size != network.n:
            raise InputError(f"start has {self.actions.size} values for {network.n} players; give one for each")
        if self.names is None:
            return self.actions.copy()
        rows = {name: row for row, name in enumerate(self.names)}
        players = [str(name) for name in network.names or range(network.n)]
        if absent := [name for name in players if name not in rows]:
            raise InputError(
                f"start is a Series whose index lacks the player {absent[0]}; index it by the players' names, "
                "or pass .to_numpy() if it is in their order"
            )
        return self.actions[[rows[name] for name in players]]


@lru_cache(maxsize=1)  # realizations with the same players share one list
def _listed(file: InputFile, network: Network) -> "Listing":
    from netgames.readers import read_listed

    listing = read_listed(file.path, network)
    file.check_unchanged()
    return listing
