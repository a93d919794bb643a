"""Building the paths for a plain network and equal players, on which a game is a table."""

from collections.abc import Callable

import numpy as np

from netgames.engine.paths import ANY_UNLIKE
from netgames.engine.sparse.candidates import UNLISTED
from netgames.engine.sparse.imitation_cache import new_imitation_cache, with_model_sums
from netgames.engine.sparse.neighbour_rule import (
    FORMULA,
    PROPORTIONAL,
    TABLED,
    NeighbourRule,
    new_neighbour_rule,
)
from netgames.engine.sparse.parts import Parts, Setup, needs_formula
from netgames.engine.sparse.state import cells_of
from netgames.engine.sparse.table_cache import new_table_cache
from netgames.model.tables import Tables, copy_chance, payoff_ranges, payoffs_without_rounding, unlike_neighbours
from netgames.model.tracing.trace import Untraceable

# Distinct payoffs up to which a square table of copying chances is quicker than a formula, and up to which it serves
# a rule that has none.
FEW_PAYOFFS, MOST_PAYOFFS = 256, 4096


def from_tables(setup: Setup, tables: Tables) -> Parts:
    path, epsilon, cells = setup.path, setup.epsilon, cells_of(setup.network, tables, setup.start)
    if path.cache == "imitation":
        imitation = new_imitation_cache(tables, setup.law, epsilon)
        return Parts(with_model_sums(setup.network, cells, imitation, setup.start), imitation)
    if path.neighbour_rule is None:
        assert tables.switch is not None
        cache = new_table_cache(tables, tables.payoff, tables.switch)
        level = cache.cells["level"]
        return Parts(cells, cache, levels=1 + int(level.max(where=level != UNLISTED, initial=0)))

    payoff = payoffs_without_rounding(tables)
    rule = _NEIGHBOUR_RULES[path.neighbour_rule](setup, tables, payoff)
    bound = unlike_neighbours(tables) / np.maximum(tables.k, 1)[:, None]
    if path.bound == ANY_UNLIKE:
        bound = np.ceil(bound)
    if rule.kind == TABLED:  # no neighbour is copied more readily than the table's row allows
        bound *= rule.table.max(axis=1)[rule.rank].reshape(-1, 2)
    cache = new_table_cache(tables, payoff, epsilon + max(1 - 2 * epsilon, 0) * bound)
    return Parts(cells, cache, rule, payoff_range=(payoff.min(), payoff.max()))


def _copying(setup: Setup, tables: Tables, payoff: np.ndarray) -> NeighbourRule:
    network, epsilon, by_pair = setup.network, setup.epsilon, setup.law.by_pair
    # Only cells with an unlike neighbour are ever compared, and one of them stands for all that compare alike.
    meets = unlike_neighbours(tables) > 0
    keys = np.repeat(np.arange(tables.k.size), 2).reshape(-1, 2) if by_pair else payoff
    kinds = [np.unique(keys[meets[:, x], x], return_index=True, return_inverse=True) for x in (0, 1)]
    rows = [np.flatnonzero(meets[:, x])[kinds[x][1]] for x in (0, 1)]
    count = rows[0].size + rows[1].size
    if count > FEW_PAYOFFS and by_pair:
        ranges = np.column_stack(payoff_ranges(tables, payoff))[np.searchsorted(tables.degrees, network.degrees)]
        return new_neighbour_rule(PROPORTIONAL, network, epsilon, ranges=ranges)
    if count > FEW_PAYOFFS:
        try:
            formula = setup.copy_formula(*(payoff[rows[x], x] for x in (0, 1)))
            return new_neighbour_rule(FORMULA, network, epsilon, formula=formula)
        except Untraceable as refusal:
            if count > MOST_PAYOFFS:
                raise needs_formula(refusal, f"the {count:,} different payoffs on this network") from refusal.__cause__
    chance, table = copy_chance(setup.rule, tables), np.zeros((count + 1, count + 1))
    rank, spans = np.full(payoff.shape, count, np.uint32), (slice(0, rows[0].size), slice(rows[0].size, count))
    for x in (0, 1) if count else ():
        own, other = rows[x][:, None], rows[1 - x]
        table[spans[x], spans[1 - x]] = chance(payoff[own, x], payoff[other, 1 - x], tables.k[own], tables.k[other])
        rank[meets[:, x], x] = spans[x].start + kinds[x][2]
    return new_neighbour_rule(TABLED, network, epsilon, rank=rank.ravel(), table=table)


_NEIGHBOUR_RULES: dict[str, Callable[[Setup, Tables, np.ndarray], NeighbourRule]] = {
    "copying": _copying,
    "best": lambda setup, *_: setup.best(),
    "death_birth": lambda setup, _, payoff: setup.by_fitness(payoff),
    "birth_death": lambda setup, _, payoff: setup.by_fitness(payoff),
}
