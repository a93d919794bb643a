"""Every rule and update, at full width, against the full Markov chain of tiny networks."""

from dataclasses import dataclass, fields, is_dataclass, replace
from itertools import product

import numpy as np
import pytest
from scipy.stats import binom

import netgames as ng
from netgames.engine.lanes.play import play_in_lanes
from netgames.engine.realization import Minority, Realization
from netgames.engine.realize import realize, realize_together
from netgames.engine.settings import Settings
from tests.engine.exact import p_value
from tests.engine.lanes.plain import Chain, Plain, weights_of, with_states

pytestmark = pytest.mark.slow

SIGNIFICANCE = 1e-9  # some two thousand comparisons are made, and the chi-squared law is rough so far out
WIDTH, COPIES, ROUNDS = 32, 12_000, 2
N = 5
IRREGULAR = [(0, 1), (2, 0), (1, 2), (3, 0)]  # player 4 is alone
RING = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)]
ARROWS = [(0, 1), (1, 0), (0, 2), (0, 3), (2, 1), (4, 0), (4, 2), (1, 3)]  # 3 watches nobody, and nobody watches 4
D, C, L, P = "defect", "cooperate", "loner", "punish"


@dataclass(frozen=True)
class Envious:
    """Depends on more than the difference of the payoffs, and is often 0."""

    most: float

    def copy_probability(self, own, other):
        return np.clip((other - own) * (1 + abs(own)), 0, self.most)


def tenths(rng, *shape):
    """So few values make many ties, which floats miss by rounding."""
    return rng.integers(-1, 4, shape) / 10


def matrix(scale=1, **options):
    return lambda rng: ng.NormalForm(tenths(rng, 3, 3) * scale, **options)


def goods(actions, groups, unequal=()):
    def game(rng):
        r = 2 + 5 * tenths(rng, *unequal)
        return ng.GroupGoods(r, actions, groups, sigma=0.5, fine=rng.choice([0.6, 1]), fee=rng.choice([0, 0.3]))

    return game


@dataclass(frozen=True)
class Case:
    edges: list
    game: object  # draws one
    weights: tuple | None = None
    direction: str = "none"
    is_unequal: bool = False  # whether the rule's numbers differ by player
    q: float = 0.7

    def network(self, copies=1):
        edges = (np.array(self.edges) + N * np.arange(copies)[:, None, None]).reshape(-1, 2)
        weights = self.weights and np.tile(self.weights, copies)
        return ng.Network.from_edges(N * copies, edges, weights=weights, direction=self.direction)


PAIRED = {
    "irregular": Case(IRREGULAR, matrix(self_play=True), q=1),
    "ring": Case(RING, matrix(3, average=True), is_unequal=True),
    "real arrows": Case(ARROWS, matrix(3), (0.1, 0.3, 0.2, 0.3, 1.3, 0.7, 0.7, 0.3), "follows"),
    "whole weights": Case(IRREGULAR, matrix(3, average=True), (100, 100, 1, 200)),
    "unequal arrows": Case(ARROWS, lambda rng: ng.NormalForm(tenths(rng, 3, 3, N)), None, "follows", True),
}
GROUPS = {
    "all, punishers, ring": Case(RING, goods([D, C, P], "all"), q=1),
    "all, loners, irregular": Case(IRREGULAR, goods([L, P, D], "all")),
    "own, loners, ring": Case(RING, goods([D, C, L], "own")),
    "all, unequal, irregular": Case(IRREGULAR, goods([C, D, P], "all", [N]), is_unequal=True),
    "own, punishers, ring": Case(RING, goods([P, D, C], "own")),
    "own, loners, irregular": Case(IRREGULAR, goods([D, L, P], "own")),
    "all, loners, ring": Case(RING, goods([D, C, L], "all")),
}
CASES = PAIRED | GROUPS
# Each takes a number from 0.2 to 1, or one for each player.
RULES = {
    "br": lambda number: ng.BestResponse(),
    "logit": ng.Logit,
    "pi": ng.ProportionalImitation,
    "fermi": ng.Fermi,
    "imitate_best": lambda number: ng.ImitateBest(),
    "death_birth": ng.DeathBirth,
    "aspiration": lambda number: ng.Aspiration(number - 0.3, number),
    "conformity": ng.Conformity,
    "envious": lambda number: Envious(float(np.mean(number))),
    "pi by range": lambda number: ng.ProportionalImitation(),
    "pi by pair": lambda number: ng.ProportionalImitation("pair"),
    "birth_death": lambda number: ng.BirthDeath(2 * float(np.mean(number))),
}
UPDATES = ("sync", "async")


def points(case, rules, update, rounds=ROUNDS, width=WIDTH):
    """They differ in the game, the rule, the start, the mistakes, and in who is frozen or of the minority."""
    rng = np.random.default_rng(0)
    for lane in range(width):
        rule, *others = (RULES[name](rng.uniform(0.2, 1, N if case.is_unequal else None)) for name in rules.split("+"))
        settings = Settings(case.q, lane % 2 * rng.uniform(0.05, 0.3), update=update, window=rounds)
        minority = Minority(others[0], rng.choice([0, 0.2]), rng.random(N) < 0.5) if others else None
        game = case.game(rng)
        start = rng.permutation(N) % len(getattr(game, "actions", "dc"))
        yield Realization(game, rule, settings, start, np.arange(N) == lane % 11, minority)


def tiled(thing):
    """With each player's values repeated in every copy."""
    if is_dataclass(thing):
        return replace(thing, **{field.name: tiled(getattr(thing, field.name)) for field in fields(thing)})
    if isinstance(thing, tuple):
        return tuple(map(tiled, thing))
    return np.tile(thing, COPIES) if isinstance(thing, np.ndarray) else thing


def law_of_one_copy(chain, start):
    law = np.eye(len(chain.states))[start @ chain.places]
    if chain.plain.realization.settings.update == "sync":
        matrix = chain.round()
        for _ in range(ROUNDS):
            law = law @ matrix
        return law
    step, total = chain.step(), 0
    for chance in binom.pmf(range(50), ROUNDS * N * COPIES, 1 / COPIES):  # of so many steps in this copy
        total, law = total + chance * law, law @ step
    return total


def check_copies(case, realizations, runs):
    for lane, (realization, run) in enumerate(zip(realizations, runs, strict=True)):
        chain = Chain(Plain(weights_of(case.network()), realization))
        law = law_of_one_copy(chain, realization.start)
        states, chances = run.state.reshape(COPIES, N), np.tensordot(law, chain.plain.actions[chain.states], 1)
        assert p_value(states @ chain.places, law) > SIGNIFICANCE, lane
        # Each player on its own shows a small bias sooner.
        counts = chain.plain.actions[states].sum(axis=0)
        tails = [tail(counts - step, COPIES, chances.clip(0, 1)) for tail, step in ((binom.cdf, 0), (binom.sf, 1))]
        assert np.min(tails) > SIGNIFICANCE / 10, lane


def in_turn(cases, rules):
    """Every rule under both updates, each time on the next of the cases."""
    names = list(cases)
    return [(names[index % len(names)], *each) for index, each in enumerate(product(rules, UPDATES))]


MIXTURES = [
    ("all, loners, irregular", "fermi+logit", "async"),
    ("real arrows", "pi by range+br", "sync"),
    ("ring", "conformity+aspiration", "sync"),
]


@pytest.mark.parametrize(
    ("name", "rules", "update"), in_turn(PAIRED, list(RULES)[:-1]) + in_turn(GROUPS, list(RULES)[:-3]) + MIXTURES
)
def test_two_rounds_in_many_copies(name, rules, update):
    case = CASES[name]
    realizations = list(points(case, rules, update))
    runs = realize_together(case.network(COPIES), list(map(tiled, realizations)), np.random.default_rng(1))
    check_copies(case, realizations, runs)


@pytest.mark.parametrize(("rules", "update"), [("fermi", "async"), ("logit", "sync")])
def test_both_engines_follow_one_chain(rules, update):
    case = replace(PAIRED["real arrows"], game=lambda rng: ng.MatrixGame(*3 * tenths(rng, 4)))
    realizations, network = list(points(case, rules, update, width=8)), case.network(COPIES)
    large = list(map(tiled, realizations))
    check_copies(case, realizations, play_in_lanes(network, large, np.array([1, 2], np.uint64)))
    check_copies(case, realizations, [realize(network, each, np.random.default_rng(1)) for each in large])


def largest_surprise(happened, chances):
    """Over rounds, in standard deviations. The 4 allows for events that are too rare for the normal law."""
    assert not happened[chances < 1e-12].any()
    return (abs((happened - chances).sum(axis=0)) / np.sqrt(4 + (chances * (1 - chances)).sum(axis=0))).max()


@pytest.mark.parametrize("name", ["real arrows", "all, punishers, ring", "all, loners, irregular"])
def test_birth_and_death_round_by_round(name):
    """Copies would compete for births, so each round of one long run is a sample."""
    case = CASES[name]
    erring = [
        replace(each, settings=replace(each.settings, epsilon=0.15))
        for each in points(case, "birth_death", "async", 1000)
    ]
    realizations, histories = zip(*map(with_states, erring), strict=True)
    realize_together(case.network(), realizations, np.random.default_rng(1))
    for realization, states in zip(realizations, histories, strict=True):
        chain = Chain(plain := Plain(weights_of(case.network()), realization))
        plays = plain.actions[np.array(states)]
        chances = np.tensordot(chain.round(), plain.actions[chain.states], 1)[np.array(states[:-1]) @ chain.places]
        before = plays[:-1, :, :, None]  # each change from one action to another is counted apart
        assert largest_surprise(before * plays[1:, :, None], before * chances[:, :, None]) < 6.5
