"""One realization, from its start to its stop."""

import warnings
from collections import deque
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from netgames.engine.realization import Minority, Realization
from netgames.engine.realize import realize
from netgames.engine.run import Run
from netgames.engine.settings import Settings, check_model, inapplicable
from netgames.engine.starts import checked_shares, chosen_players, random_start, shares_start, with_action
from netgames.errors import InputError, ParameterError, check_number, check_unlabelled, renaming
from netgames.model.actions import actions_of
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
    rho0: float | None = None,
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
    shares: Sequence[float] | None = None,
    minority: Rule | None = None,
    minority_share: float = 0.1,
    minority_choose: Literal["random", "hubs"] = "random",
    minority_epsilon: float = 0.0,
) -> Run:
    """Play `game` on `network` under `rule`, once.

    Args:
        q: each player's chance to revise in a synchronous round; 0.1 by default.
        rho0: the share of players, drawn at random, who cooperate at the start; 0.5 by default.
        seed: the same seed gives the same run; give each realization its own.
        max_rounds: where to give up.
        min_rounds: no plateau is declared before this round.
        detect_plateau: whether to stop once ρ no longer drifts.
        kicks: how many times to flip a random player at a Nash equilibrium and go on, for `rho_nash`.
        epsilon: how often a reviser errs, and takes another action than its rule says.
        start: n actions to start from, in place of `rho0`: 0 or 1, or positions among the game's `actions`.
        frozen: n flags, true for the players who never change.
        update: "async" makes a round n revisions of one random player at a time.
        burn_in: the rounds to play before the `window`.
        window: the rounds to average over, in place of any other stop.
        shares: each action's share at the start, in place of `rho0`; equal by default.
        minority: another rule, which `minority_share` of the players follow, with `minority_epsilon` for mistakes.
        minority_choose: "hubs" gives that rule to the most watched, in place of random players.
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
    check_model(game, rule, settings, minority)
    actions = _start(network, game, rho0, shares, start, rng)
    held = None if frozen is None else _whole_numbers("frozen", frozen, network.n, 2)
    others = None
    if minority is not None:
        with renaming(lambda key: f"minority_{key}"):
            members = chosen_players(network, minority_share, minority_choose, rng)
        others = Minority(minority, check_number("minority_epsilon", minority_epsilon, at_least=0, at_most=1), members)
    if start is not None and _fingerprint(seed, actions) in _endings.copy() and _draws_anything(rule, settings):
        warnings.warn(
            f"start is the last state of an earlier run with the same seed={seed}, so this run repeats its random "
            "numbers, which biases the result; give each call its own seed, or pass one numpy Generator to all",
            stacklevel=2,
        )
    run = realize(network, Realization(game, rule, settings, actions, held, others), rng)
    # A uniform state, or any on a tiny network, may well be chosen afresh as a start.
    if run.changes and network.n >= 16 and (run.state != run.state[0]).any():
        _endings.append(_fingerprint(seed, run.state))
    return run


def _start(
    network: Network, game: Game, rho0: float | None, shares: Any, start: ArrayLike | None, rng: np.random.Generator
) -> np.ndarray:
    actions = actions_of(game)
    if shares is not None and (start is not None or rho0 is not None):
        raise ParameterError("shares", shares, "sets the start by itself; leave out rho0 and start")
    if start is not None:
        return _whole_numbers("start", start, network.n, actions.count).astype(np.uint8)
    if shares is None and actions.count == 2:
        return with_action(random_start(network.n, 0.5 if rho0 is None else rho0, rng), actions.started)
    if rho0 is not None:
        raise ParameterError("rho0", rho0, f"is for two actions, and this game has {actions.count}; give shares")
    return shares_start(network.n, checked_shares(shares, actions.count), rng)


def _whole_numbers(key: str, values: ArrayLike, n: int, count: int) -> np.ndarray:
    check_unlabelled(key, values)
    array, advice = (
        np.asarray(values),
        f"give a {'0 or 1' if count == 2 else f'number from 0 to {count - 1}'} for each of the {n} players",
    )
    if array.shape != (n,):
        raise InputError(f"{key} has shape {array.shape}; {advice}")
    if array.dtype.kind not in "biuf":
        raise InputError(f"{key} holds values of type {array.dtype}; {advice}")
    if (wrong := ~np.isin(array, range(count))).any():
        raise InputError(f"{key} is {array[wrong][0]} for player {wrong.argmax()}; {advice}")
    return array


def _fingerprint(seed: int, actions: np.ndarray) -> int:
    return hash((seed, actions.size, actions.astype(np.uint8).tobytes()))


def _draws_anything(rule: Rule, settings: Settings) -> bool:
    law = law_of(rule)
    return (
        settings.update == "async"
        or settings.q < 1
        or settings.epsilon > 0
        or not (law.takes_any_gain or law.family == "best")
    )
