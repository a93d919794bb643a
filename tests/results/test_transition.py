import numpy as np
import pytest
from scipy.stats import binomtest

from netgames.results.outcomes import wilson_interval
from netgames.results.transition import missing_transition_hint, surviving_share, transition
from tests.made_up import made_up_point


def curve(*survivors, **options):
    """Points at alpha = 0.1, 0.2, … with that many of 20 realizations surviving."""
    return [made_up_point({"alpha": (i + 1) / 10}, survivors=count, **options) for i, count in enumerate(survivors)]


@pytest.mark.parametrize(("successes", "trials"), [(0, 1), (0, 20), (5, 20), (14, 20), (20, 20), (37, 100)])
def test_wilson_interval_equals_scipys(successes, trials):
    expected = binomtest(successes, trials).proportion_ci(0.95, method="wilson")
    assert wilson_interval(successes, trials) == pytest.approx(tuple(expected), abs=1e-12)


@pytest.mark.parametrize(
    ("survivors", "alpha_t", "low", "high"),
    [
        ((0, 20), 0.15, 0.1, 0.2),
        # 5 and 15 of 20 are clear of one half; 6 and 14 are not.
        ((0, 5, 6, 14, 15, 20), 0.35, 0.2, 0.5),
        ((0, 4, 12, 20), 0.275, 0.2, 0.4),
        ((0, 10, 20), 0.2, 0.1, 0.3),
        ((0, 20, 0, 20), 0.15, 0.1, 0.2),
        ((20, 0, 20), 0.25, 0.2, 0.3),
        ((8, 12), 0.15, None, None),
    ],
)
def test_first_upward_crossing_and_its_bounds(survivors, alpha_t, low, high):
    found = transition(curve(*survivors)[::-1])
    assert (found.alpha_t, found.low, found.high) == (pytest.approx(alpha_t), low, high)


@pytest.mark.parametrize(
    ("survivors", "hint"), [((0, 3, 9), "larger"), ((10, 20), "smaller"), ((20, 0), "smaller"), ((0,), "larger")]
)
def test_a_grid_without_a_crossing_gets_a_hint(survivors, hint):
    assert transition(curve(*survivors)) is None
    assert hint in missing_transition_hint(curve(*survivors))


def test_survival_needs_over_one_percent_of_the_largest_component():
    point = made_up_point({"realizations": 4}, survivors=4)
    point.realizations["rho_giant"] = np.array([0, 0.01, 0.0101, 1])
    assert surviving_share(point) == 0.5


def test_a_transition_knows_whether_its_points_converged():
    far_away = made_up_point({"alpha": 0.9}, unconverged=1)
    assert transition([*curve(0, 20), far_away]).converged
    assert not transition(curve(0, 20, unconverged=1)).converged
