"""From a command's words to checked points. Nothing is written, and no network is generated."""

import shlex
import time
import uuid
from dataclasses import dataclass
from pathlib import Path

from netgames.errors import InputError
from netgames.results.records import Sweep
from netgames.results.store import Store
from netgames.study.composition import Composer
from netgames.study.grid import Grid
from netgames.study.hydra_settings import Launcher, launcher_of
from netgames.study.options import OPTION_KEYS, Options, options_of
from netgames.study.point import Point
from netgames.study.preflight import check_fits_in_memory, check_playable
from netgames.study.resolution import resolve_point, resolved, with_references
from netgames.study.unused import check_known, check_used
from netgames.tracking import redact


@dataclass(frozen=True)
class Plan:
    sweep: Sweep
    points: list[Point]  # in the order given, each once
    options: Options
    launcher: Launcher | None

    @property
    def store(self) -> Store:
        return Store(self.options.output_dir)

    def is_missing(self, point: Point) -> bool:
        """A first guess: a stored file may yet prove damaged."""
        return self.options.force or not self.store.point_path(point.key).exists()


def plan(
    overrides: list[str],
    *,
    multirun: bool,
    config_dir: str | Path | None = None,
    config_path: str | None = None,
    config_name: str | None = None,
) -> Plan:
    """Raises InputError if anything is wrong with any point."""
    composer = Composer(config_dir, config_path, config_name)
    grid = Grid(overrides, multirun, composer)
    check_known(grid, composer)
    if fixed := [key for key in grid.swept if key in OPTION_KEYS | {"animate"}]:
        raise InputError(f"{grid.overrides[fixed[0]].word} is a setting of the whole command; give it one value")

    first, _ = next(iter(grid))
    options = options_of(resolved(first))
    folder = options.output_dir / "hydra" / f"{time.strftime('%Y-%m-%d_%H-%M-%S')}_{uuid.uuid4().hex[:6]}"
    launcher = launcher_of(grid.base, first, folder)
    points: dict[str, Point] = {}
    used = with_references(OPTION_KEYS, first)
    for values, choices in grid:
        point, keys = resolve_point(values, choices, composer.options_folder)
        points.setdefault(point.key, point)
        used |= keys
    check_used(grid, used, composer)

    flags = {"--config-dir": config_dir, "--config-path": config_path, "--config-name": config_name}
    words = [str(word) for flag in flags.items() if flag[1] for word in flag] + ["-m"] * multirun + overrides
    params = {key: point.params for key, point in points.items()}
    sweep = Sweep(params, _axes(grid, list(points.values())), _command(words), options.experiment)
    planned = Plan(sweep, list(points.values()), options, launcher)
    _preflight(planned)
    return planned


def _axes(grid: Grid, points: list[Point]) -> list[str]:
    swept = dict.fromkeys("alpha" if key == "alpha_over_alpha_c" else key for key in grid.swept)
    axes = [key for key in swept if len({point.params.get(key) for point in points}) > 1]
    if axes or len(points) == 1:
        return axes
    # What was swept is no param, such as a user's own group, so the params that it changed stand in.
    return [key for key in points[0].params if len({point.params.get(key) for point in points}) > 1]


def _command(words: list[str]) -> str:
    # The tracking URI is left out whole: it does not bear on the numbers, and may hold a password.
    return redact(
        shlex.join(["netgames", *(word for word in words if not word.lstrip("+").startswith("tracking.uri"))])
    )


def _preflight(planned: Plan) -> None:
    runs_here = planned.launcher is None or planned.launcher.kind != "slurm"
    for point in by_network(list(filter(planned.is_missing, planned.points))):
        if runs_here:
            check_fits_in_memory(point)
        check_playable(point)


def by_network(points: list[Point]) -> list[Point]:
    """Points that share networks, side by side, so that the bounded cache never drops one that is still needed."""
    groups: dict[tuple[object, int], list[Point]] = {}
    for point in points:
        groups.setdefault((point.topology, point.seed), []).append(point)
    return [point for group in groups.values() for point in group]
