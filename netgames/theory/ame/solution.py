"""What the master equations predict for a game under any switching rule."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from netgames.arrays import FloatArray, IntArray
from netgames.errors import InputError, ParameterError, check_number
from netgames.model.games import Game
from netgames.model.rules import ImitationRule, Rule
from netgames.model.tables import tabulate
from netgames.theory import scope
from netgames.theory.distribution import DegreeDistribution, Degrees, as_distribution

if TYPE_CHECKING:
    from netgames.theory.ame.integrator import Path

MAX_CURVE_Q = 0.2
MAX_CLASSES = 4_000_000  # about 2 GB
_DECIMALS = 6  # beyond them lies only what the transient left, which would show 0 as 7e-09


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
) -> MasterEquations:
    """Solve the approximate master equations (Gleeson 2013), in the time q·t, and give ρ and u at `rounds`.

    D(k,s) and C(k,s) are the shares of degree-k players who defect and cooperate beside s cooperators.
    F and R are their chances to switch, and ⟨·⟩ = Σ_k P(k) Σ_s:

        dD/dt = −F·D + R·C − [a(k−s) + b·s]·D + a(k−s+1)·D(k,s−1) + b(s+1)·D(k,s+1)
        dC/dt = +F·D − R·C − [a'(k−s) + b'·s]·C + a'(k−s+1)·C(k,s−1) + b'(s+1)·C(k,s+1)
        a = ⟨(k−s)F·D⟩/⟨(k−s)D⟩    b = ⟨(k−s)R·C⟩/⟨(k−s)C⟩    a' = ⟨sF·D⟩/⟨sD⟩    b' = ⟨sR·C⟩/⟨sC⟩
    """
    law = as_distribution(degrees)
    q = check_number("q", q, above=0, at_most=1)
    rho0 = check_number("rho0", rho0, at_least=0, at_most=1)
    t = scope.check_rounds(rounds)
    _check_scope(law, rule, q)
    tables = tabulate(game, rule, law.k, epsilon)

    from netgames.theory.ame.equations import Equations
    from netgames.theory.ame.integrator import integrate

    equations = Equations(law, tables)
    path = integrate(equations, equations.start(rho0))
    curves = _curves(path, t, q) if q <= MAX_CURVE_Q else (None, None, None)
    if not path.settled:
        return MasterEquations(None, None, law.k, None, *curves)
    rho_k = equations.by_degree(path.shares)[:, 1].clip(0, 1).round(_DECIMALS)
    u_inf = float(path.values[-1, 1].clip(0, 1).round(_DECIMALS))
    return MasterEquations(float(np.average(rho_k, weights=law.p)), u_inf, law.k, rho_k, *curves)


def class_count(law: DegreeDistribution) -> int:
    """The number of pairs (k, s), to which time and memory are proportional."""
    return int((law.k + 1).sum())


def _check_scope(law: DegreeDistribution, rule: Rule, q: float) -> None:
    if isinstance(rule, ImitationRule):
        raise InputError(
            f"master_equations does not cover {type(rule).__name__}, which looks at a neighbour's payoff; "
            "pass BestResponse(), Logit(…) or a rule with a switch_probability"
        )
    if q == 1:
        raise ParameterError("q", q, "is beyond the master equations, the limit of small q; choose a number below 1")
    if class_count(law) > MAX_CLASSES:
        raise InputError(
            f"degrees up to {law.k[-1]:,} give {class_count(law):,} classes (k, s), and the master equations "
            f"take at most {MAX_CLASSES:,}; lower the largest degree"
        )


def _curves(path: "Path", t: np.ndarray, q: float) -> tuple[np.ndarray, FloatArray, FloatArray]:
    from scipy.interpolate import CubicHermiteSpline

    end = path.times[-1]
    reached = t if path.settled else t[q * t <= end]
    rho, u = CubicHermiteSpline(path.times, path.values, path.slopes)(np.minimum(q * reached, end)).clip(0, 1).T
    return reached, rho, u
