"""What a command asks for."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from experiments.paper.claims import CLAIMS
from experiments.paper.claims.claim import Claim
from experiments.paper.figures import FIGURES, Figure
from netgames import InputError

SCALES = {"quick": "n up to 10⁴, 10 realizations a point", "full": "n up to 10⁶, 20 realizations a point"}
_SWEEPS_SIZE = {"fig5a", "fig5b", "fig5d", "fig6a", "fig6b", "fig8", "claim5"}
_SEARCHES = {"fig5d"}
# These change no number, and go to `ng.sweep`.
RUNNER_KEYS = ("output_dir", "threads", "force", "tracking.uri", "tracking.experiment")
USAGE = f"""\
Usage: python -m experiments.paper [scale=quick|full] [figures=[3,5]] [output_dir=DIR]

Draws the paper's figures and judges its claims, in DIR/paper. Run it again to resume.

  scale       quick (the default): {SCALES["quick"]}
              full: {SCALES["full"]}
  figures     any of 1 to {len(FIGURES)}; the default is all
  output_dir  the default is outputs

{", ".join(RUNNER_KEYS[1:])} work as they do for netgames.
Exit status: 0 done, 1 some work failed, 2 bad input, 130 interrupted."""


@dataclass(frozen=True)
class Request:
    scale: str
    figures: list[Figure]
    options: dict[str, Any]

    @property
    def claims(self) -> list[Claim]:
        numbers = {figure.number for figure in self.figures}
        return [claim for claim in CLAIMS if numbers.issuperset(claim.figures)]

    @property
    def presets(self) -> list[str]:
        users: list[Figure | Claim] = [*self.figures, *self.claims]
        return list(dict.fromkeys(preset for user in users for preset in user.presets))


def settings(preset: str, scale: str) -> dict[str, Any]:
    """The keys that run a preset. It is at the full scale as it stands."""
    keys: dict[str, Any] = {"sweep": preset}
    if scale == "quick" and preset in _SWEEPS_SIZE:
        keys["topology.n"] = [1000, 10_000]
    return keys | {"realizations": 10} if scale == "quick" and preset not in _SEARCHES else keys


def command(preset: str, scale: str) -> str:
    keys = settings(preset, scale).items()
    return " ".join(
        ["netgames", *(f"{key}={value}".replace(" ", "").replace("[", "").rstrip("]") for key, value in keys)]
    )


def parse(words: list[str]) -> Request:
    values: dict[str, Any] = {"output_dir": "outputs"}
    for word in words:
        key, equals, value = word.partition("=")
        if not equals:
            raise InputError(f"{word} is not a setting; write KEY=VALUE with no spaces, such as figures=[3,5]")
        if key not in ("scale", "figures", *RUNNER_KEYS):
            raise InputError(
                f"{key} is not a setting of this command; choose from scale, figures, {', '.join(RUNNER_KEYS)}, "
                "or change one panel with netgames sweep=fig5b KEY=VALUE"
            )
        values[key] = re.sub(r"""^(["'])(.*)\1$""", r"\2", value)
        if key in ("threads", "force") or (key, value) == ("tracking.uri", "null"):
            with suppress(ValueError):
                values[key] = json.loads(value.lower())
    scale = values.pop("scale", "quick")
    if scale not in SCALES:
        raise InputError(f"scale={scale} is not a scale; choose {' or '.join(SCALES)}")
    figures = _figures(values.pop("figures")) if "figures" in values else FIGURES
    return Request(scale, figures, values)


def _figures(text: str) -> list[Figure]:
    names = {name.strip() for name in re.sub(r"^\[(.*)\]$", r"\1", text.strip()).split(",")}
    if not names <= {str(figure.number) for figure in FIGURES}:
        raise InputError(
            f"figures={text} is not a list of figures; choose from 1 to {len(FIGURES)}, as in figures=[3,5]"
        )
    return [figure for figure in FIGURES if str(figure.number) in names]
