"""One realization, from its start to its stop."""

import warnings
from collections import deque
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from netgames.engine.run import Run
from netgames.engine.settings import Settings, inapplicable
from netgames.engine.sparse.realize import realize
from netgames.engine.starts import random_start
from netgames.errors import InputError, ParameterError, check_unlabelled
from netgames.model.games import Game
from netgames.model.rules import Rule, law_of
from netgames.networks.network import Network
from netgames.seeds import Seed, as_seed

# Of the latest runs' seeds and final states, to notice one that is continued with the same seed.
_endings: deque[int] = deque(maxlen=256)


def simulate(
    network: Network,
    game: Game,
    rule: Rule,
    *,
    q: float | None = None,
    rho0: float = 0.5,
    seed: Seed = 0,
    max_rounds: int = 1_000_000,
    min_rounds: int = 0,
    detect_plateau: bool = True,
    kicks: int = 0,
    epsilon: float = 0.0,
    start: ArrayLike | None = None,
    frozen: ArrayLike | None = None,
    update: Literal["sync", "async"] = "sync",
    burn_in: int = 0,
    window: int | None = None,
) -> Run:
    """Play `game` on `network` under `rule`, once.

    Args:
        q: each player's chance to revise in a synchronous round; 0.1 by default.
        rho0: the share of players, drawn at random, who cooperate at the start.
        seed: the same seed gives the same run; give each realization its own.
        max_rounds: where to give up.
        min_rounds: no plateau is declared before this round.
        detect_plateau: whether to stop once ρ no longer drifts.
        kicks: how many times to flip a random player at a Nash equilibrium and go on, for `rho_nash`.
        epsilon: how often a reviser errs, and does the opposite of what its rule says.
        start: n actions (0 or 1) to start from, in place of `rho0`.
        frozen: n flags, true for the players who never change.
        update: "async" makes a round n revisions of one random player at a time.
        burn_in: the rounds to play before the `window`.
        window: the rounds to average over, in place of any other stop.
    """
    if not isinstance(network, Network):
        raise InputError(
            f"network is a {type(network).__name__}; convert it with Network.from_networkx, from_igraph, "
            "from_scipy or from_edges"
        )
    pace = Settings.q if q is None else q
    settings = Settings(pace, epsilon, max_rounds, min_rounds, detect_plateau, kicks, update, burn_in, window)
    for key, reason in inapplicable(settings, rule).items():
        if getattr(settings, key) != getattr(Settings, key) or (key == "q" and q is not None):
            raise ParameterError(key, getattr(settings, key), reason)
    seed = as_seed(seed)
    rng = np.random.default_rng(seed)
    actions = random_start(network.n, rho0, rng) if start is None else _flags("start", start, network.n)
    held = None if frozen is None else _flags("frozen", frozen, network.n)
    if start is not None and _fingerprint(seed, actions) in _endings.copy() and _draws_anything(rule, settings):
        warnings.warn(
            f"start is the last state of an earlier run with the same seed={seed}, so this run repeats its random "
            "numbers, which biases the result; give each call its own seed, or pass one numpy Generator to all",
            stacklevel=2,
        )
    run = realize(network, game, rule, settings, actions, held, rng)
    # A uniform state, or any on a tiny network, may well be chosen afresh as a start.
    if run.changes and 0 < run.rho[-1] < 1 and network.n >= 16:
        _endings.append(_fingerprint(seed, run.state))
    return run


def _flags(key: str, values: ArrayLike, n: int) -> np.ndarray:
    check_unlabelled(key, values)
    array, advice = np.asarray(values), f"give a 0 or 1 for each of the {n} players"
    if array.shape != (n,):
        raise InputError(f"{key} has shape {array.shape}; {advice}")
    if array.dtype.kind not in "biuf":
        raise InputError(f"{key} holds values of type {array.dtype}; {advice}")
    if (wrong := (array != 0) & (array != 1)).any():
        raise InputError(f"{key} is {array[wrong][0]} for player {wrong.argmax()}; {advice}")
    return array


def _fingerprint(seed: int, actions: np.ndarray) -> int:
    return hash((seed, actions.size, np.packbits(actions != 0).tobytes()))


def _draws_anything(rule: Rule, settings: Settings) -> bool:
    law = law_of(rule)
    return (
        settings.update == "async"
        or settings.q < 1
        or settings.epsilon > 0
        or not (law.takes_any_gain or law.family == "best")
    )
