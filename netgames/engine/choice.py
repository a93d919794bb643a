"""Which engine plays a point. The choice looks at that point alone, so its numbers do not depend on its company."""

from contextlib import suppress

import numpy as np

from netgames.engine.settings import Settings
from netgames.errors import InputError
from netgames.model.actions import actions_of
from netgames.model.games import Game
from netgames.model.methods import COPY, Method
from netgames.model.parameters import player_parameters
from netgames.model.player import revision_of
from netgames.model.rules import Rule, law_of
from netgames.parts import trait

WIDEST = 32  # lanes in a vector
LANES_VERSION = 1  # raise it when the general engine's numbers for a seed change
# Below so many revisions, setting up a vector costs more than it saves.
_FEWEST_REVISIONS = 4_000_000
# Where fewer revisions than this share change an action, even one lane is slower than the sparse engine. They were
# measured for `async`, for `sync` with q = 1, and for q = 0.1. A user's `switch_probability` is quicker from tables.
_QUIET = {
    ("copying", "logistic"): (0.015, 0.04, 0.05),
    ("copying", "proportional"): (0.01, 0.045, 0.045),
    ("copying", None): (0.02, 1, 1),
    ("switching", "logit"): (0.03, 0.06, 0.22),
}


def needs_lanes(game: Game, rule: Rule, n: int, has_minority: bool) -> bool:
    """Whether only the general engine can play it."""
    return (
        has_minority or bool(actions_of(game).names) or law_of(rule).family == "revising" or differs_by_player(rule, n)
    )


def gains_by_lanes(game: Game, rule: Rule, settings: Settings, n: int) -> bool:
    """Whether a sweep of a model that both engines can play is quicker in lanes. The paper's models never are."""
    law = law_of(rule)
    is_the_papers = trait(game, "mean_field") and (law.has_mean_field or law.by_pair)
    is_long = settings.window is not None and settings.last_round * settings.pace * n >= _FEWEST_REVISIONS
    return is_long and quiet_share(rule, settings) < 1 and not (law.takes_any_gain or is_the_papers)


def quiet_share(rule: Rule, settings: Settings) -> float:
    law = law_of(rule)
    in_turn, everyone, some = _QUIET.get((law.family, law.curve), (1, 1, 1))
    return in_turn if settings.update == "async" else everyone if settings.q == 1 else some


def differs_by_player(rule: Rule, n: int) -> bool:
    law = law_of(rule)
    if not player_parameters(rule, n) or not law.method:
        return bool(np.ndim(law.scale))  # type: ignore[arg-type]
    with suppress(InputError):  # n numbers may also be a table that the rule reads by s or k
        if law.family == "copying":
            return Method(rule, COPY).traced("ff", players=n).is_per_player
        return revision_of(rule, 2, n).formula.is_per_player
    return False
