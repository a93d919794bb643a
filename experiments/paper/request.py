"""What a command asks for."""

import re
from dataclasses import dataclass

from experiments.paper.claims import CLAIMS
from experiments.paper.claims.claim import Claim
from experiments.paper.figures import FIGURES, Figure
from experiments.paper.scales import SCALES
from netgames.errors import InputError, ParameterError

# These change no number, and go to the runner as they are.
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
    runner_words: list[str]

    @property
    def claims(self) -> list[Claim]:
        numbers = {figure.number for figure in self.figures}
        return [claim for claim in CLAIMS if numbers.issuperset(claim.figures)]

    @property
    def presets(self) -> list[str]:
        users: list[Figure | Claim] = [*self.figures, *self.claims]
        return list(dict.fromkeys(preset for user in users for preset in user.presets))


def parse(words: list[str]) -> Request:
    values = {}
    for word in words:
        key, equals, value = word.partition("=")
        if not equals:
            raise InputError(f"{word} is not a setting; write KEY=VALUE with no spaces, such as figures=[3,5]")
        if key not in ("scale", "figures", *RUNNER_KEYS):
            raise InputError(
                f"{key} is not a setting of this command; choose from scale, figures, {', '.join(RUNNER_KEYS)}, "
                "or change one panel with netgames sweep=fig5b KEY=VALUE"
            )
        values[key] = value
    scale = values.pop("scale", "quick")
    if scale not in SCALES:
        raise ParameterError("scale", scale, f"is not a scale; choose {' or '.join(SCALES)}")
    figures = _figures(values.pop("figures")) if "figures" in values else FIGURES
    return Request(scale, figures, [f"{key}={value}" for key, value in values.items()])


def _figures(text: str) -> list[Figure]:
    names = {name.strip() for name in re.sub(r"^\[(.*)\]$", r"\1", text.strip()).split(",")}
    if not names <= {str(figure.number) for figure in FIGURES}:
        problem = f"is not a list of figures; choose from 1 to {len(FIGURES)}, as in figures=[3,5]"
        raise ParameterError("figures", text, problem)
    return [figure for figure in FIGURES if str(figure.number) in names]
