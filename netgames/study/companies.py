"""Which points are played together. A *company* shares the lanes of a vector, or follows one another on a ramp.

The grouping changes how long a study takes, and never a number.
"""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from netgames.engine.choice import WIDEST
from netgames.study.point import Point, network_of
from netgames.study.resources import most_lanes


@dataclass(frozen=True, eq=False)
class Company:
    points: list[Point]  # a ramp's in their order, with any that are stored but lead to one that is not
    wanted: list[str]  # the keys of those whose results are missing

    @cached_property
    def lanes(self) -> int:
        return sum(not (point.ramp and point.ramp.step) for point in self.points)


def companies_of(missing: Iterable[Point], known: dict[str, Point], workers: int) -> list[list[Company]]:
    """Lists of companies whose networks are the same, each to be shared among so many threads or jobs."""
    wanted = {point.key: point for point in missing}
    alike: dict[object, list[list[Point]]] = {}
    for chain in _chains(wanted.values(), known):
        alike.setdefault(_what_lanes_share(chain[0]), []).append(chain)
    return [_divided(chains, wanted, workers) for chains in alike.values()]


def share_lanes(one: Point, other: Point) -> bool:
    return _what_lanes_share(one) == _what_lanes_share(other)


def _chains(points: Collection[Point], known: dict[str, Point]) -> list[list[Point]]:
    """Each point alone, or each ramp up to its last point that is among them."""
    chains, covered = [], set()
    for last in sorted(points, key=lambda point: -point.ramp.step if point.ramp else 0):
        if last.key not in covered:
            chain = [last]
            while (ramp := chain[-1].ramp) and ramp.after:
                chain.append(known[ramp.after])
            covered |= {point.key for point in chain}
            chains.append(chain[::-1])
    return chains


def _what_lanes_share(point: Point) -> object:
    if not point.plays_in_lanes:
        return point.key
    labels = [part.label for part in point.parts]
    return network_of(point), replace(point.settings, epsilon=0), point.actions, *labels


def _divided(chains: list[list[Point]], wanted: Collection[str], workers: int) -> list[Company]:
    """As wide as memory allows, unless that would leave workers idle."""
    first = chains[0][0]
    width = min(WIDEST, math.ceil(len(chains) / math.ceil(workers / first.realizations)), most_lanes(first, workers))
    parts = ([point for chain in chains[at : at + width] for point in chain] for at in range(0, len(chains), width))
    return [Company(points, [point.key for point in points if point.key in wanted]) for points in parts]
