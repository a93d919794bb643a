"""The checked settings of a realization."""

from dataclasses import dataclass

from netgames.errors import check_flag, check_integer, check_number

# Time integrals of counts are kept in floats, and rounds in 64-bit integers.
MAX_ROUNDS = 10**12


@dataclass(frozen=True)
class Settings:
    q: float = 0.1
    epsilon: float = 0.0
    max_rounds: int = 1_000_000
    min_rounds: int = 0
    detect_plateau: bool = True
    kicks: int = 0

    def __post_init__(self) -> None:
        checked = {
            "q": check_number("q", self.q, above=0, at_most=1),
            "epsilon": check_number("epsilon", self.epsilon, at_least=0, at_most=1),
            "max_rounds": check_integer("max_rounds", self.max_rounds, at_most=MAX_ROUNDS),
            "min_rounds": check_integer("min_rounds", self.min_rounds, at_most=MAX_ROUNDS),
            "detect_plateau": check_flag("detect_plateau", self.detect_plateau),
            "kicks": check_integer("kicks", self.kicks),
        }
        for key, value in checked.items():
            object.__setattr__(self, key, value)
