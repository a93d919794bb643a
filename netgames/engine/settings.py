"""The checked settings of a realization, and the combinations that have no meaning."""

from dataclasses import dataclass

from netgames.errors import InputError, ParameterError, check_choice, check_flag, check_integer, check_number
from netgames.model.actions import actions_of
from netgames.model.games import Game
from netgames.model.many_actions import groups_of
from netgames.model.methods import GROUP_PAYOFF, PAYOFF, Method
from netgames.model.rules import Rule, is_noisy, law_of
from netgames.parts import optional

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
    update: str = optional("sync")
    burn_in: int = optional(0)
    window: int | None = optional(None)

    def __post_init__(self) -> None:
        check_choice("update", self.update, ("sync", "async"))
        burn_in = 0 if self.burn_in is None else check_integer("burn_in", self.burn_in, at_most=MAX_ROUNDS - 1)
        checked: dict[str, object] = {
            "q": check_number("q", self.q, above=0, at_most=1),
            "epsilon": check_number("epsilon", self.epsilon, at_least=0, at_most=1),
            "max_rounds": check_integer("max_rounds", self.max_rounds, at_most=MAX_ROUNDS),
            "min_rounds": check_integer("min_rounds", self.min_rounds, at_most=MAX_ROUNDS),
            "detect_plateau": check_flag("detect_plateau", self.detect_plateau),
            "kicks": check_integer("kicks", self.kicks),
            "burn_in": burn_in,
        }
        if self.window is not None:
            checked["window"] = check_integer("window", self.window, at_least=1, at_most=MAX_ROUNDS - burn_in)
        elif burn_in:
            raise ParameterError("burn_in", burn_in, "needs the rounds to average after it; add window, such as 100")
        for key, value in checked.items():
            object.__setattr__(self, key, value)

    @property
    def last_round(self) -> int:
        return self.max_rounds if self.window is None else self.burn_in + self.window

    @property
    def pace(self) -> float:
        """How often a player revises in a round, on average."""
        return self.q if self.update == "sync" else 1.0


def inapplicable(settings: Settings, rule: Rule) -> dict[str, str]:
    """The keys that have no effect, each with a reason that reads on from `key=value`."""
    reasons = {}
    if settings.update == "async":
        reasons["q"] = "does not apply to update=async, where a round is n single revisions; leave it out"
    if is_noisy(rule, settings.epsilon):
        reasons["kicks"] = "does not apply to a noisy rule; leave it at 0"
    if settings.window is not None:
        for key in ("max_rounds", "min_rounds", "detect_plateau", "kicks"):
            reasons[key] = "does not apply to a fixed window, which plays burn_in + window rounds; leave it out"
    return reasons


def check_model(game: Game, rule: Rule, settings: Settings, minority: Rule | None = None) -> None:
    """Refuse what has no meaning, without evaluating the game."""
    Method(game, GROUP_PAYOFF if groups_of(game) else PAYOFF).function  # noqa: B018
    families, is_named = [law_of(each).family for each in (rule, minority) if each is not None], actions_of(game).names
    if "birth_death" in families and minority is not None:
        raise InputError("birth_death replaces players, who then follow no rule; it does not mix with a minority")
    if "birth_death" in families and settings.update != "async":
        raise ParameterError(
            "update", settings.update, "has no meaning for birth and death one at a time; choose update=async"
        )
    if settings.kicks and (reason := inapplicable(settings, rule).get("kicks")):
        raise ParameterError("kicks", settings.kicks, reason)
    if settings.kicks and (is_named or minority is not None or "revising" in families):
        problem = "is not for named actions, a minority, or a rule that learns; leave it at 0"
        raise ParameterError("kicks", settings.kicks, problem)
