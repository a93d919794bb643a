"""Choosing and filling the ledger, the look and the clock that play a rule."""

import math
from dataclasses import dataclass, field

import numpy as np

from netgames.engine import computed, looking
from netgames.engine.births import new_births
from netgames.engine.board import cells_of
from netgames.engine.candidates import LEVELS, UNLISTED
from netgames.engine.computed import Computed
from netgames.engine.imitation import imitation_tables, with_pulls
from netgames.engine.ledger import Ledger
from netgames.engine.looking import Look
from netgames.engine.native import NO_FORMULA, Compiled, Native
from netgames.engine.payoffs import MOST_TABLE_ROWS, Formulas
from netgames.engine.settings import Settings
from netgames.engine.switching import switching_tables
from netgames.engine.thresholds import new_thresholds
from netgames.engine.units import cache_lines, count_units, weights_of
from netgames.engine.updates import Clock, InTurn, LookingTogether, Together
from netgames.errors import InputError
from netgames.model.formula import Formula, Untraceable, trace
from netgames.model.methods import COPY, Method
from netgames.model.rules import Law, Rule, law_of
from netgames.model.tables import (
    Tables,
    copy_chance,
    payoff_ranges,
    payoffs_without_rounding,
    unlike_neighbours,
)
from netgames.networks.network import Network
from netgames.parts import trait

# Distinct payoffs up to which a square table of copying chances is quicker than a formula, and up to which it serves
# a rule that has none.
FEW_PAYOFFS, MOST_PAYOFFS = 256, 4096
WIDEST_LOG_FITNESS = 600
_KINDS = {"best": looking.BEST, "death_birth": looking.FITTEST, "birth_death": looking.CERTAIN}


@dataclass
class Assembly:
    """What the kernels need besides the board and the lists."""

    law: Law
    records: np.ndarray = field(init=False)
    ledger: Ledger = field(init=False)
    clock: Clock = field(init=False)
    look: Look | None = None
    levels: int = LEVELS
    payoff_range: tuple[float, float] = (-math.inf, math.inf)
    signs: np.ndarray = field(default_factory=lambda: np.zeros(1, computed.SIGNS))
    formulas: list[Compiled] = field(default_factory=list)

    def compiled(self, formula: Formula) -> Native:
        self.formulas.append(Compiled(formula))
        return self.formulas[-1].native

    def raise_any_fault(self) -> None:
        for formula in self.formulas:
            formula.raise_any_fault()


def assemble(
    network: Network, payoffs: Tables | Formulas, rule: Rule, settings: Settings, start: np.ndarray
) -> Assembly:
    law = law_of(rule)
    parts = Assembly(law)
    if isinstance(payoffs, Tables):
        _from_tables(parts, network, payoffs, rule, settings, start)
    else:
        _from_formulas(parts, network, payoffs, rule, settings.epsilon, start)
    if law.family == "birth_death":
        parts.clock = new_births(network, law.scale or 0.0, parts.payoff_range)
    elif settings.update == "async":
        parts.clock = InTurn()
    else:
        parts.clock = (Together if parts.look is None else LookingTogether)(settings.q)
    return parts


def _from_tables(
    parts: Assembly, network: Network, tables: Tables, rule: Rule, settings: Settings, start: np.ndarray
) -> None:
    law, epsilon = parts.law, settings.epsilon
    parts.records = cells_of(network, tables, start)
    if tables.switch is not None:
        parts.ledger = switching_tables(tables, tables.payoff, tables.switch)
        level = parts.ledger.cells["level"]
        parts.levels = 1 + int(level.max(where=level != UNLISTED, initial=0))
        return
    # The Fermi rule gains from that ledger's batches only.
    if (law.curve == "proportional" and not law.by_pair) or (law.curve == "logistic" and settings.update == "sync"):
        parts.ledger = imitation_tables(tables, law, epsilon)
        parts.records = with_pulls(network, parts.records, parts.ledger, start)
        return
    payoff, unlike = payoffs_without_rounding(tables), unlike_neighbours(tables)
    look, reach = _new_look(network, law, epsilon), unlike / np.maximum(tables.k, 1)[:, None]
    if law.family == "copying":
        look = _with_copy_chances(parts, look, network, tables, rule, payoff)
        if look.kind == looking.TABLED:
            reach *= look.table.max(axis=1)[look.rank].reshape(-1, 2)
    elif law.family != "birth_death":
        reach = np.ceil(reach)
    if law.family == "best":
        rank = np.unique(payoff, return_inverse=True)[1].reshape(-1, 2)
        look = look._replace(rank=(2 * rank + [0, 1]).astype(np.uint32).ravel())
    elif law.scale is not None and law.family != "copying" and law.scale * float(np.ptp(payoff)) < WIDEST_LOG_FITNESS:
        look = look._replace(fitness=np.exp(law.scale * (payoff - payoff.max())).ravel())
    parts.look, parts.payoff_range = look, (payoff.min(), payoff.max())
    parts.ledger = switching_tables(tables, payoff, epsilon + max(1 - 2 * epsilon, 0) * reach)


def _new_look(network: Network, law: Law, epsilon: float) -> Look:
    kind = _KINDS.get(law.family, looking.PROPORTIONAL if law.curve == "proportional" else looking.FORMULA)
    return Look(
        kind,
        network.indices,
        marked=np.zeros(network.n, bool),
        scratch=np.empty(network.n, np.int8),
        dozes=kind != looking.CERTAIN,
        epsilon=epsilon,
        lone_chance=0.0 if kind == looking.CERTAIN else epsilon,
        selection=float(law.scale or 0),
        fitness=np.empty(0),
        rank=np.empty(0, np.uint32),
        table=np.zeros((1, 1)),
        formula=NO_FORMULA,
        phi=0.0,
        ranges=np.zeros((1, 2)),
    )


def _with_copy_chances(
    parts: Assembly, look: Look, network: Network, tables: Tables, rule: Rule, payoff: np.ndarray
) -> Look:
    # Only cells with an unlike neighbour are ever compared, and one of them stands for all that compare alike.
    meets, by_pair = unlike_neighbours(tables) > 0, parts.law.by_pair
    keys = np.repeat(np.arange(tables.k.size), 2).reshape(-1, 2) if by_pair else payoff
    kinds = [np.unique(keys[meets[:, x], x], return_index=True, return_inverse=True) for x in (0, 1)]
    rows = [np.flatnonzero(meets[:, x])[kinds[x][1]] for x in (0, 1)]
    count = rows[0].size + rows[1].size
    if count > FEW_PAYOFFS and by_pair:
        ranges = np.column_stack(payoff_ranges(tables, payoff))
        return look._replace(ranges=ranges[np.searchsorted(tables.degrees, network.degrees)])
    if count > FEW_PAYOFFS:
        try:
            return look._replace(
                formula=_copy_formula(parts, Method(rule, COPY), *(payoff[rows[x], x] for x in (0, 1)))
            )
        except Untraceable as refusal:
            if count > MOST_PAYOFFS:
                raise _needs_formula(refusal, f"the {count:,} different payoffs on this network") from refusal.__cause__
    chance, table = copy_chance(rule, tables), np.zeros((count + 1, count + 1))
    rank, spans = np.full(payoff.shape, count, np.uint32), (slice(0, rows[0].size), slice(rows[0].size, count))
    for x in (0, 1) if count else ():
        own, other = rows[x][:, None], rows[1 - x]
        table[spans[x], spans[1 - x]] = chance(payoff[own, x], payoff[other, 1 - x], tables.k[own], tables.k[other])
        rank[meets[:, x], x] = spans[x].start + kinds[x][2]
    return look._replace(kind=looking.TABLED, rank=rank.ravel(), table=table)


def _copy_formula(parts: Assembly, method: Method, defectors: np.ndarray, cooperators: np.ndarray) -> Native:
    """Tried on some payoffs that may meet."""
    few = [
        payoffs[np.linspace(0, payoffs.size - 1, min(payoffs.size, 8), dtype=int)]
        for payoffs in (defectors, cooperators)
    ]
    first, second = (grid.ravel() for grid in np.meshgrid(*few))
    pairs = (np.append(first, second), np.append(second, first))
    values = method(*pairs)
    formula = trace(method, "ff")
    if values.size:
        Compiled(formula).verify(values, pairs)
    return parts.compiled(formula)


def _needs_formula(refusal: Untraceable, cause: str) -> InputError:
    return InputError(
        f"{refusal}, and no table can hold its values for {cause}; "
        "write it with numpy's arithmetic, comparisons and where"
    )


def _from_formulas(
    parts: Assembly, network: Network, formulas: Formulas, rule: Rule, epsilon: float, start: np.ndarray
) -> None:
    law = parts.law
    look = None if formulas.switch else _new_look(network, law, epsilon)
    bounded_by, game = computed.OWN_CHANCE, parts.compiled(formulas.game)
    parts.records = start.astype(np.uint32)
    if trait(rule, "takes_any_gain"):
        bounded_by, parts.signs[0] = computed.ANY_GAIN, (0 < epsilon < 1, epsilon > 0)
        if formulas.game.is_affine:
            parts.ledger = new_thresholds(network, game, formulas.tolerance, epsilon, parts.records)
            parts.raise_any_fault()
            return
    if look:
        bounded_by = computed.ANY_UNLIKE if look.kind in (looking.BEST, looking.FITTEST) else computed.UNLIKE_SHARE
    ledger = Computed(
        cache_lines(network.n, computed.PLAYER),
        np.zeros(network.n, computed.EXTRA),
        weights_of(network),
        game,
        is_linear=formulas.game.is_affine,
        rule=parts.compiled(formulas.switch) if formulas.switch and bounded_by == computed.OWN_CHANCE else NO_FORMULA,
        bounded_by=bounded_by,
        epsilon=epsilon,
        tolerance=formulas.tolerance,
        pivots=np.zeros(2),
        per_phi=0.0,
        signs=parts.signs,
    )
    count_units(network, parts.records, ledger.players["units"], ledger.players["s"], ledger.extras["k"])
    computed.find_lines(ledger)
    if look and look.kind in (looking.PROPORTIONAL, looking.CERTAIN):
        ranges = _ranges(network, ledger, formulas)
        parts.raise_any_fault()
        if ranges is not None:
            parts.payoff_range = (ranges[0].min(), ranges[1].max())
        if look.kind == looking.PROPORTIONAL:
            ledger, look = _with_phi(network, parts.records, ledger, look, law, ranges, formulas)
    computed.find_payoffs(ledger, network.indptr, network.indices, parts.records)
    parts.raise_any_fault()
    if look and look.kind == looking.FORMULA:
        payoff, edges = ledger.players["payoff"], np.arange(min(network.indices.size, 4096))
        ends = np.stack([np.searchsorted(network.indptr, edges, side="right") - 1, network.indices[edges]])
        met = ends[:, start[ends[0]] != start[ends[1]]].ravel()
        try:
            native = _copy_formula(parts, Method(rule, COPY), *(payoff[met[start[met] == x]] for x in (0, 1)))
        except Untraceable as refusal:
            raise _needs_formula(refusal, "weights, directions or unequal players") from refusal.__cause__
        look = look._replace(formula=native)
    parts.ledger, parts.look = ledger, look


def _ranges(network: Network, ledger: Computed, formulas: Formulas) -> np.ndarray | None:
    """The least and the greatest payoff, each by action and player. None if they cannot be known."""
    if not formulas.is_monotone and not (formulas.is_whole and network.strengths.sum() <= 100 * MOST_TABLE_ROWS):
        return None
    ranges = np.empty((2, 2, network.n))
    computed.find_ranges(ledger, bool(formulas.is_monotone), ranges)
    return ranges


def _with_phi(
    network: Network,
    records: np.ndarray,
    ledger: Computed,
    look: Look,
    law: Law,
    ranges: np.ndarray | None,
    formulas: Formulas,
) -> tuple[Computed, Look]:
    if ranges is None:
        if law.scale is None:
            raise InputError(
                f"phi cannot be worked out for {formulas.game.method}, which may peak anywhere between s = 0 and s = k "
                "with these weights; set phi to a number, or `monotone = True` on the class if it never turns"
            )
        return ledger, look._replace(phi=float(law.scale))
    low, high = ranges
    if law.by_pair:
        return ledger, look._replace(ranges=np.column_stack([np.minimum(*low), np.maximum(*high)]))
    phi = float(law.scale or high.max() - low.min() or 1)
    copies, is_copied = network.degrees > 0, network.watchers.degrees > 0
    if not copies.any():
        return ledger, look._replace(phi=phi)
    pivots = np.array([max(_least(high[x], is_copied), _least(low[1 - x], copies)) for x in (0, 1)])
    for x in (0, 1):
        with np.errstate(over="ignore"):
            appeal = np.ceil(((high[x] - pivots[x]) / phi).clip(0, 1) * computed.FULL_APPEAL)
        records |= appeal.astype(np.uint32) << 2 + computed.APPEAL_BITS * x
    # That bound is tight enough, and dozing would wake a hub's watchers at every change beside it.
    pulled = ledger._replace(bounded_by=computed.PULLS, pivots=pivots, per_phi=min(1 / phi, np.finfo(float).max))
    return pulled, look._replace(phi=phi, dozes=False)


def _least(values: np.ndarray, counted: np.ndarray) -> float:
    return float(values.min() if counted.all() else values[counted].min())
