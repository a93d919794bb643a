"""The claims that span imitation and best response."""

from collections.abc import Iterator

from experiments.paper.claims.claim import Claim, Part
from experiments.paper.claims.measures import CLEARLY, listed, transition_width
from experiments.paper.points import Points, estimate, param


def assortativity_broadens(imitation: Points, best_response: Points) -> Iterator[Part]:
    for rule, points in {"PI": imitation, "BR": best_response}.items():
        widths = {beta: transition_width(curve) for beta, curve in points.by("beta").items()}
        yield Part(
            widths[min(widths)] < widths[0] < widths[max(widths)],
            f"under {rule} the width is {listed(widths.values(), '.4f')} at β = {listed(widths)}",
        )


def imitation_is_poorer(points: Points) -> Iterator[Part]:
    for game, cases in points.by("game").items():
        imitation, rational = cases.where(dynamics="pi"), cases.where(dynamics="br")
        signs = [
            (estimate(pi, "welfare") - estimate(br, "welfare")).sign
            for pi in imitation
            for br in rational.where(topology=param(pi, "topology"), alpha=param(pi, "alpha"))
        ]
        lower, higher = signs.count(-1), signs.count(1)
        yield Part(
            lower > len(signs) / 2,
            f"in the {game.replace('_', '-')} game, welfare under PI is lower in {lower} of {len(signs)} settings and "
            f"higher in {higher}; its mean is {imitation.metric('welfare').mean():.3f}, against "
            f"{rational.metric('welfare').mean():.3f} under BR",
        )


CLAIMS = [
    Claim(
        19,
        "With either rule, a larger β spreads the onset of coordination over a wider range of α",
        "The width, ∫ 4ρ∞(1 − ρ∞) dα over the grid, is larger at the highest β than at 0, and smaller at the lowest, "
        "(1) under PI and (2) under BR.",
        [10],
        ["fig10a", "fig10b"],
        assortativity_broadens,
    ),
    Claim(
        20,
        "Players earn less by imitating than by best response",
        f"The mean payoff is lower under PI than under BR, {CLEARLY}, in most settings (ER and SF, and each α) of "
        "(1) the best-shot game and (2) the coordination game.",
        [1, 2, 5, 6],
        ["claim20"],
        imitation_is_poorer,
    ),
]
