"""Generated networks for the Python interface. `m` is always the mean degree, and a seed fixes the network."""

from netgames.networks.network import Network
from netgames.networks.recipes import (
    BarabasiAlbert,
    CorrelatedScaleFree,
    ErdosRenyi,
    Lattice,
    RandomRegular,
    ScaleFree,
    WattsStrogatz,
)
from netgames.seeds import Seed


def erdos_renyi(n: int, m: float = 9, *, seed: Seed = 0) -> Network:
    """G(n, p): each pair is joined with probability m/(n − 1)."""
    return ErdosRenyi(n, m).build(seed)


def scale_free(n: int, gamma: float = 2.5, k_min: int = 3, *, degrees: str = "rounded", seed: Seed = 0) -> Network:
    """The configuration model with P(k) ∝ k^−γ for k_min ≤ k < √n: simple, and with exactly the degrees drawn.

    `degrees="rounded"` rounds draws from the continuous law, which gives the paper's mean degrees but underweights
    k_min itself. `"discrete"` draws from the integer law, which is sparser.
    """
    return ScaleFree(n, gamma, k_min, degrees).build(seed)


def correlated_scale_free(
    n: int, gamma: float = 2.5, k_min: int = 3, beta: float = 0.2, *, degrees: str = "rounded", seed: Seed = 0
) -> Network:
    """The degrees of `scale_free` for the same seed, joined so that k_nn(k) ∝ k^β.

    Hubs attract each other if `beta` is positive, and avoid each other if it is negative.
    """
    return CorrelatedScaleFree(n, gamma, k_min, beta, degrees).build(seed)


def random_regular(n: int, m: int = 9, *, seed: Seed = 0) -> Network:
    """Every player has m random neighbours."""
    return RandomRegular(n, m).build(seed)


def barabasi_albert(n: int, m: int = 8, *, seed: Seed = 0) -> Network:
    """Preferential attachment: from a clique of m + 1, each new player joins m/2 others in proportion to degree."""
    return BarabasiAlbert(n, m).build(seed)


def watts_strogatz(n: int, m: int = 8, rewire: float = 0.1, *, seed: Seed = 0) -> Network:
    """A ring with m/2 neighbours on either side, in which each edge is moved with probability `rewire`."""
    return WattsStrogatz(n, m, rewire).build(seed)


def lattice(n: int, dim: int = 2, periodic: bool = True, neighbourhood: str = "von_neumann") -> Network:
    """A square, cubic or higher lattice of n players in all, with 2·dim neighbours each away from any border.

    `neighbourhood="moore"` adds the four diagonal neighbours of a square lattice.
    """
    return Lattice(n, dim, periodic, neighbourhood).build(0)
