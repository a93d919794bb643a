"""All that a vector's program is compiled for. Its numbers, and the network itself, come in arrays."""

from typing import Literal, NamedTuple

from netgames.engine.lanes.shared_formulas import SharedFormula


class RuleLayout(NamedTuple):
    kind: str  # a key of `rules.RULES`
    formula: SharedFormula
    epsilon: SharedFormula
    memory_size: int
    feels_rounding: bool  # if not, payoffs that are tied need not be made equal


class Layout(NamedTuple):
    width: int  # lanes
    actions: int
    cooperative: tuple[int, ...]  # the actions in which each player's rounds are counted
    # "pooled" is "all" for a payoff that is linear, on a regular network: it needs only the sum of the groups' counts.
    groups: Literal["own", "all", "pooled"] | None
    payoffs: SharedFormula  # from the others' counts and their total, to each action's payoff
    rounding: SharedFormula  # the least margin of a tie, and any part of the payoff that it must also cover
    rules: tuple[RuleLayout, ...]  # the majority's, and any minority's
    update: Literal["async", "sync", "everyone"]  # the last is sync with q = 1
    degree: int | None  # if it is small, and everyone watches and is watched by that many
    weights: Literal["whole", "real"] | None
    count_type: str  # of the number of neighbours who play an action
    time_type: str  # of the number of rounds that a player has cooperated
    has_frozen: bool
    is_padded: bool  # whether rows without a player follow the last
