"""Bounding an integer program, and solving it with HiGHS where that is within reach. It runs in the child process."""

import numpy as np
from scipy import sparse

from netgames.analysis.program import Choices, Program, write_program
from netgames.arrays import BoolArray

TOLERANCE = 1e-6  # that of HiGHS, in units of a typical cost

# At an effort of 1. HiGHS counts nodes but has no limit on its work before the first, which grows with the program's
# size and with the gap that it has to close. So it is given only small programs, and those with a narrow gap.
_FEW_ENTRIES = 3000
_FEW_ENTRIES_WITHOUT_START = 10_000
_NARROW_GAP = 6
_NARROW_GAP_PER_PLAYER = 0.007
_MOST_ENTRIES = 200_000
_NODES_TIMES_ENTRIES = 3e6
_STEPS_TIMES_ENTRIES = 5e8
_MOST_STEPS = 3000


def solve(
    weights: sparse.csr_array, choices: Choices, to_beat: float, effort: float, share: float
) -> tuple[BoolArray | None, float, float]:
    """A state if one was found, a lower bound on the cost (inf if no state is allowed), and that bound's tolerance.

    `to_beat` is the cost of a known state, or inf. `share` is these players' part of the budget.
    """
    sizes = np.abs(np.append(choices.cost, choices.slope * (choices.high - choices.low)))
    unit = float(np.quantile(sizes[sizes > 0], 0.25, method="lower")) if sizes.any() else 1.0
    program = write_program(weights, choices._replace(cost=choices.cost / unit, slope=choices.slope / unit))
    entries, gap = program.rows.nnz, to_beat / unit

    state, bound = None, 0.0
    is_within_reach = entries <= effort * (_FEW_ENTRIES if gap < np.inf else _FEW_ENTRIES_WITHOUT_START)
    if not is_within_reach:
        steps = int(effort * min(_MOST_STEPS, _STEPS_TIMES_ENTRIES * share / entries))
        bound = _rounded_up(program, _relaxed_bound(program, steps))
        narrow = effort * max(_NARROW_GAP, _NARROW_GAP_PER_PLAYER * weights.shape[0])
        is_within_reach = TOLERANCE < gap - bound <= narrow and entries <= effort * _MOST_ENTRIES
    if is_within_reach:
        state, branched = _branch(program, int(1 + effort * _NODES_TIMES_ENTRIES * share / entries))
        bound = max(bound, _rounded_up(program, branched))
    return None if state is None else state[: weights.shape[0]], bound * unit, TOLERANCE * unit


def _rounded_up(program: Program, bound: float) -> float:
    costs_are_whole = (program.costs == np.rint(program.costs) * program.is_whole).all()
    return np.ceil(bound - TOLERANCE) if costs_are_whole else bound


def _branch(program: Program, nodes: int) -> tuple[BoolArray | None, float]:
    from scipy.optimize import milp  # only the child process needs it

    result = milp(
        program.costs,
        integrality=program.is_whole,
        bounds=(0, 1),
        constraints=(program.rows, program.lower, program.upper),
        options={"node_limit": min(nodes, 2**31 - 1), "mip_rel_gap": 0},
    )
    if result.status == 2 and "infeasible" in result.message.lower():  # a faulty model has the same status
        return None, np.inf
    return (None, 0.0) if result.x is None else (result.x > 0.5, result.mip_dual_bound)


def _relaxed_bound(program: Program, steps: int) -> float:
    """Any prices on the rows give a valid bound. These come from the primal-dual steps of Pock and Chambolle (2011).

    HiGHS gives no bound until it has solved the whole relaxation, which can take minutes.
    """
    costs, _, rows, lower, upper = program
    columns = rows.T.tocsr()
    pace, price_pace = (1 / np.maximum(abs(matrix).sum(axis=1), 1e-9) for matrix in (columns, rows))
    values, prices = np.zeros(costs.size), np.zeros(lower.size)
    for _ in range(steps):
        before, values = values, (values - pace * (costs + columns @ prices)).clip(0, 1)
        pushed = prices / price_pace + rows @ (2 * values - before)
        prices = price_pace * (pushed - pushed.clip(lower, upper))
    limits = np.where(prices > 0, upper, np.where(prices < 0, lower, 0))
    return max(float(np.minimum(costs + columns @ prices, 0).sum() - (prices * limits).sum()), 0.0)
