"""What one realization gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from netgames.arrays import FloatArray, IntArray

Stop = Literal["rest", "plateau", "cycle", "window", "max_rounds"]
Watch = Callable[[int], None]  # is told the round often, and may raise to cancel


@dataclass(frozen=True, eq=False)
class Run:
    """One realization up to its first stop. If it has a `window`, the final measures average over it."""

    rho_inf: float  # NaN, like all that follows from ρ, for a game that lists no cooperative action
    stop: Stop
    rounds: int
    window: tuple[int, int] | None  # rounds from the first up to, and without, the second
    u_inf: float
    theta_inf: float | None  # None on a network without edges
    welfare: float
    nash: bool  # nobody is unsatisfied: at the end, or all through the window
    rho_nash: float | None  # the mean over the equilibria visited, kicks included; None if there were none
    equilibria: int
    state: IntArray = field(repr=False)  # each player's action at the stop
    t: IntArray = field(repr=False)  # every round to 64, then 32 rounds a doubling, and the last
    series: dict[str, FloatArray] = field(repr=False)  # at the rounds `t`: rho, u, and share/NAME for named actions
    k: IntArray = field(repr=False)  # the distinct degrees
    k_count: IntArray = field(repr=False)  # how many players have each
    rho_k: FloatArray = field(repr=False)
    drift: float | None = None  # the mean ρ of a plateau's or fixed window's second half less that of its first
    changes: int = 0  # of action, by all players in all rounds
    measures: dict[str, float] = field(default_factory=dict, repr=False)  # final measures that have no field above
    memories: Sequence[FloatArray] = field(default=(), repr=False)  # for each rule, a row for each player

    @property
    def shares(self) -> dict[str, float]:
        """For a game that names its actions, the final share of each."""
        return {name.removeprefix("share/"): share for name, share in self.measures.items() if name in self.series}

    @property
    def rho(self) -> FloatArray:
        if "rho" not in self.series:
            raise AttributeError(
                f"this game has no cooperative action, and so no rho; use {list(self.series)} in series"
            )
        return self.series["rho"]

    @property
    def u(self) -> FloatArray:
        return self.series["u"]

    @property
    def converged(self) -> bool:
        return self.stop != "max_rounds"
