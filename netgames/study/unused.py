"""Refusing an override that no point would use, which is nearly always a mistake."""

from netgames.errors import InputError
from netgames.study.composition import GROUPS, Composer
from netgames.study.grid import Grid
from netgames.study.overrides import Override
from netgames.study.point import MAX_PICTURE_PLAYERS
from netgames.study.values import flattened, nearest

_REASONS = {
    "alpha": "it applies to a game such as coordination, when alpha_over_alpha_c is null",
    "alpha_over_alpha_c": "it applies to a game such as coordination",
    "c": "it applies to a game such as coordination or best_shot",
    "rho0": "start=file sets the share itself",
    "kicks": "noisy rules take no kicks",
    "animate": f"only networks of up to {MAX_PICTURE_PLAYERS:,} players are drawn",
}


def check_known(grid: Grid, composer: Composer) -> None:
    """Comes before the points are checked, since a mistyped key explains a missing value better."""
    for key, override in grid.typed.items():
        if key in grid.overrides and not (override.adds or composer.is_group(key) or grid.has_key(key)):
            raise _refusal(override, grid, composer)


def check_used(grid: Grid, used: set[str], composer: Composer) -> None:
    # A preset with several axes still has a use when an override leaves one of them idle.
    demanded = grid.typed | (grid.preset if len(grid.preset) == 1 else {})
    for key, override in grid.overrides.items():
        is_used = key in used or any(name.startswith(f"{key}.") for name in used)
        if key in demanded and not is_used and not composer.is_group(key):
            raise _refusal(override, grid, composer)


def _refusal(override: Override, grid: Grid, composer: Composer) -> InputError:
    key, owners = override.key, composer.options_by_key()
    typed = key in grid.typed
    subject = override.word if typed else f"sweep={grid.base.choices.get('sweep')} varies {key}, which"
    if key in _REASONS or key in owners or override.adds:
        reason = _REASONS.get(key) or (
            f"it applies to {', '.join(owners[key])}" if key in owners else "nothing reads it"
        )
        return InputError(f"{subject} would be used by no point: {reason}; remove it, or change the other settings")
    keys = [*GROUPS, "sweep", *dict(flattened(grid.base.values)), *owners]
    guess = nearest(key, [name for name in keys if name != key and not name.endswith(("._target_", ".kind"))])
    return InputError(f"{subject} names no key; {f'did you mean {guess}?' if guess else '--help lists them'}")
