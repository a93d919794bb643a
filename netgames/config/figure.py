"""What `figure.y` and `figure.format` ask for."""

from collections.abc import Iterable
from dataclasses import replace

from netgames.errors import ParameterError, check_choice, renaming
from netgames.report.metrics import TRANSITIONS, check_metrics
from netgames.results.params import axes_beside, is_number, varying_axes
from netgames.results.records import Sweep
from netgames.study.metrics import possible_metrics
from netgames.study.point import Point
from netgames.study.values import Config

_NEEDS = {
    "equilibria=true": ("nash/", "optimum/", "efficiency"),
    "start=best": ("seeds/",),
    "a minority, such as minority=br": ("rho_inf_minority", "rho_inf_majority"),
}


def with_figure(sweep: Sweep, config: Config, points: Iterable[Point]) -> Sweep:
    # An experiment file of an earlier release may hold a label, such as `figure: 3`.
    figure = config["figure"] if isinstance(config["figure"], dict) else {}
    given = figure.get("y")
    names = [] if given is None else given if isinstance(given, list) else [given]
    if names:
        _check(names, sweep, list(dict.fromkeys(name for point in points for name in possible_metrics(point))))
    chosen = check_choice("figure.format", figure.get("format", "png"), ("png", "pdf"))
    return replace(sweep, figure_y=names, figure_format=chosen)


def _check(names: list[str], sweep: Sweep, possible: list[str]) -> None:
    if sweep.search and (others := [name for name in names if name not in TRANSITIONS]):
        raise ParameterError("figure.y", others[0], "cannot be drawn for a search; sweep over a grid of values instead")
    for name in (name for name in names if name not in possible):
        if name in TRANSITIONS and not _has_transitions(sweep):
            problem = "needs a search or an axis of alpha, and another swept number to draw it against"
            raise ParameterError("figure.y", name, problem)
        for remedy, beginnings in _NEEDS.items():
            if str(name).startswith(beginnings) and not any(each.startswith(beginnings) for each in possible):
                raise ParameterError("figure.y", name, f"needs {remedy}")
    with renaming(lambda key: f"figure.{key}"):
        check_metrics(names, [*possible, *TRANSITIONS])


def _has_transitions(sweep: Sweep) -> bool:
    along = sweep.search.key if sweep.search else "alpha"
    others = axes_beside(sweep, along) if along in varying_axes(sweep) else []
    return any(is_number(params.get(axis)) for axis in others for params in sweep.points.values())
