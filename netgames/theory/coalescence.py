"""The ratio b/c above which weak selection favours cooperation (Allen and others, Nature 2017)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from netgames.arrays import FloatArray
from netgames.errors import InputError
from netgames.model.games import Game
from netgames.model.rules import BestResponse, Rule, law_of
from netgames.model.tables import tabulate
from netgames.networks.network import Network

MAX_PLAYERS = 3000  # time grows as n³ and memory as n²
_MAX_ITERATIONS = 500
_ROUNDING = 1e-9


def critical_ratio(network: Network) -> float:
    """(b/c)* of the donation game with averaged payoffs under death–birth, on a connected, undirected network.

    With p the steps of a random walk, which follows the weights, and π its stationary law:

        τ_ii = 0    τ_ij = 1 + ½ Σ_k (p_ik·τ_kj + p_jk·τ_ik)    t_m = Σ_ij π_i·(p^m)_ij·τ_ij    (b/c)* = t_2/(t_3 − t_1)

    A negative value means that spite is favoured, and infinity that neither ever is.
    """
    _check_scope(network)
    ties = np.zeros((network.n, network.n))
    ties[np.repeat(np.arange(network.n), network.degrees), network.indices] = (
        1.0 if network.weights is None else network.weights / network.weights.max()
    )
    strengths = ties.sum(axis=1)
    walk = ties / np.sqrt(strengths) / np.sqrt(strengths)[:, None]  # symmetric, and similar to p
    remeeting = _remeeting_times(walk, strengths / strengths.sum())
    # t_(m+1) = t_m + Σ_i (p^m)_ii·remeeting_i − 1, and t_0 = 0.
    cost, benefit = remeeting.sum() - 2, remeeting @ (walk**2).sum(axis=1) - 2
    return float(cost / benefit) if abs(benefit) > _ROUNDING else math.inf


def has_critical_ratio(
    game: Game, rule: Rule, degrees: ArrayLike = range(1, 9), *, update: str = "async", epsilon: float = 0.0
) -> bool:
    """Whether `critical_ratio` is about this model: at the `degrees`, the game pays b·s/k − c·x, plus any constant."""
    k = np.setdiff1d(degrees, 0)
    if law_of(rule).family != "death_birth" or update != "async" or epsilon > 0 or not k.size:
        return False
    if getattr(game, "self_play", False):  # on a regular network it has that form too, but with another b and c
        return False
    tables = tabulate(game, BestResponse(), k)
    payoff = tables.payoff - tables.payoff[0, 0]
    b, c = payoff[k[0], 0], -payoff[0, 1]
    donation = b * (tables.s / tables.k)[:, None] - [0, c]
    return bool(c > 0 and np.abs(payoff - donation).max() <= _ROUNDING * np.abs(payoff).max())


def _remeeting_times(walk: FloatArray, stationary: FloatArray) -> FloatArray:
    """π_i·(1 + Σ_j p_ij·τ_ij), where the bracket is how long two walkers who start at i take to meet again.

    Given these n numbers, the equation of τ is diagonal in the walk's modes. Conjugate gradients find those that
    make every τ_ii zero, in few iterations even where walkers mix slowly.
    """
    from scipy.sparse.linalg import LinearOperator, cg

    eigenvalues, modes = np.linalg.eigh(walk)
    gaps = 1 - (eigenvalues + eigenvalues[:, None]) / 2
    gaps[-1, -1] = 1  # the stationary mode only rescales the solution

    def diagonal_of_tau(sources: FloatArray) -> FloatArray:
        return np.einsum("ia,ia->i", modes @ ((modes.T * sources) @ modes / gaps), modes)

    if gaps.min() > _ROUNDING:
        operator = LinearOperator(walk.shape, diagonal_of_tau, dtype=np.float64)
        sources, failed = cg(operator, stationary, rtol=1e-12, maxiter=_MAX_ITERATIONS)
        if not failed:
            return sources / (sources @ stationary)
    raise InputError("critical_ratio is lost in rounding, as the network is all but disconnected; even out its weights")


def _check_scope(network: Network) -> None:
    if not isinstance(network, Network):
        raise InputError(f"critical_ratio needs a Network, not a {type(network).__name__}; convert it with Network.of")
    if network.directed:
        raise InputError("critical_ratio does not cover a directed network; read it with direction=none")
    if not 2 <= network.n <= MAX_PLAYERS:
        raise InputError(f"critical_ratio takes from 2 to {MAX_PLAYERS:,} players, and the network has {network.n:,}")
    if outside := int((~network.largest_component).sum()):
        raise InputError(
            f"critical_ratio needs a connected network, and {outside:,} of the {network.n:,} players are outside "
            "its largest component; pass that component alone"
        )
