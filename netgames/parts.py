"""How a game, rule, network or start describes itself, so that no code above it has to know it by name."""

from dataclasses import MISSING, field, fields, is_dataclass
from typing import Any, ClassVar, Self

from netgames.errors import ParameterError, UnknownKey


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
    """What a game's own class claims. A subclass may have changed the payoff, so it does not inherit the claim."""
    return vars(type(part)).get(name, default)


def arguments_of(part: Any) -> dict[str, Any]:
    """A dataclass's fields, without its idle options."""
    idle = idle_options(part)
    return {entry.name: getattr(part, entry.name) for entry in fields(part) if entry.name not in idle}


def settle(part: object, **checked: Any) -> None:
    """Store the checked form of a frozen dataclass's fields."""
    for name, value in checked.items():
        object.__setattr__(part, name, value)


class Kinds:
    """A family of dataclasses, from which an option's `kind: NAME` picks the one declared with `kind="NAME"`."""

    kind: ClassVar[str]
    kinds: ClassVar[dict[str, Any]]

    def __init_subclass__(cls, kind: str | None = None) -> None:
        if Kinds in cls.__bases__:
            cls.kinds = {}
        if kind:
            cls.kind, cls.kinds[kind] = kind, cls

    @classmethod
    def of(cls, values: dict[str, Any]) -> Self:
        """Keys of another kind are passed over, since a preset may set them for one of its options."""
        keys = {entry.name for member in cls.kinds.values() for entry in fields(member)}
        if unknown := sorted(map(str, values.keys() - keys - {"kind"})):
            raise UnknownKey(unknown[0], None, f"is not a key; choose from {', '.join(sorted(keys))}")
        if not isinstance(kind := values.get("kind"), str) or kind not in cls.kinds:
            raise ParameterError("kind", kind, f"is not a kind; choose from {', '.join(cls.kinds)}")
        own = fields(cls.kinds[kind])
        # None stands in for what is missing, so that the class's own check names it.
        names = [entry.name for entry in own if entry.name in values or entry.default is MISSING]
        return cls.kinds[kind](**{name: values.get(name) for name in names})
