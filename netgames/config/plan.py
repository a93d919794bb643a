"""From overrides to a checked study. Nothing is written, and no built-in network is generated."""

import time
import uuid
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial

from netgames.config.grid import Grid
from netgames.config.hydra_adapter import Composed, Composer, default_values
from netgames.config.interpolation import with_references
from netgames.config.launcher import Launcher, launcher_of
from netgames.config.options import OPTION_KEYS, Options, options_of
from netgames.config.overrides import Override, sweep_advice
from netgames.config.resolution import Resolution, Resolved
from netgames.config.unused import check_known, check_used
from netgames.errors import InputError, ParameterError, check_integer, check_number
from netgames.results.records import Search, Sweep
from netgames.results.store import Store
from netgames.study.checks import check_playable
from netgames.study.point import Point
from netgames.study.study import Step, Study
from netgames.study.values import Config, assign, canonical, flattened, holds, is_under, select
from netgames.tracking import redact

_SEARCH_KEYS = ("key", "low", "high", "tolerance", "budget")
_STEPS = 10_000  # the most that one search may take


@dataclass(frozen=True)
class Plan:
    study: Study
    options: Options
    launcher: Launcher | None
    notes: list[str]  # what the user should hear before it runs


def plan(
    overrides: list[Override],
    composer: Composer,
    spell: Callable[[list[str]], str],
    *,
    multirun: bool,
    writes: bool = True,
) -> Plan:
    """Raises InputError if anything is wrong with any point. `spell` gives the command's text from its settings."""
    # The tracking URI is left out whole: it does not bear on the numbers, and may hold a password.
    command = redact(spell([override.word for override in overrides if override.key != "tracking.uri"]))
    grid = Grid(overrides, multirun, composer)
    check_known(grid, composer)
    if fixed := [key for key in grid.swept if is_under(key, OPTION_KEYS)]:
        raise InputError(f"{grid.overrides[fixed[0]].word} is a setting of the whole command; give it one value")
    try:
        return _Planner(grid, composer, writes).plan(command)
    except ParameterError as error:
        if advice := sweep_advice(error.key, error.value):
            raise ParameterError(error.key, error.value, f"is not one value; {advice}") from None
        raise


class _Planner:
    def __init__(self, grid: Grid, composer: Composer, writes: bool) -> None:
        self._grid, self._composer = grid, composer
        self._resolution = Resolution(composer.options_folder, grid.swept)
        self._first = next(iter(grid))
        self._config = self._resolution.resolve(self._first.values, self._first.hydra)
        self._options = options_of(self._config, writes)
        self._store = Store(self._options.output_dir) if self._options.output_dir else None
        own = {key for key, _ in flattened(default_values()) if is_under(key, OPTION_KEYS) and key != "animate"}
        self._used = with_references(own, self._first.values) | grid.followed
        self._reasons: dict[str, str] = {}

    def plan(self, command: str) -> Plan:
        options, launcher = self._options, self._launcher()
        steps: list[Step] = []
        if search := self._search():
            points, steps = self._first_steps(search)
            search = replace(search, paths=[[key] for key in points])
        else:
            points = {point.key: point for point in [self._resolved(composed).point for composed in self._grid]}
        check_used(self._grid, self._used, self._reasons, self._composer)

        axes = _axes(self._grid, list(points.values()))
        sweep = Sweep(
            points={key: point.params for key, point in points.items()},
            axes=[search.key, *axes] if search else axes,
            command=command,
            search=search,
            time=time.time(),
            **{name: getattr(options, name) for name in ("experiment", "run_name", "note", "tags", "plots")},
        )
        study = Study(sweep, points, self._store, options.threads, options.force, steps)
        return Plan(study, options, launcher, study.preflight(runs_here=not launcher or launcher.kind != "slurm"))

    def _resolved(self, composed: Composed) -> Resolved:
        resolved = self._resolution.point(composed)
        self._used |= resolved.used
        self._reasons |= resolved.reasons
        for key, value in flattened({name: self._config.get(name) for name in OPTION_KEYS}):
            if key.partition(".")[0] not in ("theory", "animate") and value != _at(resolved.config, key):
                raise InputError(f"{key} is a setting of the whole command, and follows an axis; give it one value")
        return replace(resolved, point=resolved.point.keyed_for(self._store))

    def _launcher(self) -> Launcher | None:
        name = f"{time.strftime('%Y-%m-%d_%H-%M-%S')}_{uuid.uuid4().hex[:6]}"
        folder = self._options.output_dir and self._options.output_dir / "hydra" / name
        followed = with_references({"hydra.launcher"}, self._first.values | {"hydra": self._first.hydra})
        self._used |= followed - {"hydra.launcher"}
        for key in self._grid.swept:
            if any(is_under(name, (key, f"hydra.runtime.choices.{key}")) for name in followed):
                raise InputError(f"hydra.launcher follows {key}, which is swept, and all jobs share their settings")
        is_typed = "hydra.launcher.timeout_min" in self._grid.typed
        return launcher_of(self._first, self._resolution.resolve, folder, is_typed, self._composer.user_folders)

    def _search(self) -> Search | None:
        if not (given := self._config.get("search")) or "key" not in given:
            return None
        self._used |= with_references({f"search.{name}" for name in _SEARCH_KEYS}, self._first.values)
        key, low = str(given["key"]), check_number("search.low", given.get("low"))
        batch = check_integer("realizations", self._config["realizations"], at_least=1)
        if key in ("seed", "realizations") or is_under(key, OPTION_KEYS) or self._composer.is_group(key):
            raise ParameterError("search.key", key, "cannot be searched; name a number of the model, such as alpha")
        if (typed := self._grid.overrides.get(key)) and (typed.is_sweep or not typed.adds):
            raise InputError(f"{typed.word} is what the search varies; set search.low and search.high, or search.key")
        return Search(
            key=key,
            low=low,
            high=check_number("search.high", given.get("high"), above=low),
            tolerance=check_number("search.tolerance", given.get("tolerance"), above=0),
            budget=check_integer("search.budget", given.get("budget"), at_least=2 * batch, at_most=_STEPS * batch),
            paths=[],
        )

    def _first_steps(self, search: Search) -> tuple[dict[str, Point], list[Step]]:
        points, steps = {}, []
        for composed in self._grid:
            step: Step = partial(self._step, composed, search.key)
            first, last = step(search.low, 0), step(search.high, 0)
            if first.key == last.key:
                model = f"{first.game.label} {first.rule.label}"
                raise ParameterError("search.key", search.key, f"has no effect on {model}; name a key that has")
            check_playable(last)
            if first.key not in points:
                points[first.key] = first
                steps.append(step)
        return points, steps

    def _step(self, composed: Composed, key: str, value: float, step: int) -> Point:
        """Each step has a seed of its own, since the search's bounds need independent realizations."""
        values, number = deepcopy(composed.values), canonical(value)
        if not holds(values, key) and key not in with_references(set(values), values):
            raise ParameterError("search.key", key, "is not a key of every point; --help lists them")
        assign(values, key, number)
        seed = self._resolution.resolve(values, composed.hydra)["seed"]
        values["seed"] = check_integer("seed", seed, at_most=2**47) * _STEPS + step
        point = self._resolved(replace(composed, values=values)).point
        return replace(point, shown=point.shown | {key: number})


def _at(config: Config, key: str) -> object:
    return select(config, key) if holds(config, key) else None


def _axes(grid: Grid, points: list[Point]) -> list[str]:
    def varying(keys: list[str]) -> list[str]:
        return [key for key in dict.fromkeys(keys) if len({point.params.get(key) for point in points}) > 1]

    swept = ["alpha" if key == "alpha_over_alpha_c" else key for key in grid.swept]
    # If what was swept is no param, such as a user's own group, the params that it changed stand in.
    return varying(swept) or varying(list(points[0].params))
