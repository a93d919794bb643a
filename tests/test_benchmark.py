"""That the benchmark compares like with like. Nothing here is timed."""

import shutil
from functools import partial

import numpy as np
import pytest

import netgames as ng
from experiments.benchmark.analysis import greedy_seeds, reached
from experiments.benchmark.c_loop import c_contender
from experiments.benchmark.command import ROWS, run
from experiments.benchmark.contenders import Work, equal_shares, netgames_contender, plain_contender
from experiments.benchmark.own_models import OwnQLearning
from experiments.benchmark.standard import SNOWDRIFT, TIMED, lattice_contenders
from experiments.benchmark.sweeps import DILEMMA
from experiments.benchmark.timing import TOLERANCE, Disagreement, compare, race, timed


@pytest.mark.slow
@pytest.mark.parametrize("rule", [ng.BestResponse(), ng.ProportionalImitation(), ng.Logit(0.2)], ids=repr)
def test_the_plain_loop_plays_the_same_model(rule):
    work = Work(ng.scale_free(100_000, seed=1), ng.Coordination(alpha=0.2), rule, rounds=60)
    ours, plain = netgames_contender(work)()[1], plain_contender(work)()[1]
    assert ours == pytest.approx(plain, abs=TOLERANCE)
    assert abs(ours - 0.5) > 2 * TOLERANCE


def assert_equal_on_average(contenders_for, seeds=40):
    ends = np.array([[play()[1] for play in contenders_for(seed)] for seed in range(seeds)])
    differences = ends[:, 0] - ends[:, 1]
    assert abs(differences.mean()) <= 4 * differences.std() / np.sqrt(seeds)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "update"), TIMED)
def test_the_plain_loops_of_the_standard_rules_play_the_same_models(name, update):
    work = (name, update, 40, SNOWDRIFT, equal_shares(40**2), 20)
    assert_equal_on_average(lambda seed: lattice_contenders(*work, seed).values())


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_c_loop_plays_the_same_dilemma():
    keys = DILEMMA | {"game.b": 1.1, "topology.n": 60**2, "burn_in": 29, "window": 1}
    network, game = ng.lattice(60**2), ng.MatrixGame.prisoners_dilemma(1.1)

    def contenders(seed):
        play = partial(ng.simulate, network, game, ng.Fermi(0.1), update="async", burn_in=29, window=1, seed=seed)
        return timed(lambda: play(start=equal_shares(60**2)).rho_inf), c_contender(keys | {"seed": seed})

    assert_equal_on_average(contenders)


@pytest.mark.slow
def test_the_users_q_learning_is_the_built_in_one():
    play = partial(ng.simulate, ng.lattice(400), ng.MatrixGame.prisoners_dilemma(1.1), q=1, window=60)
    assert play(OwnQLearning()).rho == pytest.approx(play(ng.QLearning()).rho)


def test_greedy_seeds_and_their_reach():
    pair_and_path = ng.Network.from_edges(5, [(0, 1), (2, 3), (3, 4)])
    one_suffices = ng.Coordination(alpha=0.6)
    assert list(reached(pair_and_path, one_suffices, np.eye(5, dtype=bool))) == [2, 2, 3, 3, 3]
    assert list(greedy_seeds(pair_and_path, one_suffices, 2)) == [0, 2]


def test_contenders_that_end_apart_stop_the_race():
    with pytest.raises(Disagreement, match=r"b ended at 0\.6"):
        race({"a": lambda: (1.0, 0.5), "b": lambda: (1.0, 0.6)}, repeats=1)


def test_a_ratio_pairs_the_turns():
    ours, theirs = iter([1.0, 2.0, 3.0]), iter([9.0, 40.0, 300.0])
    (figure,) = compare({"ours": lambda: (next(ours), None), "peer": lambda: (next(theirs), None)}, repeats=3)
    assert " ".join(str(figure).split()) == "peer / ours 20× (9 to 100) 40 s / 2 s"


def test_rows_are_picked_by_name(capsys):
    assert len({row.name for row in ROWS}) == len(ROWS)
    assert run(["noise", "--list", "c-loop/*-1"]) == 0
    listed = [line.strip() for line in capsys.readouterr().out.splitlines() if line.startswith("  ")]
    assert listed == ["noise/logit", "c-loop/dilemma-1", "c-loop/punishment-1"]


def test_a_row_that_lacks_its_network_is_skipped_with_a_note(capsys):
    assert run(["equilibria/karate"]) == 0
    assert "skipped: --networks must name a folder that holds karate.adjlist" in capsys.readouterr().out


@pytest.mark.parametrize("words", [["c-loop/none"], ["--repeats", "0"], ["--against", "none"], ["--networks", "none"]])
def test_bad_arguments_are_refused_before_anything_runs(words, capsys):
    with pytest.raises(SystemExit, match="2"):
        run(words)
    printed = capsys.readouterr()
    assert not printed.out and f"error: {' '.join(words)} " in printed.err
