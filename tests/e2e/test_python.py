"""`ng.sweep`: the command's study, from Python."""

import importlib
import itertools
import random
import signal
import subprocess
import sys
import threading
import traceback
import uuid
from dataclasses import dataclass
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netgames as ng
from tests.e2e.commands import ROOT, SMALL, assert_same_numbers, outcome_of, status_of, stored, write_files

pytestmark = [pytest.mark.usefixtures("undrawn"), pytest.mark.slow]
KEYS = {"topology.n": 300, "realizations": 3, "theory.ame": False}
NO_THEORY = {"theory.ame": False}
SOURCE = """
from dataclasses import dataclass

COST = 1

@dataclass(frozen=True)
class Bonus:
    bonus: float

    def payoff(self, x, s, k):
        return x * (self.bonus * s - COST)

def cooperators(network, state):
    return state.sum()
"""


@dataclass(frozen=True)
class Linear:
    slope: float
    cost: float = 0.5

    def payoff(self, x, s, k):
        return (self.slope * s - self.cost) * x


def own_module(source=SOURCE):
    name = f"own_{uuid.uuid4().hex}"
    write_files({f"{name}.py": source})
    sys.path.append(str(Path.cwd()))
    importlib.invalidate_caches()
    return importlib.import_module(name)


def stamps():
    return {result.stamp for result in stored().values()}


def test_it_and_the_command_give_the_same_numbers_and_reuse_each_other():
    result = ng.sweep(KEYS, dynamics="pi", topology="sf", alpha=[0.1, 0.2], output_dir=Path("outputs"))
    line = f"{SMALL} dynamics=pi topology=sf -m alpha=0.1,0.2"
    assert_same_numbers(outcome_of(f"{line} output_dir=other").results, stored())
    assert list(result.table["rho_inf"]) == [stored()[key].metrics["rho_inf"] for key in result.table["key"]]
    assert outcome_of(f"{line},0.3").reused == 2
    before = stamps()
    again = ng.sweep(KEYS, dynamics="pi", topology="sf", alpha=np.linspace(0.1, 0.3, 3), output_dir="outputs")
    assert stamps() == before
    pd.testing.assert_frame_equal(ng.load_sweep("outputs").table, again.table)


def test_without_a_folder_it_writes_nothing_and_loads_no_mlflow():
    code = "import sys, netgames as ng; ng.sweep({'topology.n': 99, 'theory.ame': False}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", f"import sys; sys.path.insert(0, {str(ROOT)!r}); {code}"])
    assert b"mlflow" not in loaded.split() and not list(Path().iterdir())


def test_a_built_in_object_is_the_built_in_option():
    by_name = ng.sweep(KEYS, dynamics="fermi", c=0.4, alpha=[0.1, 0.2])
    by_object = ng.sweep(KEYS, game=ng.Coordination(c=0.4), dynamics=ng.Fermi(), alpha=[0.1, 0.2])
    pd.testing.assert_frame_equal(by_name.table, by_object.table)


def test_an_objects_argument_is_an_axis():
    own = ng.sweep(KEYS | {"game.slope": np.array([0.1, 0.14], np.float32)}, game=Linear(slope=9))
    assert list(own.table["game.slope"]) == [0.1, 0.14]
    assert list(own.table["rho_inf"]) == list(ng.sweep(KEYS, alpha=[0.1, 0.14]).table["rho_inf"])
    listed = ng.sweep(KEYS, game=[Linear(0.1), Linear(0.14)])
    assert list(listed.table["rho_inf"]) == list(own.table["rho_inf"])


def test_an_object_that_changes_its_arguments_is_played_but_not_rebuilt():
    class Doubling(Linear):
        def __init__(self, slope):
            super().__init__(2 * slope)

    assert ng.sweep(KEYS, game=Doubling(0.07)).table["rho_inf"][0] == ng.sweep(KEYS, alpha=0.14).table["rho_inf"][0]
    with pytest.raises(ng.InputError, match="slope cannot be changed"):
        ng.sweep(KEYS | {"game.slope": [0.1, 0.2]}, game=Doubling(0.07))


class Hiding:
    def __init__(self, slope, cost=0.5):
        self.slope, self.payoff = slope, lambda x, s, k: x * (slope * s - cost)


@dataclass(slots=True)
class Percent:
    slope: float

    def __post_init__(self):
        self.slope /= 100

    def payoff(self, x, s, k):
        return x * (self.slope * s - 0.5)


@pytest.mark.parametrize("game", [Hiding(0.1, cost=5), Percent(10)])
def test_an_argument_is_not_swept_at_the_cost_of_another(game):
    with pytest.raises(ng.InputError, match="slope cannot be changed"):
        ng.sweep(KEYS | {"game.slope": [0.3, 0.2]}, game=game)


def test_a_target_is_played_as_its_files_stand_and_the_callers_modules_stay():
    helper = own_module("SIGN = 1")
    game = f"from {helper.__name__} import SIGN\nclass Game:\n  def payoff(self, x, s, k): return SIGN * SCALE * x\n"
    for folder, scale in (("a", 1), ("b", -1)):
        for name in ("first_game", "second_game"):
            yaml = {f"{folder}/game/{name}.yaml": f"_target_: {name}.Game"}
            write_files({f"{folder}/{name}.py": f"{game}SCALE = {scale}"} | yaml)

    def ends(folder):
        return list(ng.sweep(KEYS, game=["first_game", "second_game"], config_dir=folder).table["rho_inf"])

    helper.SIGN, path = -1, list(sys.path)
    assert (ends("a"), ends("b")) == ([1, 1], [0, 0])
    Path(helper.__file__).write_text("SIGN = -1")
    assert ends("a") == [0, 0]
    assert sys.modules[helper.__name__] is helper and sys.path == path and "first_game" not in sys.modules


def test_a_built_in_object_takes_nothing_from_a_users_option():
    write_files({"mine/dynamics/noisy_pi.yaml": "_target_: netgames.ProportionalImitation\nepsilon: 0.2"})
    (point,) = ng.sweep(KEYS, dynamics=ng.ProportionalImitation(), config_dir="mine").points
    assert (point.params["dynamics"], point.params["dynamics.epsilon"]) == ("pi", 0)


def test_a_linked_key_passes_over_other_options():
    linked = {"game.T": [1.1, 1.2], "game.S": "${calc:1-${game.T}}"}
    table = ng.sweep(KEYS | linked, game=["matrix", "best_shot"]).table
    assert list(table["game.S"].fillna(9)) == [-0.1, 9, -0.2]


def test_an_object_is_reused_only_while_what_it_does_is_the_same():
    module = own_module()

    def count_after_sweeping():
        ng.sweep(KEYS, game=module.Bonus(0.3), measures={"count": module.cooperators}, output_dir="outputs")
        return len(stored())

    assert [count_after_sweeping(), count_after_sweeping()] == [1, 1]
    module.COST = 2
    assert count_after_sweeping() == 2
    Path(module.__file__).write_text(SOURCE.replace("state.sum()", "2 * state.sum()"))
    assert count_after_sweeping() == 2  # the edit is not loaded yet
    importlib.reload(module)
    assert count_after_sweeping() == 3


def test_a_class_without_a_source_file_is_never_reused(capsys):
    cell = {"__name__": "builtins"}
    exec("class Cell:\n  def payoff(self, x, s, k): return x * (0.2 * s - 1)", cell)
    for _ in range(2):
        ng.sweep(KEYS, game=cell["Cell"](), output_dir="outputs")
    assert len(stored()) == 2 and "never reused" in capsys.readouterr().err


def test_every_kind_of_graph_is_one_network():
    graph = nx.gnm_random_graph(40, 100, seed=1)
    forms = [graph, igraph.Graph.from_networkx(graph), ng.Network.from_networkx(graph), nx.to_scipy_sparse_array(graph)]
    points = [ng.sweep(NO_THEORY, game="best_shot", topology=form).points[0] for form in forms]
    assert {point.metrics["network/edges"] for point in points} == {100}
    assert len({point.metrics["rho_inf"] for point in points}) == 1
    assert list(points[0].players["degree"]) == [degree for _, degree in graph.degree]


def test_a_function_gives_each_realization_its_own_network():
    def sparse(n, seed, p=0.1):
        return nx.gnp_random_graph(n, p, seed=np.random.RandomState(seed))

    result = ng.sweep(NO_THEORY | {"topology.n": [3e1, 6e1]}, game="best_shot", topology=sparse, realizations=7)
    assert list(result.table["network/nodes"]) == [30, 60] and set(result.table["topology.p"]) == {0.1}
    assert any(edges % 1 for edges in result.table["network/edges"])
    with pytest.raises(ng.InputError, match=r"topology\.n has no value"):
        ng.sweep(topology=sparse)
    with pytest.raises(ng.InputError, match="another network each time"):
        ng.sweep(topology=lambda seed: nx.gnp_random_graph(30, 0.5, seed=random.SystemRandom()))


def test_a_network_and_a_measure_from_the_config():
    module = own_module().__name__
    write_files({"mine/topology/ring.yaml": "_target_: networkx.watts_strogatz_graph\nn: 50\nk: 4\np: 0.1"})
    line = f"--config-dir mine game=best_shot topology=ring +measures.count={module}.cooperators theory.ame=false"
    line += " realizations=3"
    first = outcome_of(f"{line} -m topology.n=50,60")
    for result in first.results.values():
        n = result.params["topology.n"]
        assert result.metrics["measure/count"] == pytest.approx(n * result.metrics["rho_inf"])
        assert result.metrics["measure/count_sem"] == pytest.approx(n * result.metrics["rho_inf_sem"])
        write_files({"saved/config.yaml": result.config})
        assert outcome_of("--config-path saved --config-dir mine").results.keys() == {result.key}
    assert outcome_of(line).reused == 1


def test_a_measure_may_not_apply_to_every_realization():
    def share_if_even(network, state):
        return state.mean() if state.sum() % 2 == 0 else np.nan

    (point,) = ng.sweep(KEYS | {"realizations": 12}, game="best_shot", measures={"even": share_if_even}).points
    column = point.realizations["measure/even"]
    assert 0 < column.count() < 12 and point.metrics["measure/even"] == pytest.approx(column.mean())
    with pytest.raises(ng.InputError, match=r"returned shape \(300,\)"):
        ng.sweep(KEYS, measures={"all": lambda network, state: state})


@pytest.mark.parametrize(
    ("keys", "line"),
    [
        ({"alhpa": 0.1}, "alhpa=0.1"),
        ({"alpha": [0.1, -1]}, "-m alpha=0.1,-1"),
        ({"game": "best_shot", "alpha": 0.1}, "game=best_shot alpha=0.1"),
        ({"topology": "erdos"}, "topology=erdos"),
    ],
)
def test_bad_input_has_the_commands_message(keys, line, capsys):
    with pytest.raises(ng.InputError) as caught:
        ng.sweep(keys)
    assert status_of(line) == 2 and capsys.readouterr().err == f"error: {caught.value}\n"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"game": Linear}, "is a class"),
        ({"alpha": []}, "has no values"),
        ({"alpha": object()}, "alpha is a object"),
        ({"topology": object()}, "object"),
        ({"tracking.note": "hello"}, "add output_dir"),
        ({"hydra/launcher": "joblib"}, "add output_dir"),
        ({"game": lambda x, s, k: x}, "an object with the method payoff"),
        ({"measures": len}, "write measures="),
        ({"sweep": "st_plane", "game": Linear(1)}, "sweep=st_plane varies game.T, which would be used by no point"),
        ({"tracking.uri": ["http://me:secret@a", "b"], "output_dir": "outputs"}, r"me:\*\*\*@"),
        ({"measures": {"a b": len}}, "needs another name"),
    ],
)
def test_what_python_alone_can_get_wrong(keys, message):
    with pytest.raises(ng.InputError, match=message):
        ng.sweep(keys)


def test_a_users_failure_comes_with_its_traceback(capsys):
    module = own_module(SOURCE.replace("state.sum()", "1 // (network.n - 301)"))
    with pytest.raises(ng.InputError) as caught:
        ng.sweep(KEYS | {"topology.n": 301}, measures={"m": module.cooperators})
    assert "1 // (network.n - 301)" in "".join(traceback.format_exception(caught.value))
    with pytest.warns(RuntimeWarning, match="in cooperators"):
        partly = ng.sweep(KEYS | {"topology.n": [300, 301]}, measures={"m": module.cooperators})
    assert (len(partly.points), list(partly.failures), partly.ok) == (1, ["topology.n=301"], False)
    assert status_of(f"{SMALL} topology.n=301 +measures.m={module.__name__}.cooperators") == 1
    assert f'{module.__name__}.py", line 14, in cooperators' in capsys.readouterr().err


def test_a_seed_may_be_none_or_a_generator():
    def seeds(seed):
        return [ng.sweep(KEYS, seed=seed).points[0].params["seed"] for _ in range(2)]

    assert len(set(seeds(None))) == 2
    first, second = seeds(np.random.default_rng(1)), seeds(np.random.default_rng(1))
    assert first == second and first[0] != first[1]
    networks = [ng.erdos_renyi(50, seed=seed).digest for seed in (None, None, *map(np.random.default_rng, (1, 1)))]
    assert len(set(networks)) == 3


def test_an_interrupt_stops_its_threads_and_the_next_sweep_works():
    calls = itertools.count()

    def interrupt(network, state):
        if next(calls) == 3:
            signal.raise_signal(signal.SIGINT)
        return 0

    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        ng.sweep(KEYS | {"realizations": 100_000}, measures={"stop": interrupt})
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()
    assert ng.sweep(KEYS).ok


def test_objects_travel_to_a_launchers_jobs():
    keys = KEYS | {"game": Linear(0.1), "game.slope": 0.14, "measures.first": lambda network, state: state[0]}
    jobs = ng.sweep(keys | {"hydra/launcher": "joblib", "hydra.launcher.n_jobs": 2}, output_dir="outputs")
    pd.testing.assert_frame_equal(jobs.table, ng.sweep(keys).table)
