"""Checked descriptions of generated networks. Making one is quick and builds nothing; `build` does the work.

`m` is always the mean degree. The modules that build are imported late, so that bad input is refused at once.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from netgames.errors import ParameterError, check_flag, check_integer, check_number
from netgames.networks.degree_law import DEGREE_LAWS, DegreeLaw, largest_degree
from netgames.networks.igraph_client import generate
from netgames.networks.network import MAX_EDGES, MAX_PLAYERS, Network
from netgames.networks.pairing import simple_network
from netgames.networks.topology import Topology
from netgames.parts import optional, settle
from netgames.seeds import Seed, as_seed

# Keeps a network independent of a simulation that is given the same seed.
_NETWORK_STREAM = 0x6E6574


@dataclass(frozen=True)
class Recipe(Topology):
    """A built-in generator. Its subclass checks its own keys, and builds from a random stream."""

    n: int

    def __post_init__(self) -> None:
        settle(self, n=check_integer("n", self.n, at_least=2, at_most=MAX_PLAYERS))
        self._check()
        if self.expected_edges > MAX_EDGES:
            problem = f"gives about {self.expected_edges:,} edges, and the limit is {MAX_EDGES:,}; choose a smaller n"
            raise ParameterError("n", self.n, problem)

    def build(self, seed: Seed) -> Network:
        return self._build(np.random.default_rng(np.random.SeedSequence(as_seed(seed), spawn_key=(_NETWORK_STREAM,))))

    @abstractmethod
    def _check(self) -> None: ...

    @abstractmethod
    def _build(self, rng: np.random.Generator) -> Network: ...


@dataclass(frozen=True)
class _GivenMeanDegree(Recipe):
    m: float

    @property
    def expected_edges(self) -> int:
        return round(self.n * self.m / 2)

    @property
    def nominal_degree(self) -> float:
        return self.m

    def _check_below_n(self) -> float:
        m = check_number("m", self.m, above=0)
        if m > self.n - 1:
            problem = f"is too large for n={self.n}; choose a mean degree of at most {self.n - 1}, or a larger n"
            raise ParameterError("m", self.m, problem)
        return m

    def _check_multiple(self, step: int, reason: str) -> None:
        """Only multiples of `step` can be given exactly."""
        m = self._check_below_n()
        if m % step:
            below = int(m // step) * step
            nearest = " or ".join(str(k) for k in (below, below + step) if 0 < k < self.n)
            raise ParameterError("m", self.m, f"cannot be given exactly: {reason}; choose {nearest or 'a larger n'}")
        settle(self, m=int(m))


@dataclass(frozen=True)
class ErdosRenyi(_GivenMeanDegree, kind="er"):
    m: float = 9.0

    def sure_degrees(self, networks: int) -> list[int]:
        has_isolated = networks * self.n * math.exp(-self.m) > 5
        return sorted({0, round(self.m)} if has_isolated else {round(self.m)})

    def _check(self) -> None:
        settle(self, m=self._check_below_n())

    def _build(self, rng: np.random.Generator) -> Network:
        return generate("erdos_renyi", self.n, rng, p=self.m / (self.n - 1))


@dataclass(frozen=True)
class RandomRegular(_GivenMeanDegree, kind="regular"):
    m: int = 9

    def _check(self) -> None:
        if self.n % 2:
            self._check_multiple(2, f"with an odd n={self.n}, a degree that all players share is even")
        else:
            self._check_multiple(1, "every player has this degree")

    def _build(self, rng: np.random.Generator) -> Network:
        return generate("random_regular", self.n, rng, degree=self.m)


@dataclass(frozen=True)
class BarabasiAlbert(_GivenMeanDegree, kind="ba"):
    m: int = 8

    def _check(self) -> None:
        self._check_multiple(2, "it is the mean degree, and each new player brings m/2 edges")

    def _build(self, rng: np.random.Generator) -> Network:
        return generate("barabasi_albert", self.n, rng, links=self.m // 2)


@dataclass(frozen=True)
class WattsStrogatz(_GivenMeanDegree, kind="ws"):
    m: int = 8
    rewire: float = 0.1

    def _check(self) -> None:
        self._check_multiple(2, "each player starts with m/2 neighbours on either side")
        settle(self, rewire=check_number("rewire", self.rewire, at_least=0, at_most=1))

    def _build(self, rng: np.random.Generator) -> Network:
        return generate("watts_strogatz", self.n, rng, reach=self.m // 2, rewire=self.rewire)


@dataclass(frozen=True)
class Lattice(Recipe, kind="lattice"):
    dim: int = 2
    periodic: bool = True
    neighbourhood: str = optional("von_neumann")

    @property
    def is_random(self) -> bool:
        return False

    @property
    def most_drawn(self) -> int:
        return 40_000 if self.dim == 2 else super().most_drawn

    @property
    def has_short_cycles(self) -> bool:
        return self.dim > 1

    @property
    def nominal_degree(self) -> int:
        return 8 if self.neighbourhood == "moore" else 2 * self.dim

    def sure_degrees(self, networks: int) -> list[int]:
        corner = 3 if self.neighbourhood == "moore" else self.dim
        return [self.nominal_degree if self.periodic else corner]

    @property
    def side(self) -> int:
        return round(self.n ** (1 / self.dim))

    @property
    def expected_edges(self) -> int:
        return self.nominal_degree // 2 * (self.n if self.periodic else self.n - self.n // self.side)

    def _check(self) -> None:
        settle(self, dim=check_integer("dim", self.dim, at_least=1, at_most=16))
        settle(self, periodic=check_flag("periodic", self.periodic))
        if self.neighbourhood not in ("von_neumann", "moore"):
            raise ParameterError("neighbourhood", self.neighbourhood, "is not known; choose von_neumann or moore")
        if self.neighbourhood == "moore" and self.dim != 2:
            raise ParameterError("neighbourhood", "moore", f"needs two dimensions, not {self.dim}; choose von_neumann")
        shortest = 3 if self.periodic else 2  # a ring of two would be a double edge
        if self.side < shortest:
            problem = f"is too small for this lattice with dim={self.dim}; choose at least {shortest**self.dim}"
            raise ParameterError("n", self.n, problem)
        if self.side**self.dim != self.n:
            below = self.side - (self.side**self.dim > self.n)
            nearest = " or ".join(str(side**self.dim) for side in (below, below + 1) if side >= shortest)
            raise ParameterError("n", self.n, f"does not fill a lattice with dim={self.dim}; choose {nearest}")

    def _build(self, rng: np.random.Generator) -> Network:
        square = generate("lattice", self.n, rng, side=self.side, dim=self.dim, periodic=self.periodic)
        if self.neighbourhood != "moore":
            return square
        # Each 2×2 block adds its two diagonals.
        grid = np.pad(np.arange(self.n).reshape(self.side, -1), (0, int(self.periodic)), mode="wrap")
        ends = np.stack([grid[:-1, :-1], grid[1:, 1:], grid[:-1, 1:], grid[1:, :-1]], axis=-1)
        return Network.from_edges(self.n, np.concatenate([square.edges(), ends.reshape(-1, 2)]))


@dataclass(frozen=True)
class _PowerLaw(Recipe):
    gamma: float = 2.5
    k_min: int = 3
    bytes_per_edge: ClassVar[int] = 70

    @property
    @abstractmethod
    def law(self) -> DegreeLaw: ...

    @property
    def expected_edges(self) -> int:
        return round(self.n * self.law.mean / 2)

    @property
    def nominal_degree(self) -> float | None:
        """What the mean degree tends to as n grows."""
        return self.k_min * (self.gamma - 1) / (self.gamma - 2) if self.gamma > 2 else None

    def sure_degrees(self, networks: int) -> list[int]:
        return [self.k_min]

    def _check_law(self, degrees: str) -> None:
        settle(self, gamma=check_number("gamma", self.gamma, above=1, at_most=20))
        settle(self, k_min=check_integer("k_min", self.k_min, at_least=1))
        if degrees not in DEGREE_LAWS:
            raise ParameterError("degrees", degrees, f"is not a degree law; choose {' or '.join(DEGREE_LAWS)}")
        k_max = largest_degree(self.n)
        if self.k_min > k_max:
            problem = f"is not below √n for n={self.n}; choose at most {k_max}, or an n above {self.k_min**2}"
            raise ParameterError("k_min", self.k_min, problem)
        if self.k_min == k_max and self.n * k_max % 2:
            problem = f"leaves every player the degree {k_max}, and their sum odd; choose {self.n + 1}"
            raise ParameterError("n", self.n, problem)


@dataclass(frozen=True)
class ScaleFree(_PowerLaw, kind="sf"):
    degrees: str = "rounded"

    @property
    def law(self) -> DegreeLaw:
        return DegreeLaw.power_law(self.n, self.gamma, self.k_min, self.degrees)

    def _check(self) -> None:
        self._check_law(self.degrees)

    def _build(self, rng: np.random.Generator) -> Network:
        return simple_network(self.law.draw(self.n, rng), rng)


@dataclass(frozen=True)
class CorrelatedScaleFree(_PowerLaw, kind="sf_correlated"):
    beta: float = 0.2
    degrees: str = "rounded"

    @property
    def law(self) -> DegreeLaw:
        return DegreeLaw.power_law(self.n, self.gamma, self.k_min, self.degrees)

    @property
    def is_correlated(self) -> bool:
        return self.beta != 0

    def _check(self) -> None:
        self._check_law(self.degrees)
        settle(self, beta=check_number("beta", self.beta))
        law = self.law
        low, high = law.beta_limit(-1), law.beta_limit(+1)
        if not low <= self.beta <= high:
            # Rounded inwards, so that both ends are accepted.
            allowed = f"from {math.ceil(low * 100) / 100:g} to {math.floor(high * 100) / 100:g}"
            raise ParameterError("beta", self.beta, f"cannot be realised with these degrees; choose a value {allowed}")

    def _build(self, rng: np.random.Generator) -> Network:
        from netgames.networks.correlated import correlated_network

        return correlated_network(self.law.draw(self.n, rng), self.beta, rng)
