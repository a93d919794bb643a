"""What the master equations predict for a game under any rule without memory that switches or copies."""

import hashlib
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from netgames.arrays import FloatArray, IntArray
from netgames.errors import InputError, check_number
from netgames.model.actions import actions_of
from netgames.model.games import Game
from netgames.model.rules import Rule, law_of
from netgames.model.tables import tabulate
from netgames.theory import scope
from netgames.theory.ame import classes
from netgames.theory.distribution import DegreeDistribution, Degrees, as_distribution

if TYPE_CHECKING:
    from netgames.theory.ame.integrator import Path

MAX_CURVE_Q = 0.2
MAX_DEGREE = 200_000  # the game is tabulated for every s of the followed degrees
# Counted work and not a clock decides, so that a point gets the same theory on every machine.
AUTOMATIC_FLOWS = 3000
FORCED_FLOWS = 30_000
_LARGE = 20_000  # equations that cost more than this get fewer flows in proportion
_DECIMALS = 6  # beyond them lies only what the transient left, which would show 0 as 7e-09
_MOST_REMEMBERED = 32
_solved: dict[object, tuple["Path", FloatArray]] = {}


@dataclass(frozen=True, eq=False)
class MasterEquations:
    """Named as in `Run`. Final values are None unless the equations settled, and curves are None above q = 0.2."""

    rho_inf: float | None
    u_inf: float | None
    k: IntArray = field(repr=False)
    rho_k: FloatArray | None = field(repr=False)
    t: np.ndarray | None = field(repr=False)  # the rounds asked for; if unsettled, only those that were reached
    rho: FloatArray | None = field(repr=False)
    u: FloatArray | None = field(repr=False)

    @property
    def settled(self) -> bool:
        return self.rho_inf is not None


def master_equations(
    degrees: Degrees,
    game: Game,
    rule: Rule,
    *,
    q: float = 0.1,
    rho0: float = 0.5,
    epsilon: float = 0.0,
    rounds: ArrayLike = scope.DEFAULT_ROUNDS,
    update: str = "sync",
) -> MasterEquations:
    """Solve the approximate master equations, and give ρ and u at `rounds`.

    They extend those of Gleeson (2013) to rules that copy a neighbour, and tell neighbours apart by degree.
    A round takes a time q, or 1 with update="async", which has no q.
    """
    return solve(as_distribution(degrees), game, rule, q, rho0, epsilon, rounds, update, FORCED_FLOWS)


def solve(
    law: DegreeDistribution,
    game: Game,
    rule: Rule,
    q: float,
    rho0: float,
    epsilon: float,
    rounds: ArrayLike,
    update: str,
    flows: int,
    remember: bool = False,
) -> MasterEquations:
    """`master_equations`, which gives up once it has evaluated the flow so many times."""
    pace = scope.pace(q, update)
    rho0 = check_number("rho0", rho0, at_least=0, at_most=1)
    t = scope.check_rounds(rounds)
    if actions_of(game).names:
        raise InputError(
            f"There are no master equations for {type(game).__name__}, which names its actions; "
            "pass a game of two actions, such as MatrixGame(…)"
        )
    if reason := obstacle(law, rule, q, update):
        raise InputError(f"There are no master equations {reason}")
    followed = classes.classes_of(law, classes.COPYING if law_of(rule).family == "copying" else classes.SWITCHING)
    tables = tabulate(game, rule, followed.law.k, epsilon)
    # Under best response, a sweep's many games come down to a few tables.
    known = None
    if remember and tables.switch is not None:
        arrays = law.k, law.p, tables.switch, tables.gain > 0
        known = rho0, flows, *(hashlib.sha256(array.tobytes()).digest() for array in arrays)
    if not (solved := _solved.get(known)):
        from netgames.theory.ame.equations import Equations
        from netgames.theory.ame.integrator import integrate

        equations = Equations(followed, tables, rule, float(epsilon), rho0)
        path = integrate(equations, flows * _LARGE // max(equations.cost, _LARGE))
        solved = path, equations.by_degree(path.shares)[:, 1]
        if known:
            if len(_solved) >= _MOST_REMEMBERED:
                _solved.clear()
            _solved[known] = solved
    path, cooperating = solved
    curves = _curves(path, t, pace) if update == "async" or pace <= MAX_CURVE_Q else (None, None, None)
    if not path.settled:
        return MasterEquations(None, None, law.k, None, *curves)
    rho_k = np.interp(law.k, followed.law.k, cooperating).clip(0, 1).round(_DECIMALS)
    u_inf = float(path.values[-1, 1].clip(0, 1).round(_DECIMALS))
    return MasterEquations(round(float(law.p @ rho_k), _DECIMALS), u_inf, law.k, rho_k, *curves)


def obstacle(law: DegreeDistribution, rule: Rule, q: float, update: str) -> str | None:
    """Why there are no master equations, in words that read on from those."""
    if law_of(rule).family not in ("switching", "copying", "revising"):
        return f"under {type(rule).__name__}: they need a reviser who looks at itself or at one random neighbour"
    if type(rule).__module__.startswith("netgames.") and any(map(np.ndim, vars(rule).values())):
        return "for a rule that differs by player: give each of its parameters one number"
    if scope.has_memory(rule):
        return f"under {type(rule).__name__}: they follow the players' actions, and not what players remember"
    if update == "sync" and q == 1:
        return "at q=1: they are the limit of small q, and of update=async"
    if law.k[-1] > MAX_DEGREE:
        return f"with a degree of {law.k[-1]:,}: they take at most {MAX_DEGREE:,}, so lower the largest degree"
    return None


def _curves(path: "Path", t: np.ndarray, pace: float) -> tuple[np.ndarray, FloatArray, FloatArray]:
    """Between two steps, the cubic with their values and slopes."""
    times = path.times
    reached = t if path.settled else t[pace * t <= times[-1]]
    position = np.interp(pace * reached, times, np.arange(times.size))
    before = position.astype(np.int64)
    after = np.minimum(before + 1, times.size - 1)
    gone, step = (position - before)[:, None], (times[after] - times[before])[:, None]
    rise = path.values[after] - path.values[before]
    bend = (1 - gone) * (step * path.slopes[before] - rise) - gone * (step * path.slopes[after] - rise)
    rho, u = (path.values[before] + gone * (rise + (1 - gone) * bend)).clip(0, 1).T
    return reached, rho, u
