import numpy as np
import pytest

from netgames.theory import bayes_nash
from tests.e2e.commands import SMALL, outcome_of, point_of, result_of

pytestmark = pytest.mark.usefixtures("undrawn")


def drawn(line):
    point = point_of(f"{SMALL} {line}")
    network, game = point.topology.build(0), point.game.made
    return network, game, *point.start.draw(network, game, np.random.default_rng(0))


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
