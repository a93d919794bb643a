"""What a path is built from, and what it gives the kernels."""

import math
from dataclasses import dataclass, field

import numpy as np

from netgames.engine.native.formulas import Compiled, Native
from netgames.engine.paths import Path
from netgames.engine.sparse.candidates import LEVELS
from netgames.engine.sparse.neighbour_rule import BEST, FITTEST, OFFSPRING, NeighbourRule, new_neighbour_rule
from netgames.engine.sparse.payoff_cache import PayoffCache
from netgames.errors import InputError
from netgames.model.methods import COPY, Method
from netgames.model.rules import Law, Rule
from netgames.model.tracing.formula import Formula
from netgames.model.tracing.trace import Untraceable
from netgames.networks.network import Network

WIDEST_LOG_FITNESS = 600  # over a wider range, a table of fitness could underflow


@dataclass(frozen=True)
class Parts:
    records: np.ndarray
    cache: PayoffCache
    neighbour_rule: NeighbourRule | None = None
    levels: int = LEVELS  # of the lists of candidates
    payoff_range: tuple[float, float] = (-math.inf, math.inf)


@dataclass(frozen=True)
class Setup:
    """One realization's model, and the formulas that have been compiled for it."""

    path: Path
    network: Network
    rule: Rule
    law: Law
    epsilon: float
    start: np.ndarray
    formulas: list[Compiled] = field(default_factory=list)

    def compiled(self, method: Method, formula: Formula) -> Native:
        self.formulas.append(Compiled(method, formula))
        return self.formulas[-1].native

    def raise_any_fault(self) -> None:
        for formula in self.formulas:
            formula.raise_any_fault()

    def best(self) -> NeighbourRule:
        return new_neighbour_rule(BEST, self.network, self.epsilon)

    def by_fitness(self, payoff_table: np.ndarray | None = None) -> NeighbourRule:
        selection, kind = float(self.law.scale or 0), FITTEST if self.law.family == "death_birth" else OFFSPRING
        fitness = np.empty(0)
        if payoff_table is not None and selection * float(np.ptp(payoff_table)) < WIDEST_LOG_FITNESS:
            fitness = np.exp(selection * (payoff_table - payoff_table.max())).ravel()
        sleeps = kind == FITTEST  # births draw from no list
        return new_neighbour_rule(kind, self.network, self.epsilon, sleeps=sleeps, selection=selection, fitness=fitness)

    def copy_formula(self, defectors: np.ndarray, cooperators: np.ndarray) -> Native:
        """The rule's chance to copy, tried on some of these payoffs, which may meet."""
        few = [
            payoffs[np.linspace(0, payoffs.size - 1, min(payoffs.size, 8), dtype=int)]
            for payoffs in (defectors, cooperators)
        ]
        first, second = (grid.ravel() for grid in np.meshgrid(*few))
        method, pairs = Method(self.rule, COPY), (np.append(first, second), np.append(second, first))
        values = method(*pairs)
        formula = method.traced("ff")
        method.verify(values, formula(*pairs)[0])
        return self.compiled(method, formula)


def needs_formula(refusal: Untraceable, cause: str) -> InputError:
    return InputError(
        f"{refusal}, and no table can hold its values for {cause}; "
        "write it with numpy's arithmetic, comparisons and where"
    )
