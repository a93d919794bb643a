"""A game and a rule in the form that a network needs: tables if it is plain and its players equal, else formulas."""

import math
from dataclasses import dataclass

import numpy as np

from netgames.arrays import FloatArray
from netgames.errors import InputError
from netgames.model.games import Game
from netgames.model.methods import PAYOFF, SWITCH, Method
from netgames.model.parameters import player_parameters
from netgames.model.rules import Rule, law_of
from netgames.model.tables import TIE_TOLERANCE, Tables, tabulate
from netgames.model.tracing.formula import Formula
from netgames.model.tracing.tape import AFFINE, Tape
from netgames.model.tracing.trace import Untraceable
from netgames.networks.network import Network
from netgames.parts import trait

MOST_TABLE_ROWS = 10**7
_FLOATS = 2.0**53  # they hold every whole number below this
_WIDEST_TOLERANCE = 1e-8
_COARSE = 1e9  # beside a smaller total, a weight too light to be held is off by under 1e-9


@dataclass(frozen=True, eq=False)
class Formulas:
    method: Method  # the game's
    game: Formula
    switch: Formula | None  # of a switching rule, without mistakes
    is_whole: bool  # whether every s is a whole number
    is_monotone: bool  # whether payoffs are least and greatest at s = 0 and s = k
    tolerance: float  # of ties


def prepare(network: Network, game: Game, rule: Rule, epsilon: float = 0.0) -> Tables | Formulas:
    unequal = player_parameters(game, network.n)
    if unequal or not network.is_plain:
        is_whole = has_whole_weights(network)
        try:
            formulas = _traced(network, game, rule, is_whole)
            if formulas.game.is_per_player or not network.is_plain:
                return formulas
        except Untraceable as refusal:
            # An array of n numbers may also be a table that the game reads by s or k.
            try:
                return _tabled(network, game, rule, epsilon, is_whole)
            except InputError:
                if is_whole and not unequal:
                    raise
                need = f"a value of {unequal[0]} for each player needs" if unequal else "real weights need"
                raise InputError(
                    f"{refusal}, as {need}; write it with numpy's arithmetic, comparisons and where"
                ) from refusal.__cause__
    return tabulate(game, rule, np.flatnonzero(network.degree_counts), epsilon)


def has_whole_weights(network: Network) -> bool:
    weights = network.weights
    if weights is None:
        return True
    return all((part == np.rint(part)).all() for part in (weights[:64], weights)) and network.strengths.max() < _FLOATS


def tie_tolerance(network: Network) -> float:
    """s is as coarse as k, so a tie among a player's lightest weights needs a wider tolerance."""
    weights, strengths = network.weights, network.strengths
    if weights is None or not weights.size:
        return TIE_TOLERANCE
    spread = min(float(strengths.max()) / network.least_weight, _FLOATS)
    if spread == _FLOATS and strengths.max() > _COARSE:
        totals = np.repeat(strengths, network.degrees)
        if ((weights * _FLOATS < totals) & (totals > _COARSE)).any():
            raise InputError("a player has a weight below 1e-16 of its total, which no sum can hold; set it to 0")
    return min(max(10.0 ** math.ceil(math.log10(1e-15 * spread)), TIE_TOLERANCE), _WIDEST_TOLERANCE)


def _traced(network: Network, game: Game, rule: Rule, is_whole: bool) -> Formulas:
    kinds, tolerance = ("iii", 0.0) if is_whole else ("iff", tie_tolerance(network))
    methods = [Method(game, PAYOFF), *([Method(rule, SWITCH)] if law_of(rule).family == "switching" else [])]
    own = not all(method.is_built_in for method in methods)
    # First on real arrays, so that a method which fails on its own is reported as that.
    trials = _trials(network, methods, is_whole) if own else []
    payoff = methods[0].traced(kinds, tolerance=tolerance, players=network.n)
    switch = methods[1].traced(f"{kinds}f", tolerance=tolerance) if methods[1:] else None
    for method, values, arguments in trials:
        method.verify(values, (switch if switch and method is methods[1] else payoff)(*arguments)[0])
        if not method.is_built_in:
            method.check_no_cut_off(values, arguments)
    return Formulas(
        methods[0],
        payoff,
        switch,
        is_whole,
        payoff.is_affine or trait(game, "monotone", False),
        tolerance or TIE_TOLERANCE,
    )


def _trials(
    network: Network, methods: list[Method], is_whole: bool
) -> list[tuple[Method, np.ndarray, tuple[np.ndarray, ...]]]:
    """Each method with its values and their arguments, for one s of each player."""
    rng = np.random.default_rng(0)
    x, k = rng.integers(2, size=network.n), network.strengths.astype(np.int64 if is_whole else np.float64)
    s = rng.integers(k.astype(int) + 1) if is_whole else rng.random(network.n) * k
    try:
        payoff, other = (methods[0].values(action, s, k) for action in (x, 1 - x))
        gain = np.where(np.isclose(other, payoff), 0, other - payoff)
        switches = [(rule, rule.values(x, s, k, gain), (x, s, k, gain)) for rule in methods[1:]]
        return [(methods[0], payoff, (x, s, k)), (methods[0], other, (1 - x, s, k)), *switches]
    except InputError as error:
        if is_whole or not isinstance(error.__cause__, IndexError | TypeError):
            raise
        raise InputError(f"{error}, and with real weights s and k are real") from error.__cause__


def _tabled(network: Network, game: Game, rule: Rule, epsilon: float, is_whole: bool) -> Tables | Formulas:
    if network.is_plain:
        return tabulate(game, rule, np.flatnonzero(network.degree_counts), epsilon)
    strengths, kind = np.unique(network.strengths, return_inverse=True)
    if not is_whole or (strengths + 1).sum() > MOST_TABLE_ROWS:
        raise InputError(
            f"{Method(game, PAYOFF)} and its rule can be neither compiled nor tabulated for weights this large; "
            "write them with numpy's arithmetic, comparisons and where"
        )
    tables = tabulate(game, rule, strengths.astype(int))
    first_row = tables.first_row[kind]
    switch = None if tables.switch is None else _looked_up(tables.switch, first_row)
    method = Method(game, PAYOFF)
    return Formulas(method, _looked_up(tables.payoff, first_row), switch, is_whole, False, TIE_TOLERANCE)


def _looked_up(table: FloatArray, first_row: np.ndarray) -> Formula:
    """The formula that reads `table[first_row[player] + s, x]`."""
    tape = Tape()
    x, s = tape.input(), tape.input(AFFINE)
    return tape.formula([tape.look_up(table.ravel(), 2 * (s + tape.of_player(first_row)) + x)])
