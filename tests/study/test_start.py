import numpy as np
import pandas as pd
import pytest

import netgames as ng
from netgames.engine.starts import hubs_start
from netgames.results.notes import notes
from netgames.theory import bayes_nash
from tests.e2e.commands import SMALL, key_of, outcome_of, point_of, result_of, stored, write_files

pytestmark = [pytest.mark.usefixtures("undrawn"), pytest.mark.slow]


def drawn(line):
    point = point_of(f"{SMALL} {line}")
    network, game = point.topology.build(0), point.game.made
    opening = point.start.draw(network, game, np.random.default_rng(0), None)
    return network, game, opening.actions, opening.frozen


def test_hubs_cooperate():
    network, _, actions, frozen = drawn("start=hubs rho0=0.1")
    assert actions.sum() == 30 and frozen is None
    assert network.degrees[actions == 1].min() >= network.degrees[actions == 0].max()


@pytest.mark.parametrize(("name", "below"), [("best_shot", 1), ("coordination", 0)])
def test_bayes_nash_leaves_only_the_threshold_degree_free(name, below):
    network, game, actions, frozen = drawn(f"game={name} start=bayes_nash start.frozen=true")
    k, tau = network.degrees, bayes_nash(network, game)[0].tau
    assert set(actions[k < tau]) == {below} and set(actions[k > tau]) == {1 - below}
    assert actions[k == tau].sum() == round((k == tau).sum() / 2)
    assert np.array_equal(frozen, k != tau)


def test_bayes_nash_without_a_threshold_fails_that_point():
    outcome = outcome_of(f"{SMALL} start=bayes_nash -m alpha=0.01,0.12")
    ((key, failure),) = outcome.failures.items()
    assert outcome.points[key].params["alpha"] == 0.01 and "no threshold" in failure.cause
    assert len(outcome.results) == 1


def test_frozen_cooperators_stay_and_count_as_unsatisfied():
    result = result_of(f"{SMALL} alpha=0 rho0=0.2 start.frozen=true")
    assert (result.metrics["rho_inf"], result.metrics["u_inf"]) == pytest.approx((0.2, 0.2))
    assert not {"theory/mf_rho", "error/mf"} & set(result.all_metrics)
    assert result_of(f"{SMALL} alpha=0 rho0=0.2").metrics["rho_inf"] == 0


def test_on_directed_ties_the_hubs_are_the_most_watched():
    network = ng.Network.from_edges(4, [(0, 1), (0, 2), (0, 3), (1, 3), (2, 3)], direction="follows")
    assert hubs_start(network, 0.25, np.random.default_rng(0)).tolist() == [0, 0, 0, 1]


def test_frozen_seeds_get_no_advice_on_fixation():
    assert "fixation" not in " ".join(notes(result_of(f"{SMALL} alpha=0.01 start.count=30 start.frozen=true")))


def test_a_key_sets_the_level_of_survival():
    low, high = outcome_of(f"{SMALL} game=best_shot -m survival_level=0.01,0.9").results.values()
    assert low.key == key_of(f"{SMALL} game=best_shot") and low.metrics["rho_inf"] == high.metrics["rho_inf"]
    assert (low.metrics["survival"], high.metrics["survival"]) == (1, 0) and "rho_inf_surviving" not in high.metrics


def started(start, **more):
    """On the path c - a - b, with no round played."""
    write_files({"path.txt": "c a\na b\n"})
    keys = {"topology": "file", "topology.path": "path.txt", "max_rounds": 0, "realizations": 1, "theory.ame": False}
    return ng.sweep(keys | more, start=start).points


def cooperators(point):
    return "".join(sorted(point.players["name"][point.players["cooperation"] == 1]))


def test_an_array_is_a_start_and_is_known_by_its_content():
    (first,), (same,) = (started(start, output_dir="outputs") for start in (np.array([1, 0, 0]), [True, False, False]))
    assert len(stored()) == 1
    assert cooperators(first) == cooperators(same) == first.players["name"][0]
    several = started([np.array([1, 0, 0]), np.array([1, 1, 0])], **{"start.frozen": True})
    assert [(point.params["start"], len(cooperators(point))) for point in several] == [("array_1", 1), ("array_2", 2)]


def test_a_series_is_matched_by_name():
    for order in ("abc", "cba", "bca"):
        assert cooperators(*started(pd.Series({name: name == "b" for name in order}))) == "b"


@pytest.mark.parametrize(
    ("start", "message"),
    [([0, 2, 1], "start holds 2"), ([0, 1], "2 values for 3 players"), (pd.Series([0, 1, 0]), "lacks the player")],
)
def test_an_array_that_is_no_start(start, message):
    with pytest.raises(ng.InputError, match=message):
        started(start)


@pytest.mark.parametrize(("alpha", "survival"), [(0.01, 0), (0.6, 1)])
def test_frozen_seeds_survive_only_if_they_convert_others(alpha, survival):
    assert result_of(f"{SMALL} alpha={alpha} start.count=30 start.frozen=true").metrics["survival"] == survival


@pytest.mark.parametrize(("actions", "meant"), [(["cooperate", "defect"], "cooperate"), (["left", "right"], "right")])
def test_rho0_says_which_named_action_it_starts(actions, meant, capsys):
    result = ng.sweep({"topology.n": 100}, game=ng.NormalForm(np.eye(2), actions), rho0=0.9, realizations=1)
    assert result.points[0].trajectory[f"share/{meant}"].iloc[0] == 0.9
    assert f"start with the action {meant}" in "".join(capsys.readouterr())
