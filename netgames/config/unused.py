"""Stage 5: refusing a key that no point would use, which is nearly always a mistake."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher

from netgames.config import keys
from netgames.config.grid import Grid
from netgames.config.hydra_adapter import Composed, Composer, default_values
from netgames.config.interpolation import references, with_references
from netgames.config.keys import GROUPS
from netgames.config.request import Override
from netgames.errors import InputError
from netgames.study.values import flattened, is_under, nearest

_ALIKE = 0.8  # as alpah is to alpha


def check_known(grid: Grid) -> list[str]:
    """Returns warnings. It comes before the points are built, since a mistyped key explains a missing value better."""
    for key, override in grid.typed.items():
        if key in grid.overrides and not (override.adds or grid.composer.is_group(key) or grid.has_key(key)):
            raise _refusal(override, grid, {})
    variants = grid.variants if grid.composer.user_folders else []
    unread = ", ".join(dict.fromkeys(key for variant in variants for key in _unread_in_files(variant, grid)))
    return [f"warning: a config file sets {unread}, which nothing reads"] if unread else []


def check_used(grid: Grid, by_points: set[str], reasons: dict[str, str], searches: bool) -> None:
    """`reasons` says why some keys have no effect."""
    first, composer = next(iter(grid)), grid.composer
    options = {key for key, _ in flattened(default_values()) if is_under(key, keys.OPTIONS) and key != "animate"}
    settings = {*options, "hydra.launcher", *(keys.SEARCH if searches else ())}
    used = by_points | grid.followed | with_references(settings, first.values | {"hydra": first.hydra})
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
            raise _refusal(grid.overrides[key], grid, reasons)


def _unread_in_files(composed: Composed, grid: Grid) -> Iterator[str]:
    """Keys that are neither ours nor referred to, such as a description. One that was meant as ours is refused."""
    known = [key for key, _ in flattened(default_values())] + list(keys.SEARCH)
    # The groups' classes check their own keys.
    unknown = {key: value for key, value in flattened(composed.values) if not is_under(key, (*known, *GROUPS))}
    unknown = {key: value for key, value in unknown.items() if value != {}}
    if not unknown:
        return
    # Any option's file may refer to it, since a primary config serves them all.
    options = [grid.composer.options(group) for group in {*GROUPS, *composed.choices} if "/" not in group]
    texts = [composed.values, composed.hydra["launcher"], composed.hydra["sweeper"], options]
    names = _referred_to(str([texts, [override.word for override in grid.overrides.values()]]))
    known += [*GROUPS, *_owners(grid.composer)]
    for key, value in unknown.items():
        section, _, rest = key.partition(".")
        is_ours = section in default_values() or section == "search"
        if key in names or key in grid.overrides or (not is_ours and section in {n.partition(".")[0] for n in names}):
            continue
        if rest and section in composed.choices and (is_under(rest, (*known, "hydra")) or _meant(rest, value, known)):
            raise InputError(
                f"{section}/{composed.choices[section]}.yaml sets {key}, which nothing reads; "
                f"to set {rest}, begin the file with the line `# @package _global_`"
            )
        if meant := _meant(key, value, known):
            raise InputError(f"a config file sets {key}, which is no key and is not referred to; did you mean {meant}?")
        yield key


def _meant(key: str, value: object, known: list[str]) -> str | None:
    """The key that this one misspells or, for a number, the key of an option whose group it leaves out."""

    def is_alike(word: str, other: str) -> bool:
        return word[:1] == other[:1] and SequenceMatcher(None, word, other).ratio() >= _ALIKE

    words = key.lower().split(".")
    for name in known:
        others = name.lower().split(".")
        if len(words) == len(others) and all(map(is_alike, words, others)):
            return name
    in_groups = (name for name in known if is_under(name, GROUPS) and name.partition(".")[2] == key)
    return next(in_groups, None) if isinstance(value, int | float) else None


def _referred_to(text: str) -> set[str]:
    """Whatever may be a key inside a ${…}, also in a resolver's arguments."""
    insides = re.findall(r"\$\{(?=([^}]*))", text)
    return {name for inside in insides for name in re.findall(r"(?<![\w.])\.*(\w[\w.]*)", inside)}


def _refusal(override: Override, grid: Grid, reasons: dict[str, str]) -> InputError:
    key, owners = override.key, _owners(grid.composer)
    subject = (
        override.word if key in grid.typed else f"sweep={grid.variants[0].choices.get('sweep')} varies {key}, which"
    )
    if key in owners:
        reasons = {key: f"it applies to {', '.join(owners[key])}"} | reasons
    if own := next((name for name in (f"game.{key}", f"dynamics.{key}") if key in owners and grid.has_key(name)), None):
        reasons = {key: f"this option has {own} instead"} | reasons
    if key in reasons or override.adds:
        reason = reasons.get(key, "nothing reads it")
        return InputError(f"{subject} would be used by no point: {reason}; remove it, or change the other settings")
    if any(key in references(other.key, other.values) for other in grid.overrides.values()):
        return InputError(f"{subject} names no key; for a key of your own, write +{override.word}")
    known = [*GROUPS, "sweep", *dict(flattened(grid.variants[0].values)), *owners]
    guess = nearest(key, [name for name in known if name != key and not name.endswith(("._target_", ".kind"))])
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
