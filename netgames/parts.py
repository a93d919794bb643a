"""How a game, rule, network or start describes itself, so that no code above it has to know it by name."""

from dataclasses import field, fields, is_dataclass
from typing import Any


def optional(default: Any) -> Any:
    """A dataclass field that is no part of a point while at its default, so that results stored without it match."""
    return field(default=default, metadata={"optional": True})


def idle_options(part: object) -> set[str]:
    """The names of the `optional` fields that are at their defaults."""
    return {
        entry.name
        for entry in (fields(part) if is_dataclass(part) else ())
        if entry.metadata.get("optional") and getattr(part, entry.name) == entry.default
    }


def trait(part: object, name: str, default: Any = None) -> Any:
    """What a part's own class claims. A subclass may have changed the law, so it does not inherit the claim."""
    return vars(type(part)).get(name, default)
