"""Building the paths for weights, directions and unequal players, on which a game is a compiled formula."""

import math
import sys
from collections.abc import Callable

import numpy as np

from netgames.engine.native.formulas import NO_FORMULA
from netgames.engine.paths import ADVANTAGE, ANY_GAIN, OWN_CHANCE, UNLIKE_SHARE
from netgames.engine.payoffs import MOST_TABLE_ROWS, Formulas
from netgames.engine.sparse.formula_cache import (
    EXTRA,
    FULL_TERM,
    OBSERVED,
    PLAYER,
    TERM_BITS,
    FormulaCache,
    find_lines,
    find_payoffs,
    find_ranges,
)
from netgames.engine.sparse.neighbour_rule import (
    FORMULA,
    PROPORTIONAL,
    NeighbourRule,
    new_neighbour_rule,
)
from netgames.engine.sparse.parts import Parts, Setup, needs_formula
from netgames.engine.sparse.units import cache_lines, count_units, weights_of
from netgames.errors import InputError
from netgames.model.methods import SWITCH, Method
from netgames.model.tracing.trace import Untraceable
from netgames.networks.network import Network

Ranges = np.ndarray | None  # the least and the greatest payoff, each by action and player; None if unknown


def from_formulas(setup: Setup, formulas: Formulas) -> Parts:
    path, network, epsilon = setup.path, setup.network, setup.epsilon
    game, records = setup.compiled(formulas.method, formulas.game), setup.start.astype(np.uint32)
    players, extras = cache_lines(network.n, PLAYER), np.zeros(network.n, EXTRA)
    count_units(network, records, players["units"], players["s"], extras["k"])
    is_linear = formulas.game.is_affine and find_lines(players, extras, game, True)
    if not is_linear:
        find_lines(players, extras, game, False)

    ranges = None
    can_try_every_s = formulas.is_whole and network.strengths.sum() <= 100 * MOST_TABLE_ROWS
    if path.neighbour_rule in ("proportional", "birth_death") and (formulas.is_monotone or can_try_every_s):
        ranges = np.empty((2, 2, network.n))
        find_ranges(players, extras, game, bool(formulas.is_monotone), ranges)
    setup.raise_any_fault()
    if ranges is None and path.neighbour_rule == "proportional" and setup.law.scale is None:
        raise InputError(
            f"phi cannot be worked out for {formulas.method}, which may peak anywhere between s = 0 and s = k "
            "with these weights; set phi to a number, or `monotone = True` on the class if it never turns"
        )

    bound, pivots, per_phi = path.bound, np.zeros(2), 0.0
    if bound == ADVANTAGE and ranges is not None and network.edge_count:
        phi = _phi(setup, ranges)
        pivots, per_phi = _write_model_terms(network, records, ranges, phi), min(1 / phi, sys.float_info.max)
    elif bound == ADVANTAGE:
        bound = UNLIKE_SHARE
    cache = FormulaCache(
        players,
        extras,
        weights_of(network),
        game,
        is_linear,
        switch=setup.compiled(Method(setup.rule, SWITCH), formulas.switch)
        if formulas.switch and bound == OWN_CHANCE
        else NO_FORMULA,
        bounded_by=bound,
        epsilon=epsilon,
        tolerance=formulas.tolerance,
        pivots=pivots,
        per_phi=per_phi,
        observed=np.array([(0 < epsilon < 1, epsilon > 0) if bound == ANY_GAIN else (False, False)], OBSERVED),
    )
    find_payoffs(cache, network.indptr, network.indices, records)
    setup.raise_any_fault()
    rule = _NEIGHBOUR_RULES[path.neighbour_rule](setup, cache, ranges) if path.neighbour_rule else None
    payoff_range = (-math.inf, math.inf) if ranges is None else (ranges[0].min(), ranges[1].max())
    return Parts(records, cache, rule, payoff_range=payoff_range)


def _phi(setup: Setup, ranges: Ranges) -> float:
    return float(setup.law.scale or (ranges is not None and ranges[1].max() - ranges[0].min()) or 1)


def _write_model_terms(network: Network, records: np.ndarray, ranges: np.ndarray, phi: float) -> np.ndarray:
    """Return the pivots from which they are measured."""
    (low, high), copies, is_copied = ranges, network.degrees > 0, network.watchers.degrees > 0
    pivots = np.array([max(_least(high[x], is_copied), _least(low[1 - x], copies)) for x in (0, 1)])
    for x in (0, 1):
        with np.errstate(over="ignore"):
            term = np.ceil(((high[x] - pivots[x]) / phi).clip(0, 1) * FULL_TERM)
        records |= term.astype(np.uint32) << 2 + TERM_BITS * x
    return pivots


def _least(values: np.ndarray, counted: np.ndarray) -> float:
    return float(values.min() if counted.all() else values[counted].min())


def _proportional(setup: Setup, cache: FormulaCache, ranges: Ranges) -> NeighbourRule:
    if setup.law.by_pair and ranges is not None:
        by_player = np.column_stack([np.minimum(*ranges[0]), np.maximum(*ranges[1])])
        return new_neighbour_rule(PROPORTIONAL, setup.network, setup.epsilon, ranges=by_player)
    # That bound is tight enough, and sleep would wake a hub's watchers at every change beside it.
    sleeps = cache.bounded_by != ADVANTAGE
    return new_neighbour_rule(PROPORTIONAL, setup.network, setup.epsilon, sleeps=sleeps, phi=_phi(setup, ranges))


def _copying(setup: Setup, cache: FormulaCache, ranges: Ranges) -> NeighbourRule:
    network, start, edges = setup.network, setup.start, np.arange(min(setup.network.indices.size, 4096))
    ends = np.stack([np.searchsorted(network.indptr, edges, side="right") - 1, network.indices[edges]])
    met = ends[:, start[ends[0]] != start[ends[1]]].ravel()
    try:
        formula = setup.copy_formula(*(cache.players["payoff"][met[start[met] == x]] for x in (0, 1)))
    except Untraceable as refusal:
        raise needs_formula(refusal, "weights, directions or unequal players") from refusal.__cause__
    return new_neighbour_rule(FORMULA, network, setup.epsilon, formula=formula)


_NEIGHBOUR_RULES: dict[str, Callable[[Setup, FormulaCache, Ranges], NeighbourRule]] = {
    "proportional": _proportional,
    "copying": _copying,
    "best": lambda setup, *_: setup.best(),
    "death_birth": lambda setup, *_: setup.by_fitness(),
    "birth_death": lambda setup, *_: setup.by_fitness(),
}
