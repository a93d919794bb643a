"""From a request to a checked study, stage by stage. Nothing is written, and no built-in network is generated."""

import time
from dataclasses import dataclass, replace

from netgames.config.figure import with_figure
from netgames.config.grid import Grid, grid_of
from netgames.config.interpolation import Resolver
from netgames.config.keys import LISTS, param_of
from netgames.config.launcher import Launcher, launcher_of
from netgames.config.options import Options, options_of
from netgames.config.points import PointBuilder
from netgames.config.ramp import ramp_key, ramp_points
from netgames.config.request import Request
from netgames.config.saved_config import sweep_config
from netgames.config.search import first_steps, search_of
from netgames.config.unused import check_known, check_used
from netgames.config.words import sweep_advice
from netgames.errors import ParameterError
from netgames.results.records import Sweep
from netgames.results.store import Store
from netgames.study.point import Point
from netgames.study.study import Step, Study


@dataclass(frozen=True)
class Plan:
    study: Study
    options: Options
    launcher: Launcher | None
    notes: list[str]  # what the user should hear before it runs


def plan(request: Request) -> Plan:
    """Raises InputError if anything is wrong with any point."""
    grid = grid_of(request)
    warnings = check_known(grid)
    try:
        return _plan(request, grid, warnings)
    except ParameterError as error:
        if error.key not in LISTS and (advice := sweep_advice(error.key, error.value)):
            raise ParameterError(error.key, error.value, f"is not one value; {advice}") from None
        raise


def _plan(request: Request, grid: Grid, warnings: list[str]) -> Plan:
    # The settings of the whole command are those of its first point.
    resolve, first = Resolver(), next(iter(grid))
    config = resolve(first.values, first.hydra)
    options = options_of(config, request.writes)
    launcher = launcher_of(first, grid, resolve, options.output_dir)
    store = Store(options.output_dir) if options.output_dir else None

    builder = PointBuilder(grid, resolve, config, store)
    steps: list[Step] = []
    search, ramp = search_of(config, grid), ramp_key(config, grid)
    if search:
        points, steps = first_steps(search, grid, builder)
        search = replace(search, paths=[[key] for key in points])
    else:
        built = ramp_points(ramp, config["ramp"]["back"], grid, builder) if ramp else map(builder.point, grid)
        points = {point.key: point for point in built}
    check_used(grid, builder.used, builder.reasons, searches=bool(search))

    axes = _axes(grid, list(points.values()))
    sweep = Sweep(
        points={key: point.params for key, point in points.items()},
        axes=[search.key, *axes] if search else [*axes, "ramp"] if ramp else axes,
        command=request.command,
        search=search,
        time=time.time(),
        paired=[param_of(key) for key in grid.paired if key in grid.swept],
        config=sweep_config(grid, resolve, list(builder.inputs.values())),
        **{name: getattr(options, name) for name in ("experiment", "run_name", "note", "tags", "plots")},
    )
    study = Study(with_figure(sweep, config, points.values()), points, store, options.threads, options.force, steps)
    notes = study.preflight(runs_here=not launcher or launcher.kind != "slurm")
    if study.sweep.figure_format != "png" and not sweep.axes:
        notes.append("note: figure.format is for a sweep's plots; for one point's, call plot().savefig from Python")
    return Plan(study, options, launcher, [*warnings, *grid.composer.inputs.warnings.values(), *notes])


def _axes(grid: Grid, points: list[Point]) -> list[str]:
    def varying(keys: list[str]) -> list[str]:
        return [key for key in dict.fromkeys(keys) if len({point.params.get(key) for point in points}) > 1]

    swept = list(map(param_of, grid.swept))
    # If what was swept is no param, such as a user's own group, the params that it changed stand in.
    return varying(swept) or varying(list(points[0].params))
