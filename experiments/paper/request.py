"""What a command asks for."""

from dataclasses import dataclass
from typing import Any

from experiments.common.command import END_OF_USAGE, read_words
from experiments.paper.claims import CLAIMS
from experiments.paper.claims.claim import Claim
from experiments.paper.figures import FIGURES, Figure

SCALES = {"quick": "n up to 10⁴, 10 realizations a point", "full": "n up to 10⁶, 20 realizations a point"}
_SWEEPS_SIZE = {"fig5a", "fig5b", "fig5d", "fig6a", "fig6b", "fig8", "claim5"}
_SEARCHES = {"fig5d"}
USAGE = f"""\
Usage: python -m experiments.paper [scale=quick|full] [figures=[3,5]] [output_dir=DIR]

Draws the paper's figures and judges its claims, in DIR/paper. Run it again to resume.

  scale       quick (the default): {SCALES["quick"]}
              full: {SCALES["full"]}
  figures     any of 1 to {len(FIGURES)}; the default is all
  threads     if set, the presets run in one process and not in two
{END_OF_USAGE}"""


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
    names = [str(figure.number) for figure in FIGURES]
    advice = "change one panel with netgames sweep=fig5b KEY=VALUE"
    scale, chosen, options = read_words(words, "figures", names, "[3,5]", advice)
    return Request(scale, [figure for figure in FIGURES if str(figure.number) in chosen], options)
