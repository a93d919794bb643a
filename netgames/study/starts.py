"""The `start` group: who plays what in round 0, and who is frozen."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from numbers import Real
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from netgames import analysis
from netgames.arrays import BoolArray
from netgames.engine.starts import checked_shares, hubs_start, random_start, shares_start, with_action
from netgames.errors import InputError, ParameterError, check_flag, check_integer, check_number
from netgames.model.actions import Actions
from netgames.model.games import Game
from netgames.networks.network import Network
from netgames.networks.topology import Topology
from netgames.parts import Kinds, arguments_of, optional, settle, trait
from netgames.study.input_files import InputFile, players_of
from netgames.study.threads import Watch
from netgames.study.values import Config

if TYPE_CHECKING:
    from netgames.readers import Listing


@dataclass(frozen=True, eq=False)
class Opening:
    """One realization's start."""

    actions: np.ndarray
    frozen: BoolArray | None = None
    seeds: np.ndarray | None = None  # the players who were found to be the best to commit
    measures: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Start(Kinds):
    game_actions: Actions = field(default_factory=Actions)  # no key: the game's
    rho0: float = 0.5
    frozen: bool = False
    is_random: ClassVar[bool] = False  # every player is as likely to cooperate, as theory assumes
    needs_equal_players: ClassVar[bool] = False
    needs_two_actions: ClassVar[bool] = True

    def __post_init__(self) -> None:
        rho0 = check_number("rho0", self.rho0, at_least=0, at_most=1)
        settle(self, rho0=rho0, frozen=check_flag("frozen", self.frozen))
        if self.needs_two_actions and (count := self.game_actions.count) > 2:
            raise InputError(f"start={self.kind} is for two actions, and this game has {count}; give start.shares")
        if self.frozen and not self.game_actions.cooperative:
            raise ParameterError("frozen", "true", "holds the cooperators, and this game lists no cooperative action")

    @property
    def values(self) -> Config:
        """Its params: `rho0` is among them only where it counts."""
        return {key: value for key, value in arguments_of(self).items() if key != "game_actions"}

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

    def draw(self, network: Network, game: Game, rng: np.random.Generator, watch: Watch) -> Opening:
        actions = self._actions(network, game, rng)
        return Opening(actions, self._held(network, game, actions) if self.frozen else None)

    def _actions(self, network: Network, game: Game, rng: np.random.Generator) -> np.ndarray:
        raise NotImplementedError

    def _held(self, network: Network, game: Game, actions: np.ndarray) -> BoolArray:
        return self.game_actions.cooperates(actions)


@dataclass(frozen=True, kw_only=True)
class _Counted(Start):
    count: int | None = optional(None)  # of cooperators, in place of rho0

    def __post_init__(self) -> None:
        super().__post_init__()
        settle(self, count=None if self.count is None else check_integer("count", self.count))

    @property
    def values(self) -> Config:
        return {key: value for key, value in super().values.items() if key != "rho0" or self.count is None}

    def notes(self, topology: Topology) -> list[str]:
        actions, is_even = self.game_actions, self.is_random and self.share(topology.n) == 0.5
        if len(actions.names) != 2 or len(actions.cooperative) == 1 or is_even:
            return []
        key = "rho0" if self.count is None else "start.count"
        return [f"note: {key} counts the players who start with the action {actions.names[actions.started]}"]

    def check(self, topology: Topology, game: Game) -> None:
        self.share(topology.n)

    def share(self, n: int) -> float:
        if self.count is not None and self.count > n:
            raise ParameterError("start.count", self.count, f"is more than there are players; choose at most {n}")
        return self.rho0 if self.count is None else self.count / n


@dataclass(frozen=True, kw_only=True)
class Random(_Counted, kind="random"):
    shares: Sequence[float] | None = optional(None)  # of each action, in place of rho0
    is_random, needs_two_actions = True, False

    def __post_init__(self) -> None:
        super().__post_init__()
        checked_shares(self.shares, self.game_actions.count)
        if self.count is not None and self._has_shares:
            raise ParameterError("count", self.count, "is for two actions without start.shares; give only the shares")

    @property
    def values(self) -> Config:
        return {key: value for key, value in super().values.items() if key != "rho0" or not self._has_shares}

    @property
    def _has_shares(self) -> bool:
        return self.shares is not None or self.game_actions.count > 2

    def _actions(self, network: Network, game: Game, rng: np.random.Generator) -> np.ndarray:
        if self._has_shares:
            return shares_start(network.n, checked_shares(self.shares, self.game_actions.count), rng)
        return with_action(random_start(network.n, self.share(network.n), rng), self.game_actions.started)


@dataclass(frozen=True, kw_only=True)
class Hubs(_Counted, kind="hubs"):
    def versions(self, topology: Topology) -> dict[str, str]:
        # Format 2 took those who watch most.
        return super().versions(topology) | ({"hubs": "2"} if topology.sample and topology.sample.directed else {})

    def _actions(self, network: Network, game: Game, rng: np.random.Generator) -> np.ndarray:
        return with_action(hubs_start(network, self.share(network.n), rng), self.game_actions.started)


@dataclass(frozen=True, kw_only=True)
class Best(Start, kind="best"):
    """The seeds whose commitment spreads furthest, or the fewest who reach a share. They are frozen."""

    count: int | None = None
    reach: float | None = None

    def __post_init__(self) -> None:
        if (self.count is None) == (self.reach is None):
            raise InputError("start=best needs one of start.count and start.reach, such as start.count=10")
        if self.count is None:
            settle(self, reach=check_number("reach", self.reach, above=0, at_most=1))
        else:
            settle(self, count=check_integer("count", self.count, at_least=1))
        settle(self, frozen=True)

    @property
    def values(self) -> Config:
        return {"reach": self.reach} if self.count is None else {"count": self.count}

    def versions(self, topology: Topology) -> dict[str, str]:
        return super().versions(topology) | {"seeds": str(analysis.ANALYSIS_VERSION)}

    def check(self, topology: Topology, game: Game) -> None:
        analysis.check_seed_game(game)
        check_integer("start.count", self.count or 0, at_most=topology.n)

    def draw(self, network: Network, game: Game, rng: np.random.Generator, watch: Watch) -> Opening:
        # Realizations on one network share a search.
        if (last := vars(self).get("_last")) is None or last[0] is not network or last[1] is not game:
            found = analysis.best_seeds(network, game, count=self.count, reach=self.reach, watch=lambda: watch(0))
            settle(self, _last=(last := (network, game, found)))
        seeds, is_seed = last[2], np.isin(np.arange(network.n), last[2].players)
        measures = {"count": seeds.players.size, "proved": seeds.proved}
        measures |= {name: getattr(seeds, name) for name in ("reach", "hubs_reach", "random_reach")}
        return Opening(
            is_seed.astype(np.uint8),
            is_seed,
            seeds.players,
            {f"seeds/{name}": float(value) for name, value in measures.items()},
        )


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
    """A list of the cooperators, or for a game that names its actions, a table of names and actions."""

    path: InputFile
    needs_two_actions = False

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
        return _listed(self.path, players_of(topology), self.game_actions.names)

    def _actions(self, network: Network, game: Game, rng: np.random.Generator) -> np.ndarray:
        return _listed(self.path, players_of(network), self.game_actions.names).mask.astype(np.uint8)


@dataclass(frozen=True, kw_only=True, eq=False)
class FromArray(Start):
    """Each player's action, given from Python: in the players' order, or by `names`, as in a pandas Series."""

    kind, needs_two_actions = "array", False
    actions: np.ndarray
    names: list[str] | None

    @classmethod
    def given(cls, values: Any, frozen: bool, game_actions: Actions) -> "FromArray":
        actions, count = np.asarray(values), game_actions.count
        advice = f"give a {'0 or 1' if count == 2 else f'number from 0 to {count - 1}'} for each player"
        if actions.ndim != 1:
            raise InputError(f"start has shape {actions.shape}; {advice}, or an option's name")
        if wrong := [
            action for action in actions.tolist() if not isinstance(action, Real) or action not in range(count)
        ]:
            raise InputError(f"start holds {wrong[0]!r}; {advice}")
        names = [str(name) for name in values.index] if hasattr(values, "iloc") else None
        return cls(actions=actions.astype(np.uint8), names=names, frozen=frozen, game_actions=game_actions)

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
def _listed(file: InputFile, network: Network, actions: tuple[str, ...]) -> "Listing":
    """Its mask holds each player's action."""
    from netgames.readers import Listing, read_listed, read_player_actions

    if actions:
        column = read_player_actions(file.path, network, actions)
        listing = Listing(mask=column.values, summary=column.summary, version=1)
    else:
        listing = read_listed(file.path, network)
    file.check_unchanged()
    return listing
