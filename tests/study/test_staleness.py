"""A result follows what the user's code, files and numbers really are."""

import sys
from pathlib import Path

import numpy as np
import pytest

import netgames as ng
from netgames.study import comparison
from netgames.study.imports import imports_undone
from tests.e2e.commands import point_of, write_files

pytestmark = [pytest.mark.usefixtures("undrawn"), pytest.mark.slow]
KEYS = {"topology.n": 30, "realizations": 1, "theory.ame": False}
STORED = KEYS | {"config_dir": "mine", "output_dir": "outputs"}
PAYOFF = "\n  def payoff(self, x, s, k): return x * self.helper.GAIN\n"
BY_FILE = """import importlib.util as util
spec = util.spec_from_file_location('any', 'lib/helper.py')
class Game:
  helper = util.module_from_spec(spec)
  spec.loader.exec_module(helper)"""
HELPERS = {
    "sys.path": ("lib", "import sys\nsys.path.insert(0, 'lib')\nclass Game:\n  import helper", ""),
    "import_module": ("mine", "import importlib\nclass Game:\n  helper = importlib.import_module('helper')", ""),
    "by file": ("lib", BY_FILE, ""),
    "late": ("mine", "class Game:\n  helper = property(lambda _: __import__('helper'))", ""),
    "in a list": ("mine", "class Game:\n  def __init__(self, p): self.helper = p[0]", "p: [{_target_: helper.Part}]"),
    "get_class": (
        "mine",
        "class Game:\n  def __init__(self, p): self.helper = p",
        "p: {_target_: hydra.utils.get_class, path: helper.Part}",
    ),
}


def write_game(source, arguments=""):
    write_files({"mine/own.py": source, "mine/game/own.yaml": f"_target_: own.Game\n{arguments}"})


def rho_of(keys, **more):
    return ng.sweep(keys, **more).table["rho_inf"].tolist()


@pytest.mark.parametrize("way", HELPERS)
def test_an_edited_helper_is_played_however_it_is_loaded(way):
    folder, source, arguments = HELPERS[way]
    write_game(source + PAYOFF, arguments)
    for gain, rho in (("1", 1), ("-1", 0)):
        write_files({f"{folder}/helper.py": f"GAIN = {gain}\nclass Part: GAIN = GAIN"})
        assert rho_of(STORED, game="own") == [rho]


def test_a_helper_that_the_caller_or_another_part_has_loaded_is_watched_and_shared():
    write_game(HELPERS["import_module"][1] + PAYOFF)
    measure = "import importlib\nhelper = importlib.import_module('helper')\ndef gain(*_): return helper"
    write_files({"mine/helper.py": "GAIN = 1", "mine/measure.py": measure})
    with imports_undone():
        sys.path.append(str(Path("mine").absolute()))
        __import__("helper").GAIN = -1
        point = point_of("--config-dir mine game=own +measures.m=measure.gain")
    assert "helper" in point.game.sources and "helper" in point.measures["m"].sources
    assert point.measures["m"].make() is point.game.made.helper and point.game.made.helper.GAIN == 1


def test_the_current_row_is_the_one_last_asked_for():
    for gain in (1, -1, 1):
        write_game(f"class Game:\n  def payoff(self, x, s, k): return x * {gain}")
        rho = rho_of(STORED, game="own")
        table = ng.load_results("outputs")
        assert table[table["current"]]["rho_inf"].tolist() == rho
    assert len(table) == 2


def test_force_builds_the_networks_again():
    source = "import netgames, pathlib\ndef make(seed): return netgames.lattice(int(pathlib.Path('n').read_text()))"
    write_files({"mine/own.py": source, "mine/topology/own.yaml": "_target_: own.make"})
    keys = {key: value for key, value in STORED.items() if key != "topology.n"} | {"topology": "own"}
    for n, more in ((16, {}), (25, {"force": True}), (25, {"alpha": 0.2})):
        write_files({"n": str(n)})
        assert ng.sweep(keys | more).points[0].metrics["network/nodes"] == n


def test_a_network_follows_a_helper_that_its_function_imports_late():
    source = "import netgames\ndef make(seed): return netgames.lattice(__import__('size').N)"
    write_files({"mine/own.py": source, "mine/topology/own.yaml": "_target_: own.make"})
    keys = {key: value for key, value in STORED.items() if key != "topology.n"} | {"topology": "own"}
    for n in (16, 100):
        write_files({"mine/size.py": f"N = {n}"})
        assert ng.sweep(keys).points[0].metrics["network/nodes"] == n


def test_theorys_transition_is_kept_unless_it_is_damaged_or_forced(monkeypatch):
    answers = iter([0.125, 0.25, 0.375])
    monkeypatch.setattr(comparison, "critical_value", lambda *_, **__: next(answers))

    def predicted(**more):
        keys = KEYS | {"theory.ame": True, "topology": "regular", "topology.m": 4, "output_dir": "outputs"}
        return ng.sweep(keys, alpha=[0.1, 0.2], **more).metrics["theory/ame_alpha_t"]

    assert [predicted(), predicted(), predicted(force=True)] == [0.125, 0.125, 0.25]
    (cached,) = Path("outputs/cache/theory").iterdir()
    cached.write_text(cached.read_text().replace("0.25", "0.2"))
    assert predicted() == 0.375


def test_an_argument_keeps_its_digits_and_its_type():
    write_game("class Game:\n  def __init__(self, v): self.v = v\n  def payoff(self, x, s, k): return x", "v: 0")
    with imports_undone():
        words = ["${calc:2/3}", "0.66666666666667", "0.15000000000000002", "1", "1.0", "[1]", "[1.0]"]
        points = [point_of(f"--config-dir mine game=own 'game.v={word}'") for word in words]
    assert repr([point.game.made.v for point in points]) == repr([2 / 3, 0.66666666666667, 0.15, 1, 1.0, [1], [1.0]])
    assert len({point.key for point in points}) == len(words)


def test_the_players_values_reach_every_argument_that_follows_the_key():
    source = "class Game:\n  def __init__(self, a, b): self.a, self.b = a, b\n"
    source += "  def payoff(self, x, s, k): return x * (self.a - self.b)"
    keys = STORED | {"game": "own", "players": "normal", "players.key": "c", "rho0": 0}
    write_game(source, "a: ${c}\nb: ${c}")
    assert rho_of(keys) == [0]
    write_game(source, "a: ${c}\nb: ${calc:2*${c}}")
    with pytest.raises(ng.InputError, match=r"players\.key=c is followed by game\.b"):
        ng.sweep(keys)


def linear(slope):
    return lambda s: slope * s


class Benefit:
    def __init__(self, c):
        self.c, self.benefit, self.cost = c, linear(0), lambda: self.c

    def payoff(self, x, s, k):
        return x * (self.benefit(s) - self.cost())


@pytest.mark.parametrize("function", [linear(9), lambda s: 9 * s])
def test_a_function_that_was_set_on_an_object_is_never_dropped(function):
    game = Benefit(0.5)
    assert rho_of(KEYS | {"game.c": [-1, 1]}, game=game) == [1, 0]
    game.benefit = function
    assert rho_of(KEYS, game=game) == [1]
    with pytest.raises(ng.InputError, match="c cannot be changed"):
        ng.sweep(KEYS | {"game.c": np.array([0.4, 0.6])}, game=game)
