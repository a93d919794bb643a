"""The ten figures. Each takes a matplotlib figure, and the results of the presets that its other parameters name:

    canvas = matplotlib.pyplot.figure()
    figure_3(canvas, fig3=ng.sweep({"topology.n": 1000}, sweep="fig3"))

A docstring is the figure's title and its caption.
"""

import inspect
from collections.abc import Callable
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure as Canvas

from experiments.common.style import drawing, write_numbers
from experiments.paper.panels import COLUMNS, Panel, panels
from netgames import SweepResult

ER, SF = "Erdős–Rényi", "Scale-free"


def figure_1(canvas: Canvas, fig1: SweepResult) -> list[Panel]:
    """Best-shot game, imitation

    ρ(t) at n = 10⁴, on linear and logarithmic axes. Isolated players, and small components with no defector, keep
    cooperating."""
    a, b = panels(canvas, "Cooperators", "Cooperators, on a log axis")
    return [a.in_time(fig1, "rho", by="network", x_max=150), b.in_time(fig1, "rho", by="network", log="y", x_max=300)]


def figure_2(canvas: Canvas, fig2: SweepResult) -> list[Panel]:
    """Best-shot game, best response

    The shares of cooperators and of unsatisfied players at n = 10⁴. u = 0 is a Nash equilibrium."""
    a, b = panels(canvas, "Cooperators", "Unsatisfied players")
    return [a.in_time(fig2, "rho", by="network", x_max=100), b.in_time(fig2, "u", by="network", log="y")]


def figure_3(canvas: Canvas, fig3: SweepResult) -> list[Panel]:
    """Best-shot game, best response: equilibria

    ρ* against the mean degree, at the first equilibrium and averaged over those that n kicks visit."""
    (a,) = panels(canvas, f"{ER}, n = 10⁴")
    return [a.equilibria(fig3, "m", log="x", mean_field=True)]


def figure_4(canvas: Canvas, fig4: SweepResult) -> list[Panel]:
    """Best-shot game, best response: equilibria by degree

    ρ*(k) at n = 10⁴, without rare degrees. A Bayes–Nash equilibrium would be a step down at τ."""
    a, b = panels(canvas, ER, SF)
    return [a.by_degree(fig4, "er", by="m"), b.by_degree(fig4, "sf", by="n", log="x")]


def figure_5(
    canvas: Canvas, fig5a: SweepResult, fig5b: SweepResult, fig5c: SweepResult, fig5d: SweepResult
) -> list[Panel]:
    """Coordination game, imitation

    ρ∞ against α. α_c is that of the mean field, and on scale-free networks of the heterogeneous mean field. The paper
    has no panel (d), which shows the transition of (b) with its 95% bounds."""
    a, b, c, d = panels(canvas, f"{ER}, m = 9", SF, f"{ER}, n = 10³", f"{SF}, the transition")
    return [
        a.against_alpha(fig5a, by="n"),
        b.against_alpha(fig5b, by="n", theory="hmf", log="x", ame=True),
        c.against_alpha(fig5c, by="m", log="x"),
        d.against_size(fig5b, fig5d),
    ]


def figure_6(canvas: Canvas, fig6a: SweepResult, fig6b: SweepResult, fig6c: SweepResult) -> list[Panel]:
    """Coordination game, best response

    ρ∞ against α. The curves are staircases, since a best response changes only where c/α is a whole number."""
    a, b, c = panels(canvas, f"{ER}, m = 9", SF, f"{ER}, n = 10³")
    return [a.against_alpha(fig6a, by="n"), b.against_alpha(fig6b, by="n"), c.against_alpha(fig6c, by="m", log="x")]


def figure_7(canvas: Canvas, fig7a: SweepResult, fig7b: SweepResult, fig7c: SweepResult) -> list[Panel]:
    """Coordination game, best response: equilibria

    ρ* at the first equilibrium and averaged over those that n kicks visit. The band is that of the smallest τ. In (a),
    α_c is an exact tie at even m."""
    a, b, c = panels(canvas, f"{ER}, n = 10⁴, α = α_c", f"{ER}, n = 10³, m = 9", f"{SF}, n = 10³")
    return [a.equilibria(fig7a, "m"), b.equilibria(fig7b, "alpha"), c.equilibria(fig7c, "alpha")]


def figure_8(canvas: Canvas, fig8: SweepResult) -> list[Panel]:
    """Coordination game, best response: equilibria by degree

    ρ*(k) at α = α_c = 1/9, without rare degrees. A Bayes–Nash equilibrium would be a step up at τ."""
    a, b = panels(canvas, f"{ER}, m = 9", SF)
    return [a.by_degree(fig8, "er", by="n", x_max=20.5), b.by_degree(fig8, "sf", by="n", log="x", x_max=100)]


def figure_9(canvas: Canvas, fig9a: SweepResult, fig9b: SweepResult, fig9c: SweepResult) -> list[Panel]:
    """Best-shot game on correlated scale-free networks

    ρ(t) and u(t) at n = 10⁴. β > 0 is assortative."""
    a, b, c = panels(
        canvas, "Imitation: cooperators", "Best response: cooperators", "Best response: unsatisfied players"
    )
    return [
        a.in_time(fig9a, "rho", by="beta", x_max=150),
        b.in_time(fig9b, "rho", by="beta", x_max=100),
        c.in_time(fig9c, "u", by="beta", log="y"),
    ]


def figure_10(canvas: Canvas, fig10a: SweepResult, fig10b: SweepResult) -> list[Panel]:
    """Coordination game on correlated scale-free networks

    ρ∞ against α at n = 10⁴. β > 0 is assortative. α_c ignores the correlations."""
    a, b = panels(canvas, "Imitation", "Best response")
    return [a.against_alpha(fig10a, by="beta", theory="hmf", log="x"), b.against_alpha(fig10b, by="beta")]


class Figure:
    def __init__(self, number: int, draw: Callable[..., list[Panel]]) -> None:
        self.number, self.draw = number, draw
        self.title, _, self.caption = (inspect.getdoc(draw) or "").partition("\n\n")
        self.presets = list(inspect.signature(draw).parameters)[1:]

    def write(self, results: dict[str, SweepResult], folder: Path) -> None:
        """As PNG, PDF and CSV."""
        path = folder / f"fig{self.number}"
        with drawing(path, f"Figure {self.number}. {self.title}") as canvas:
            drawn = self.draw(canvas, *(results[preset] for preset in self.presets))
        write_numbers(pd.concat([table for panel in drawn for table in panel.tables])[COLUMNS], path)


_ALL: list[Callable[..., list[Panel]]] = [figure_1, figure_2, figure_3, figure_4, figure_5]
_ALL += [figure_6, figure_7, figure_8, figure_9, figure_10]
FIGURES = [Figure(number, draw) for number, draw in enumerate(_ALL, 1)]
