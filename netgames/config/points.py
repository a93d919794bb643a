"""Stage 4: from one point's config to a checked Point."""

import re
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from netgames.config.grid import Grid
from netgames.config.hydra_adapter import Composed, default_values
from netgames.config.interpolation import Resolver, with_references
from netgames.config.keys import GROUPS, LISTS
from netgames.config.objects import Given
from netgames.config.options import check_same_options
from netgames.config.saved_config import point_config
from netgames.config.saved_inputs import OPTIONS, entry_of
from netgames.config.targets import Targets
from netgames.engine.settings import Settings, check_model, inapplicable
from netgames.errors import InputError, ParameterError, check_choice, check_flag, check_integer, check_number, renaming
from netgames.model.actions import actions_of
from netgames.networks.network import Network
from netgames.networks.topology import Topology
from netgames.parts import arguments_of, idle_options
from netgames.results.outcomes import SURVIVAL_SHARE
from netgames.results.store import Store
from netgames.study.players import Players
from netgames.study.point import MinorityRule, Part, Point
from netgames.study.starts import FromArray, Start
from netgames.study.topologies import FromFunction, FromGraph
from netgames.study.values import Config, canonical, flattened, holds, is_under, nearest, rounded, select

MAX_REALIZATIONS = 10_000_000


class PointBuilder:
    """Builds the points of one command, whose first has the config `first`. It notes which keys they read."""

    def __init__(self, grid: Grid, resolve: Resolver, first: Config, store: Store | None) -> None:
        self.resolve, self._first, self._store = resolve, first, store
        self.used: set[str] = set()  # the keys that bear on some point
        self.reasons: dict[str, str] = {}  # why some others do not
        self._axes = grid.swept  # these are params even while they are at an idle default
        self._grid, self._output_dir, config_dir = grid, store.root if store else None, grid.composer.options_folder
        self._own_options = [entry_of(OPTIONS, config_dir, self._output_dir)] if config_dir else []
        self.inputs = {entry["name"]: entry for entry in self._own_options}  # of all points, for the sweep's config
        self._targets = Targets([config_dir, config_dir.parent, Path.cwd()] if config_dir else [Path.cwd()])
        self._topologies: dict[tuple[object, str], Topology] = {}

    def point(self, composed: Composed) -> Point:
        raw, choices = {"players": {"kind": "same"}} | composed.values, {"players": "same"} | composed.choices
        if missing := [group for group in GROUPS if not isinstance(raw.get(group), dict) or not choices.get(group)]:
            raise InputError(f"the config chooses no {missing[0]}; add it to the defaults list")
        hydra = composed.hydra | {"runtime": composed.hydra["runtime"] | {"choices": choices}}
        config, keys = self.resolve(raw, hydra), _Keys({group: choices[group] for group in GROUPS})
        check_same_options(self._first, config)
        files = self._find_files(config)

        topology = self._topology(config["topology"], choices["topology"])
        for key in with_references(set(GROUPS), raw) & {"burn_in", "window"}:
            raise InputError(f"{key} is a key of netgames, and sets a fixed window; give your own key another name")
        if config["alpha_over_alpha_c"] is None:
            keys.also.add("alpha_over_alpha_c")
        elif "alpha" in with_references({"game"}, raw):
            raw = raw | {"alpha": _alpha(config, topology)}
            self._find_files(config := self.resolve(raw, hydra))
            keys.also |= {"c", "rho0", "alpha_over_alpha_c"}
            keys.reasons["alpha"] = "alpha_over_alpha_c sets it"
        else:
            keys.reasons["alpha_over_alpha_c"] = "it applies to a game such as coordination"

        epsilon = config["dynamics"].pop("epsilon", 0)
        game, rule = (self._model(group, config[group], raw[group], keys) for group in ("game", "dynamics"))
        minority = self._minority(config["minority"], raw["minority"], keys)
        models = [game, rule, *([minority.rule] if minority else [])]
        config = rounded(config)  # only the parts' arguments keep every digit
        keys.add("topology", topology, topology.values)
        start = _start(config, game, keys)
        players = _players(config["players"], models, raw, keys)
        topology = players.completed(topology) if players else topology
        realizations = check_integer("realizations", config["realizations"], at_least=1, at_most=MAX_REALIZATIONS)
        keys.values |= {"realizations": realizations, "seed": check_integer("seed", config["seed"])}
        settings = _settings(config | {"epsilon": epsilon}, models, keys)
        level = check_number("survival_level", config["survival_level"], at_least=0, below=1)
        (keys.idle if level == SURVIVAL_SHARE else keys.values)["survival_level"] = level
        measures = self._measures(config["measures"], keys)

        sample_every = _sample_every(config["sample_every"], settings, measures, keys)

        equilibria = check_flag("equilibria", config["equilibria"])
        ame = None if config["theory"]["ame"] is None else check_flag("theory.ame", config["theory"]["ame"])
        animate = check_flag("animate", config["animate"])
        if animate and topology.n > topology.most_drawn:
            animate = False
            keys.reasons["animate"] = f"only networks of up to {topology.most_drawn:,} players are drawn"
        used = with_references((keys.values.keys() | keys.idle.keys() | keys.also) - set(GROUPS), raw)
        shown = {key: keys.idle[key] for key in self._axes if key in keys.idle} | _own_keys(used, config)
        extras = ({} if ame is None else {"theory.ame": ame}) | ({"animate": True} if animate else {})
        extras |= {"equilibria": True} if equilibria else {}
        objects = [key.removesuffix("._target_") for key, value in flattened(config) if isinstance(value, Given)]
        paths = {name: keys.values[key] for key, name in files.items()}
        entries = {name: entry_of(path, Path(path), self._output_dir) for name, path in paths.items()}
        self.inputs |= {name: entry | {"name": name} for name, entry in entries.items()}
        point = Point(
            values=keys.values,
            shown=shown,
            config=point_config(choices, keys.values | extras, [*self._own_options, *entries.values()], objects),
            game=game,
            rule=rule,
            topology=topology,
            start=start,
            players=players,
            measures=measures,
            settings=settings,
            realizations=realizations,
            seed=keys.values["seed"],
            ame=ame,
            animate=animate,
            survival_level=level,
            minority=minority,
            sample_every=sample_every,
            equilibria=equilibria,
        )
        self.used |= (used | {"animate"}) - keys.reasons.keys()
        self.reasons |= keys.reasons
        return point.keyed_for(self._store)

    def _find_files(self, config: Config) -> dict[str, str]:
        """Set each path to where a saved config's file now is. Return the paths as they were written, by key."""
        written = {}
        for group in ("topology", "start", "players"):
            if config[group].get("kind") == "file":
                name = written[key := f"{group}.path"] = str(config[group].get("path"))
                if key not in self._grid.typed and (found := self._grid.composer.inputs.find(key, name)) != name:
                    config[group]["path"] = found
        return written

    def _topology(self, values: Config, option: str) -> Topology:
        """Points share theirs, so that a user's graph is converted once, and a function tried once."""
        target = values.get("_target_")
        if (known := (target, repr((option, values)))) not in self._topologies:
            with renaming(lambda key: f"topology.{key.removeprefix('topology.')}"):
                if target is None:
                    topology = Topology.of(rounded(values))
                elif isinstance(target, Given) and not callable(target.thing):
                    chosen = {
                        key: values[key] for key in ("weights", "direction") if values[key] not in (False, "none")
                    }
                    topology = FromGraph(Network.of(target.thing, **chosen), chosen)
                elif "seed" in values:
                    raise ParameterError("seed", values["seed"], "would be one network for all; remove it")
                else:
                    topology = FromFunction(
                        self._targets.part(f"topology={option}", canonical(values), {}, is_function=True)
                    )
            self._topologies[known] = topology
        return self._topologies[known]

    def _model(self, group: str, spec: Config, raw: Config, keys: "_Keys") -> Part:
        """An argument written as `${alpha}` goes by the name alpha, and any other by its dotted key."""

        def param(name: str) -> str:
            written = select(raw, name) if holds(raw, name) else None
            return written[2:-1] if written in ("${alpha}", "${c}") else f"{group}.{name}"

        arguments = {name: value for name, value in flattened(spec) if not name.rpartition(".")[2].startswith("_")}
        params = {name: param(name) for name in spec if not name.startswith("_")}
        part = self._targets.part(f"{group}={keys.values[group]}", spec, params)
        for name, value in arguments.items():
            # A built-in game would take a list for a value a player.
            if isinstance(value, list) and not part.sources and param(name) not in LISTS:
                raise ParameterError(param(name), value, "is a list; give one value")
        idle = idle_options(part.made) & spec.keys()
        unused = {} if part.sources else getattr(part.made, "inapplicable", {})
        keys.reasons |= {param(name): reason for name, reason in unused.items()}
        for name, value in arguments.items():
            if name not in unused:
                (keys.idle if name in idle else keys.values)[param(name)] = value
        for name in idle | unused.keys():
            del part.spec[name]
        return part

    def _minority(self, spec: Config, raw: Config, keys: "_Keys") -> MinorityRule | None:
        own = {name: spec.pop(name) for name in default_values()["minority"]}
        if keys.values["minority"] == "none":
            keys.idle["minority"] = keys.values.pop("minority")
            keys.reasons |= {f"minority.{name}": "there is no minority, such as minority=br" for name in own}
            return None
        rule = self._model("minority", spec, raw, keys)
        for name in own.keys() & getattr(rule.made, "__dict__", {}).keys():
            raise InputError(f"{rule.label} has a {name} of its own, which minority.{name} would hide; rename it")
        share, epsilon = (
            check_number(f"minority.{name}", own[name], at_least=0, at_most=1) for name in ("share", "epsilon")
        )
        keys.values |= {f"minority.{name}": value for name, value in own.items()}
        return MinorityRule(rule, share, check_choice("minority.choose", own["choose"], ("random", "hubs")), epsilon)

    def _measures(self, given: Any, keys: "_Keys") -> dict[str, Part]:
        if not isinstance(given, dict):
            raise ParameterError("measures", given, "names no measure; write +measures.NAME=module.function")
        measures = {}
        for name, target in flattened(given):
            key = f"measures.{name}"
            if target is None:
                keys.also.add(key)
                continue
            if not re.fullmatch(r"[A-Za-z0-9_-]{1,100}", name) or name.removesuffix("_sem") in given.keys() - {name}:
                raise ParameterError(key, target, "needs another name, of letters, digits and _, not ending in _sem")
            if not (isinstance(target, str) or (isinstance(target, Given) and callable(target.thing))):
                raise ParameterError(key, target, "is not a function; give one of (network, state)")
            measures[name] = self._targets.part(f"{key}={target}", {"_target_": target}, {}, is_function=True)
            keys.values[key] = str(target)
        return measures


class _Keys:
    """What the keys of a config mean to one point."""

    def __init__(self, choices: Config) -> None:
        self.values = choices  # its params
        self.idle: Config = {}  # those that apply, but are left out while at their defaults
        self.also: set[str] = set()  # those that set a param
        self.reasons: dict[str, str] = {}

    def add(self, group: str, part: object, values: Config) -> None:
        self.values |= {f"{group}.{name}": value for name, value in values.items()}
        self.idle |= {f"{group}.{name}": getattr(part, name) for name in idle_options(part)}


def _start(config: Config, game: Part, keys: _Keys) -> Start:
    with renaming(lambda key: f"game.{key}"):
        actions = actions_of(game.made)
    with renaming(lambda key: key if key == "rho0" else f"start.{key}"):
        if isinstance(given := config["start"].get("_target_"), Given):
            start: Start = FromArray.given(given.thing, config["start"]["frozen"], actions)
        else:
            start = Start.of(config["start"] | {"rho0": config["rho0"], "game_actions": actions})
    keys.add("start", start, {name: value for name, value in start.values.items() if name != "rho0"})
    if "rho0" in start.values:
        keys.values["rho0"] = start.rho0
    elif "rho0" not in keys.also:
        keys.reasons["rho0"] = "it is for two actions, and a start that has no file, count or shares of its own"
    return start


def _players(values: Config, models: list[Part], raw: Config, keys: _Keys) -> Players | None:
    if values.get("kind") == "same":
        keys.idle["players"] = keys.values.pop("players")
        return None
    with renaming(lambda key: f"players.{key}"):
        players = Players.of(values)
    numbers = [key for part in models for key in part.names if type(keys.values.get(key)) in (int, float)]
    if players.key not in numbers:
        guess = nearest(str(players.key), numbers)
        advice = f"did you mean {guess}?" if guess else f"choose from {', '.join(numbers) or 'those of another game'}"
        raise ParameterError(
            "players.key", players.key, f"is not a number that {models[0].label} or its rule has; {advice}"
        )
    params = {f"{part.label.partition('=')[0]}.{name}": param for part in models for name, param in part.params.items()}
    for key, _ in flattened({group: raw[group] for group in ("game", "dynamics", "minority")}):
        if players.key in with_references({key}, raw) and params.get(key) != players.key:
            problem = f"is followed by {key}, which would be the same for all players; work it out inside your game"
            raise ParameterError("players.key", players.key, problem)
    keys.add("players", players, players.values)
    if not players.uses_mean:
        keys.reasons[players.key] = "players.path gives each player's value"
        del keys.values[players.key]
    return players


def _settings(config: Config, models: list[Part], keys: _Keys) -> Settings:
    def key_of(name: str) -> str:
        return "dynamics.epsilon" if name == "epsilon" else name

    game, rule, *minority = models
    if hasattr(rule.made, "epsilon"):
        raise InputError(f"{rule.label} has an epsilon of its own, which dynamics.epsilon would hide; rename it")
    with renaming(key_of):
        asked = Settings(**{entry.name: config[entry.name] for entry in fields(Settings)})
        ignored = inapplicable(asked, rule.made)
        settings = replace(asked, **{name: getattr(Settings(), name) for name in ignored})
        check_model(game.made, rule.made, settings, *(part.made for part in minority))
    keys.values |= {key_of(name): value for name, value in arguments_of(settings).items() if name not in ignored}
    keys.idle |= {name: getattr(settings, name) for name in idle_options(settings) if name not in ignored}
    keys.reasons |= {name: f"it {reason.partition(';')[0]}" for name, reason in ignored.items() if config[name]}
    keys.also |= ignored.keys()
    return settings


def _sample_every(given: Any, settings: Settings, measures: dict[str, Part], keys: _Keys) -> int | None:
    if given is None:
        keys.idle["sample_every"] = None
        return None
    if settings.window is None or not measures:
        raise ParameterError("sample_every", given, "averages your measures over a window; add a measure and window")
    every = keys.values["sample_every"] = check_integer("sample_every", given, at_least=1, at_most=settings.window)
    return every


def _alpha(config: Config, topology: Topology) -> float:
    ratio = check_number("alpha_over_alpha_c", config["alpha_over_alpha_c"], at_least=0)
    rho0 = check_number("rho0", config["rho0"], at_least=0, at_most=1)
    if not topology.nominal_degree or not rho0:
        raise ParameterError("alpha_over_alpha_c", ratio, "needs a nominal mean degree and rho0 > 0; set alpha instead")
    return ratio * check_number("c", config["c"], above=0) / (topology.nominal_degree * rho0)


def _own_keys(used: set[str], config: Config) -> Config:
    """Keys that netgames does not have, and that the point's values refer to."""
    own = [key for key in sorted(used) if not is_under(key, (*default_values(), *GROUPS, "hydra"))]
    return {key: select(config, key) for key in own if holds(config, key) and not isinstance(select(config, key), dict)}
