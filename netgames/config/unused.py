"""Refusing an override that no point would use, which is nearly always a mistake."""

from netgames.config.grid import Grid
from netgames.config.hydra_adapter import GROUPS, Composer
from netgames.config.interpolation import references
from netgames.config.overrides import Override
from netgames.errors import InputError
from netgames.study.values import flattened, is_under, nearest


def check_known(grid: Grid, composer: Composer) -> None:
    """Comes before the points are checked, since a mistyped key explains a missing value better."""
    for key, override in grid.typed.items():
        if key in grid.overrides and not (override.adds or composer.is_group(key) or grid.has_key(key)):
            raise _refusal(override, grid, composer, {})


def check_used(grid: Grid, used: set[str], reasons: dict[str, str], composer: Composer) -> None:
    """`reasons` says why some keys have no effect."""
    idle = [
        key
        for key in grid.overrides
        if not (
            is_under(key, tuple(used)) or any(name.startswith(f"{key}.") for name in used) or composer.is_group(key)
        )
    ]
    for key in idle:
        # A preset with several axes still has a use when an override leaves one of them idle.
        if key in grid.typed or grid.preset.keys() <= set(idle):
            raise _refusal(grid.overrides[key], grid, composer, reasons)


def _refusal(override: Override, grid: Grid, composer: Composer, reasons: dict[str, str]) -> InputError:
    key, owners = override.key, _owners(composer)
    subject = override.word if key in grid.typed else f"sweep={grid.base.choices.get('sweep')} varies {key}, which"
    if key in owners:
        reasons = {key: f"it applies to {', '.join(owners[key])}"} | reasons
    if own := next((name for name in (f"game.{key}", f"dynamics.{key}") if key in owners and grid.has_key(name)), None):
        reasons = {key: f"this option has {own} instead"} | reasons
    if key in reasons or override.adds:
        reason = reasons.get(key, "nothing reads it")
        return InputError(f"{subject} would be used by no point: {reason}; remove it, or change the other settings")
    if any(key in references(other.key, other.values) for other in grid.overrides.values()):
        return InputError(f"{subject} names no key; for a key of your own, write +{override.word}")
    keys = [*GROUPS, "sweep", *dict(flattened(grid.base.values)), *owners]
    guess = nearest(key, [name for name in keys if name != key and not name.endswith(("._target_", ".kind"))])
    return InputError(f"{subject} names no key; {f'did you mean {guess}?' if guess else '--help lists them'}")


def _owners(composer: Composer) -> dict[str, list[str]]:
    """For each key, such as `topology.gamma` or `alpha`, the options that have it or follow it."""
    found: dict[str, list[str]] = {}
    for group in (*GROUPS, "sweep"):
        for option, values in composer.options(group).items():
            own = {"search": values.get("search") or {}} if group == "sweep" else {group: values}
            for key, value in flattened(own):
                for name in {key, *(references(key, value) if group != "sweep" else ())}:
                    found.setdefault(name, []).append(f"{group}={option}")
    return found
