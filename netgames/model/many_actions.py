"""Games with named actions. x is the position of a player's action, and s[a] counts those who play action a."""

from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_lowercase
from typing import Any, ClassVar, Literal

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.errors import ParameterError, check_choice, check_flag, check_integer
from netgames.model.actions import MOST_ACTIONS, checked_names
from netgames.model.parameters import Parameter, check_field, checked
from netgames.parts import settle


@dataclass(frozen=True)
class NormalForm:
    """A symmetric game against every neighbour, in which action a earns `payoffs[a][b]` against action b.

    The earnings are summed, or with `average` divided by the degree. With `self_play` a player also meets itself.
    """

    payoffs: Sequence[Sequence[Parameter]]
    actions: Sequence[str] | None = None  # a, b, c, … by default
    average: bool = False
    self_play: bool = False

    def __post_init__(self) -> None:
        payoffs = _square(self.payoffs)
        actions = checked_names(list(ascii_lowercase[: len(payoffs)]) if self.actions is None else self.actions)
        if len(actions) != len(payoffs):
            problem = f"names {len(actions)} actions, and payoffs has {len(payoffs)} rows; give a name for each row"
            raise ParameterError("actions", f"[{','.join(actions)}]", problem)
        settle(self, payoffs=payoffs, actions=actions)
        check_flag("average", self.average)
        check_flag("self_play", self.self_play)

    @classmethod
    def rock_paper_scissors(cls, loss: Parameter = 1.0) -> "NormalForm":
        """A win earns 1, a draw 0, and a defeat costs `loss`."""
        lose = -checked("loss", loss)
        return cls([[0, lose, 1], [1, 0, lose], [lose, 1, 0]], ["rock", "paper", "scissors"])

    @classmethod
    def conventions(cls, count: int = 3) -> "NormalForm":
        """Each neighbour who does the same earns 1. Under logit this is the Potts model."""
        return cls(np.eye(check_integer("count", count, at_least=2, at_most=MOST_ACTIONS)).tolist())

    def payoff(self, x: IntArray, s: IntArray, k: IntArray) -> FloatArray:
        total: Any = 0.0
        for other, column in enumerate(zip(*self.payoffs, strict=True)):
            total = total + np.choose(x, column) * (s[other] + (x == other) if self.self_play else s[other])
        met = k + 1 if self.self_play else k
        return total / np.where(met > 0, met, 1) if self.average else total


@dataclass(frozen=True)
class GroupGoods:
    """The public goods game, in groups of a player and its neighbours (Szolnoki, Perc and Szabó, 2009).

    Those who cooperate or punish put in 1. The pot is multiplied by r, and shared by all who take part. Loners stay out
    and earn sigma (Szabó and Hauert, 2002). Punishers fine defectors, for a fee (Helbing and others, 2010).
    """

    r: Parameter = 4.0
    actions: Sequence[str] = ("defect", "cooperate")
    groups: Literal["all", "own"] = "all"  # whether a player also earns in its neighbours' groups
    sigma: Parameter = 1.0
    fine: Parameter = 0.0
    fee: Parameter = 0.0
    known_actions: ClassVar[tuple[str, ...]] = ("defect", "cooperate", "loner", "punish")

    def __post_init__(self) -> None:
        settle(self, actions=checked_names(self.actions))
        for name in self.actions:
            if name not in self.known_actions:
                problem = f"has the unknown action {name}; choose from {', '.join(self.known_actions)}"
                raise ParameterError("actions", f"[{','.join(self.actions)}]", problem)
        groups_of(self)
        check_field(self, "sigma")
        for key in ("r", "fine", "fee"):
            check_field(self, key, at_least=0)

    @property
    def cooperative(self) -> list[str]:
        return [name for name in self.actions if name in ("cooperate", "punish")]

    @property
    def inapplicable(self) -> dict[str, str]:
        """The parameters that have no effect, each with the reason."""
        needs = {"sigma": "loner", "fine": "punish", "fee": "punish"}
        return {key: f"game.actions has no {name}" for key, name in needs.items() if name not in self.actions}

    def group_payoff(self, x: IntArray, s: IntArray, size: IntArray) -> FloatArray:
        count = dict(zip(self.actions, s, strict=True))
        defectors, punishers = count.get("defect", 0), count.get("punish", 0)
        taking_part, others = size - count.get("loner", 0), np.maximum(size - 1, 1)
        share = self.r / np.maximum(taking_part, 1) * (taking_part - defectors)
        earnings = {
            "defect": share - self.fine / others * punishers,
            "cooperate": share - 1,
            "punish": share - 1 - self.fee / others * defectors,
            "loner": self.sigma,
        }
        earned = np.choose(x, [earnings[name] for name in self.actions])
        return np.where(taking_part > 1, earned, self.sigma) if "loner" in self.actions else earned


def groups_of(game: object) -> Literal["all", "own"] | None:
    """In which groups a player earns. None for a game between neighbours."""
    if not hasattr(game, "group_payoff"):
        return None
    return check_choice("groups", getattr(game, "groups", "all"), ("all", "own"))


def _square(rows: Any) -> tuple[tuple[Parameter, ...], ...]:
    def is_list(thing: Any) -> bool:
        return isinstance(thing, list | tuple) or (isinstance(thing, np.ndarray) and thing.ndim > 0)

    if not (is_list(rows) and all(map(is_list, rows))):
        raise ParameterError("payoffs", rows, "is not a matrix; write a list of rows, like [[1,0],[1.5,0]]")
    if not 2 <= len(rows) <= MOST_ACTIONS:
        raise ParameterError("payoffs", "[…]", f"has {len(rows)} rows; a game has from 2 to {MOST_ACTIONS} actions")
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows):
            problem = f"has {len(rows)} rows, but {len(row)} entries in row {number}; make it square"
            raise ParameterError("payoffs", rows, problem)
    return tuple(
        tuple(checked(f"payoffs[{a}][{b}]", entry) for b, entry in enumerate(row)) for a, row in enumerate(rows)
    )
