"""What a command or a call of `sweep` asks for. From here on, the two are alike."""

from dataclasses import dataclass
from typing import Any

from netgames.config.hydra_adapter import Composer
from netgames.tracking import redact

MAX_POINTS = 100_000


@dataclass(frozen=True)
class Override:
    word: str  # as it was typed
    key: str
    values: list[Any]
    is_sweep: bool
    adds: bool  # it began with + or ++


@dataclass(frozen=True)
class Request:
    overrides: list[Override]
    composer: Composer
    command: str  # for display
    multirun: bool
    writes: bool  # whether it has an output_dir


def shown_words(overrides: list[Override]) -> list[str]:
    """The tracking URI is left out whole: it does not bear on the numbers, and may hold a password."""
    return [redact(override.word) for override in overrides if override.key != "tracking.uri"]
