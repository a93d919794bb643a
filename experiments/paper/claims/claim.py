"""A claim of the paper, and how its verdict follows from its parts."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from experiments.common.verdict import verdict_of
from experiments.paper.points import Points, setting
from netgames import SweepResult

PAPER_REALIZATIONS = 20
PAPER_LARGEST_N = 1_000_000


@dataclass(frozen=True)
class Part:
    met: bool | np.bool_
    evidence: str


@dataclass(frozen=True)
class Claim:
    number: int
    says: str
    criterion: str
    figures: list[int]  # it is judged when all of these are asked for
    presets: list[str]
    check: Callable[..., Iterable[Part]]  # takes the points of each preset
    needs_large_n: bool = False

    def judge(self, results: dict[str, SweepResult]) -> "Judgement":
        inputs = [Points.of(results[preset]) for preset in self.presets]
        points = Points(point for preset in inputs for point in preset)
        # The steps of a search are small by design, so the count of realizations is that of the first preset.
        return Judgement(self, list(self.check(*inputs)), self._caveats(points, inputs[0].params("realizations").min()))

    def _caveats(self, points: Points, fewest: int) -> list[str]:
        caveats = []
        sizes = points.by("n")
        if self.needs_large_n and max(sizes) < PAPER_LARGEST_N:
            largest = setting(points.largest()[0], "n")
            caveats.append(f"it concerns large networks, and there are only {len(sizes)} sizes, up to {largest}")
        if fewest < PAPER_REALIZATIONS:
            caveats.append(f"only {fewest} realizations a point")
        if unconverged := sum(not point.converged for point in points):
            caveats.append(f"{unconverged} of {len(points)} points did not converge")
        return caveats


@dataclass(frozen=True)
class Judgement:
    claim: Claim
    parts: list[Part]
    caveats: list[str]

    @property
    def verdict(self) -> str:
        return verdict_of(part.met for part in self.parts)

    @property
    def lines(self) -> list[str]:
        lines = [f"{'Met' if part.met else 'Not met'}: {part.evidence}." for part in self.parts]
        return lines + [f"Caution: {'; '.join(self.caveats)}."] * bool(self.caveats)

    @property
    def evidence(self) -> str:
        return " ".join(self.lines)
