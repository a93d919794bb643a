"""From one point's config to a checked Point, and the keys that it makes use of."""

import re
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from omegaconf import MissingMandatoryValue, OmegaConf

from netgames.engine.settings import Settings
from netgames.errors import InputError, ParameterError, check_flag, check_integer, check_number
from netgames.model.games import BestShot, Coordination
from netgames.model.rules import is_noisy
from netgames.study.components import Component
from netgames.study.composition import CONFIG_ERRORS, GROUPS, config_error
from netgames.study.point import MAX_PICTURE_PLAYERS, Point
from netgames.study.start import start_of
from netgames.study.topology import Topology, nominal_degree, topology_of
from netgames.study.values import Config, denoised, flattened, holds, select

MAX_REALIZATIONS = 1_000_000
_REFERENCE = re.compile(r"\$\{([\w.]+)\}")


def resolved(raw: Config) -> Config:
    try:
        return denoised(OmegaConf.to_container(OmegaConf.create(raw), resolve=True, throw_on_missing=True))
    except MissingMandatoryValue as error:
        raise InputError(f"{error.full_key} has no value; add {error.full_key}=…") from error
    except CONFIG_ERRORS as error:
        raise config_error(error) from error


def resolve_point(raw: Config, choices: dict[str, str], config_dir: Path | None) -> tuple[Point, set[str]]:
    if missing := [group for group in GROUPS if not isinstance(raw.get(group), dict) or not choices.get(group)]:
        raise InputError(f"the config chooses no {missing[0]}; add it to the defaults list")
    config = resolved(raw)
    topology = _topology(config["topology"])
    start = start_of(config["start"], config["rho0"])
    derives_alpha = config["alpha_over_alpha_c"] is not None and "alpha" in _references(raw["game"])
    if derives_alpha:
        raw = raw | {"alpha": _alpha(config, topology)}
        config = resolved(raw)

    epsilon = config["dynamics"].pop("epsilon", 0)
    folders = (config_dir, config_dir.parent, Path.cwd()) if config_dir else (Path.cwd(),)
    game, rule = (Component(f"{group}={choices[group]}", config[group], folders) for group in ("game", "dynamics"))
    game_object, rule_object = _build("game", game, raw), _build("dynamics", rule, raw)
    if start.kind == "bayes_nash" and type(game_object) not in (BestShot, Coordination):
        raise ParameterError("start", choices["start"], f"has no τ for {game.label}; use best_shot or coordination")
    settings = _settings(config, epsilon)
    noisy = is_noisy(rule_object, settings.epsilon)
    realizations = check_integer("realizations", config["realizations"], at_least=1, at_most=MAX_REALIZATIONS)
    seed = check_integer("seed", config["seed"])

    values = _arguments("game", game, raw) | _arguments("dynamics", rule, raw)
    values |= {f"topology.{name}": value for name, value in topology.values.items()}
    values |= {f"start.{name}": value for name, value in start.values.items()}
    values |= {} if start.file else {"rho0": start.rho0}
    values |= {"realizations": realizations, "seed": seed, **asdict(settings)}
    values["dynamics.epsilon"] = values.pop("epsilon")
    used = set(values) - ({"kicks"} if noisy and settings.kicks else set())
    if noisy:
        del values["kicks"]
    if derives_alpha:
        used = used - {"alpha"} | {"c", "rho0"}
    if derives_alpha or config["alpha_over_alpha_c"] is None:
        used.add("alpha_over_alpha_c")
    wants_animation = check_flag("animate", config["animate"])
    animate = wants_animation and topology.n <= MAX_PICTURE_PLAYERS
    if animate == wants_animation:
        used.add("animate")

    ame = config["theory"]["ame"]
    point = Point(
        choices={group: choices[group] for group in GROUPS},
        values=values,
        game=game,
        rule=rule,
        sources=game.sources() | rule.sources(),
        topology=topology,
        start=start,
        settings=replace(settings, kicks=0) if noisy else settings,
        realizations=realizations,
        seed=seed,
        ame=None if ame is None else check_flag("theory.ame", ame),
        animate=animate,
        config_dir=config_dir,
    )
    return point, with_references(used, raw)


def with_references(keys: set[str], raw: Config) -> set[str]:
    """`keys`, and whatever their values refer to."""
    found, queue = set(keys), list(keys)
    while queue:
        key = queue.pop()
        new = _references(select(raw, key)) - found if holds(raw, key) else set()
        found |= new
        queue += new
    return found


def _topology(values: Config) -> Topology:
    try:
        return topology_of(values)
    except ParameterError as error:
        raise error.renamed(f"topology.{error.key}") from error


def _settings(config: Config, epsilon: Any) -> Settings:
    shared = {key: config[key] for key in ("q", "max_rounds", "min_rounds", "detect_plateau", "kicks")}
    try:
        return Settings(epsilon=epsilon, **shared)
    except ParameterError as error:
        raise error.renamed("dynamics.epsilon" if error.key == "epsilon" else error.key) from error


def _alpha(config: Config, topology: Topology) -> float:
    ratio = check_number("alpha_over_alpha_c", config["alpha_over_alpha_c"], at_least=0)
    m = nominal_degree(topology)
    if m is None or config["rho0"] == 0:
        raise ParameterError("alpha_over_alpha_c", ratio, "needs a nominal mean degree and rho0 > 0; set alpha instead")
    return ratio * check_number("c", config["c"], above=0) / (m * config["rho0"])


def _build(group: str, component: Component, raw: Config) -> Any:
    try:
        return component.build()
    except ParameterError as error:
        raise error.renamed(_alias(raw[group].get(error.key)) or f"{group}.{error.key}") from error


def _arguments(group: str, component: Component, raw: Config) -> Config:
    """An argument written as `${alpha}` goes by the name alpha, and any other by its dotted key."""
    values = {}
    for name, value in flattened(component.spec):
        if name.rpartition(".")[2].startswith("_"):
            continue
        written = select(raw[group], name) if holds(raw[group], name) else None
        values[_alias(written) or f"{group}.{name}"] = value
    return values


def _alias(written: object) -> str | None:
    match = isinstance(written, str) and _REFERENCE.fullmatch(written)
    return match[1] if match and match[1] in ("alpha", "c") else None


def _references(written: object) -> set[str]:
    return set(_REFERENCE.findall(str(written)))
