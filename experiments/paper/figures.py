"""What each of the ten figures shows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from experiments.paper.plots import Plot, against_alpha, by_degree, equilibria, in_time
from experiments.paper.points import COMMON_DEGREES, Points


@dataclass(frozen=True)
class Panel:
    preset: str
    title: str
    plot: Callable[[Points], Plot]
    log: str = ""  # the axes that are logarithmic
    x_max: float | None = None  # the CSV file goes on beyond it


@dataclass(frozen=True)
class Figure:
    number: int
    title: str
    caption: str
    panels: list[Panel]

    @property
    def presets(self) -> list[str]:
        return list(dict.fromkeys(panel.preset for panel in self.panels))


ER, SF = "Erdős–Rényi", "Scale-free"

FIGURES = [
    Figure(
        1,
        "Best-shot game, imitation",
        "ρ(t) at n = 10⁴, on linear and logarithmic axes. Isolated players, and small components with no defector, "
        "keep cooperating.",
        [
            Panel("fig1", "Cooperators", partial(in_time, y="rho", by="network"), x_max=150),
            Panel("fig1", "Cooperators, on a log axis", partial(in_time, y="rho", by="network"), "y", 300),
        ],
    ),
    Figure(
        2,
        "Best-shot game, best response",
        "The shares of cooperators and of unsatisfied players at n = 10⁴. u = 0 is a Nash equilibrium.",
        [
            Panel("fig2", "Cooperators", partial(in_time, y="rho", by="network"), x_max=100),
            Panel("fig2", "Unsatisfied players", partial(in_time, y="u", by="network"), "y"),
        ],
    ),
    Figure(
        3,
        "Best-shot game, best response: equilibria",
        "ρ* against the mean degree, at the first equilibrium and averaged over those that n kicks visit.",
        [Panel("fig3", f"{ER}, n = 10⁴", partial(equilibria, x="m", mean_field=True), "x")],
    ),
    Figure(
        4,
        "Best-shot game, best response: equilibria by degree",
        f"ρ*(k) at n = 10⁴. A Bayes–Nash equilibrium would be a step down at τ. {COMMON_DEGREES}",
        [
            Panel("fig4", ER, partial(by_degree, topology="er", by="m")),
            Panel("fig4", SF, partial(by_degree, topology="sf", by="n"), "x"),
        ],
    ),
    Figure(
        5,
        "Coordination game, imitation",
        "ρ∞ against α. α_c is that of the mean field, and on scale-free networks of the heterogeneous mean field.",
        [
            Panel("fig5a", f"{ER}, m = 9", partial(against_alpha, by="n")),
            Panel("fig5b", SF, partial(against_alpha, by="n", theory="hmf"), "x"),
            Panel("fig5c", f"{ER}, n = 10³", partial(against_alpha, by="m"), "x"),
        ],
    ),
    Figure(
        6,
        "Coordination game, best response",
        "ρ∞ against α. The curves are staircases, since a best response changes only where c/α is a whole number.",
        [
            Panel("fig6a", f"{ER}, m = 9", partial(against_alpha, by="n")),
            Panel("fig6b", SF, partial(against_alpha, by="n")),
            Panel("fig6c", f"{ER}, n = 10³", partial(against_alpha, by="m"), "x"),
        ],
    ),
    Figure(
        7,
        "Coordination game, best response: equilibria",
        "ρ* at the first equilibrium and averaged over those that n kicks visit. The band is that of the smallest τ. "
        "In (a), α_c is an exact tie at even m.",
        [
            Panel("fig7a", f"{ER}, n = 10⁴, α = α_c", partial(equilibria, x="m")),
            Panel("fig7b", f"{ER}, n = 10³, m = 9", partial(equilibria, x="alpha")),
            Panel("fig7c", f"{SF}, n = 10³", partial(equilibria, x="alpha")),
        ],
    ),
    Figure(
        8,
        "Coordination game, best response: equilibria by degree",
        f"ρ*(k) at α = α_c = 1/9. A Bayes–Nash equilibrium would be a step up at τ. {COMMON_DEGREES}",
        [
            Panel("fig8", f"{ER}, m = 9", partial(by_degree, topology="er", by="n"), x_max=20.5),
            Panel("fig8", SF, partial(by_degree, topology="sf", by="n"), "x", 100),
        ],
    ),
    Figure(
        9,
        "Best-shot game on correlated scale-free networks",
        "ρ(t) and u(t) at n = 10⁴. β > 0 is assortative.",
        [
            Panel("fig9a", "Imitation: cooperators", partial(in_time, y="rho", by="beta"), x_max=150),
            Panel("fig9b", "Best response: cooperators", partial(in_time, y="rho", by="beta"), x_max=100),
            Panel("fig9c", "Best response: unsatisfied players", partial(in_time, y="u", by="beta"), "y"),
        ],
    ),
    Figure(
        10,
        "Coordination game on correlated scale-free networks",
        "ρ∞ against α at n = 10⁴. β > 0 is assortative. α_c ignores the correlations.",
        [
            Panel("fig10a", "Imitation", partial(against_alpha, by="beta", theory="hmf"), "x"),
            Panel("fig10b", "Best response", partial(against_alpha, by="beta")),
        ],
    ),
]
