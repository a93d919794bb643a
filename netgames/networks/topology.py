"""Where a point's networks come from, and what is known of them before one is built."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

from netgames.networks import GENERATOR_VERSION
from netgames.networks.network import Network
from netgames.parts import Kinds, arguments_of


class Topology(Kinds, ABC):
    """A family of networks, in which a seed picks one. A subclass is a frozen dataclass of its config keys."""

    n: int
    is_generated: ClassVar[bool] = True  # if not, it is the user's one network, whose players are listed by name
    bytes_per_edge: ClassVar[int] = 100  # while it is built

    @abstractmethod
    def build(self, seed: int) -> Network:
        """The same seed gives the same network, in any thread or process."""

    @property
    @abstractmethod
    def expected_edges(self) -> int: ...

    @property
    def is_random(self) -> bool:
        return self.is_generated

    @property
    def values(self) -> dict[str, Any]:
        """Its params."""
        return arguments_of(self)

    @property
    def identity(self) -> dict[str, Any]:
        """All that determines the network of a seed."""
        return {"kind": self.kind, **self.values}

    @property
    def versions(self) -> dict[str, str]:
        return {"generator": str(GENERATOR_VERSION)}

    @property
    def nominal_degree(self) -> float | None:
        """The mean degree that it is named for."""
        return None

    @property
    def sample(self) -> Network | None:
        """One of its networks, where nothing else tells what they are like."""
        return None

    @property
    def is_correlated(self) -> bool:
        """Whether degrees are correlated by design. Theory is then doubted, whatever is measured."""
        return False

    @property
    def has_short_cycles(self) -> bool:
        """Likewise for cycles that the clustering coefficient misses."""
        return False

    @property
    def most_drawn(self) -> int:
        """The most players of whom a picture is drawn."""
        return 2_000

    @property
    def notes(self) -> list[str]:
        """What the user should hear before it is used."""
        return []

    def with_isolated(self, names: tuple[str, ...]) -> "Topology":
        """With further players who have no ties. Only a file's network takes them."""
        return self

    def sure_degrees(self, networks: int) -> list[int]:
        """Degrees that so many networks will have. A payoff such as s/k must not be refused for one they lack."""
        return [max(1, round(2 * self.expected_edges / self.n))]
