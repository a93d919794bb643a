import math

import numpy as np
import pytest

import netgames as ng
from netgames.engine.settings import Settings
from netgames.theory.shares.payoffs import expected_payoffs
from netgames.theory.shares.prediction import predict_shares

pytestmark = pytest.mark.filterwarnings("error")

HAWK_DOVE = ng.NormalForm([[0, 3], [1, 2.5]])  # the payoffs are equal where a third are hawks
CONSTANT = ng.NormalForm([[1, 1, 1], [0.5, 0.5, 0.5], [0, 0, 0]], average=True)
RPS, POTTS = ng.NormalForm.rock_paper_scissors, ng.NormalForm.conventions(3)
LONERS = ng.GroupGoods(3, ["defect", "cooperate", "loner"], "own")
OFF_CENTRE, EQUAL = [0.5, 0.3, 0.2], [1 / 3] * 3


def predicted(game, rule, start, degrees=None, last=20, forced=False, **settings):
    settings = Settings(**{"update": "async"} | settings)
    rounds = np.arange(last + 1)
    return predict_shares(degrees or {4: 1}, game, rule, settings, np.array(start), rounds, forced=forced)


def shares(columns, prefix=""):
    return np.array([value for name, value in columns.items() if name.startswith(f"{prefix}mf_share/")])


class OwnFermi:
    def copy_probability(self, own, other):
        return 1 / (1 + np.exp((own - other) / 0.5))


class OwnLogit:
    def revise(self, player):
        weights = np.exp(player.payoffs / 0.5)
        return weights / weights.sum()


class OwnSwitch:
    def switch_probability(self, x, s, k, gain):
        return 1 / (1 + np.exp(-gain / 0.5))


@pytest.mark.parametrize(
    "rule", [ng.ProportionalImitation(), ng.Fermi(), ng.BestResponse(), ng.DeathBirth(), ng.BirthDeath()]
)
def test_hawks_and_doves_end_where_they_earn_alike(rule):
    prediction = predicted(HAWK_DOVE, rule, [0.9, 0.1], last=500)
    assert shares(prediction.metrics) == pytest.approx([1 / 3, 2 / 3], abs=5e-4)
    assert not prediction.notes


@pytest.mark.parametrize(("phi", "rate"), [(None, 4 / 6), ("pair", 1), (8, 0.5)])
def test_proportional_imitation_is_the_replicator_equation_in_q_times_the_round(phi, rate):
    game = ng.NormalForm([[1, 1, 1], [0.5, 0.5, 0.5], [0, 0, 0]])
    curves = predicted(game, ng.ProportionalImitation(phi), [0.2, 0.3, 0.5], {2: 0.5, 6: 0.5}, update="sync").in_time
    weights = np.array([[0.2], [0.3], [0.5]]) * np.exp(np.outer([1, 0.5, 0], rate * 0.1 * curves["round"]))
    assert shares(curves) == pytest.approx(weights / weights.sum(axis=0), abs=1e-4)


def test_imitation_brings_no_absent_action_in_but_mistakes_do():
    assert shares(predicted(CONSTANT, ng.Fermi(), [0, 0.1, 0.9]).metrics).tolist() == [0, 1, 0]
    assert shares(predicted(CONSTANT, ng.Fermi(), [0, 0.1, 0.9], epsilon=1e-4).metrics)[0] > 0.999


def test_best_responders_relax_to_the_best_action_and_their_mistakes():
    curves = predicted(CONSTANT, ng.BestResponse(), EQUAL, epsilon=0.1).in_time
    end = np.array([[0.9], [0.05], [0.05]])
    assert shares(curves) == pytest.approx(end + (1 / 3 - end) * np.exp(-curves["round"]), abs=1e-4)


def test_best_responders_keep_an_action_that_is_among_the_best():
    game = ng.NormalForm([[1, 1, 1], [1, 1, 1], [0, 0, 0]])
    assert shares(predicted(game, ng.BestResponse(), OFF_CENTRE).metrics) == pytest.approx([0.6, 0.4, 0], abs=1e-4)


def test_the_potts_mean_field_orders_with_two_thirds_at_its_transition():
    at_transition = ng.Logit(4 / (4 * math.log(2)))  # m/T = 4·ln 2 for three actions
    ordered = predicted(POTTS, at_transition, [0.8, 0.1, 0.1]).metrics
    assert shares(ordered) == pytest.approx([2 / 3, 1 / 6, 1 / 6], abs=1e-4)
    assert shares(predicted(POTTS, ng.Logit(1.5), [0.8, 0.1, 0.1]).metrics) == pytest.approx(EQUAL, abs=1e-4)


@pytest.mark.parametrize(("temperature", "is_unstable"), [(1.3, True), (1.37, False)])
def test_equal_conventions_are_unstable_below_a_third_of_the_degree(temperature, is_unstable):
    prediction = predicted(POTTS, ng.Logit(temperature), EQUAL)
    assert shares(prediction.metrics) == pytest.approx(EQUAL, abs=1e-4)
    assert ["unstable" in note for note in prediction.notes] == [True] * is_unstable


def test_rounding_does_not_choose_between_interchangeable_actions():
    prediction = predicted(POTTS, ng.Fermi(), [0.4, 0.2, 0.4])
    assert shares(prediction.metrics).tolist() == [0.5, 0, 0.5]
    assert "unstable" in prediction.notes[0]


def test_aspiration_gives_each_action_a_share_in_inverse_proportion_to_its_chance_of_being_left():
    stays = 1 + np.exp((np.array([1, 0.5, 0]) - 0.6) / 0.3)
    prediction = predicted(CONSTANT, ng.Aspiration(0.6, 0.3), EQUAL)
    assert shares(prediction.metrics) == pytest.approx(stays / stays.sum(), abs=1e-4)


def test_conformists_end_on_the_commonest_action():
    assert shares(predicted(CONSTANT, ng.Conformity(), [0.3, 0.3, 0.4]).metrics).tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    ("own", "built_in"), [(OwnFermi(), ng.Fermi(0.5)), (OwnLogit(), ng.Logit(0.5)), (OwnSwitch(), ng.Logit(0.5))]
)
def test_a_users_copy_of_a_rule_has_its_mean_field(own, built_in):
    mine, theirs = (predicted(HAWK_DOVE, rule, [0.9, 0.1], epsilon=0.02).in_time for rule in (own, built_in))
    assert shares(mine) == pytest.approx(shares(theirs), abs=1e-4)


def test_expected_payoffs_with_loners_are_those_of_hauert_and_others():
    x, z, r, size = 0.3, 0.2, 3, 5
    alone = z ** (size - 1)
    defects = alone + r * x / (1 - z) * (1 - (1 - z**size) / (size * (1 - z)))
    lead = 1 + (r - 1) * alone - r / size * (1 - z**size) / (1 - z)
    assert expected_payoffs(LONERS, 4)(np.array([0.5, x, z])) == pytest.approx([defects, defects - lead, 1])


def test_a_mean_degree_that_is_not_whole_mixes_its_two_neighbours():
    class Unanimity:
        actions = ("a", "b")

        def payoff(self, x, s, k):
            return np.where(x == 0, s[0] == k, 0)

    assert expected_payoffs(Unanimity(), 2.25)(np.array([0.5, 0.5])) == pytest.approx([0.75 / 4 + 0.25 / 8, 0])


def test_a_player_earns_in_every_group_and_rho_counts_the_cooperative_actions():
    game = ng.GroupGoods(4)  # cooperating costs 1 − 4/5 in each of five groups
    assert predicted(game, ng.Logit(0.5), [0.5, 0.5]).metrics["mf_rho"] == pytest.approx(1 / (1 + math.e**2), abs=1e-4)


def test_an_orbit_has_curves_and_a_mean_over_a_window_but_no_limit():
    rule = ng.ProportionalImitation()
    endless = predicted(RPS(), rule, OFF_CENTRE, last=100)
    assert not endless.metrics
    assert "orbit" in endless.notes[0]
    assert shares(endless.in_time).prod(axis=0) == pytest.approx(0.03, rel=1e-3)  # the replicator conserves it
    windowed = predicted(RPS(), rule, OFF_CENTRE, last=100, burn_in=93, window=7)
    assert shares(windowed.metrics) == pytest.approx(shares(endless.in_time)[:, 94:].mean(axis=1), abs=1e-3)


def test_a_window_beyond_the_work_is_left_out_with_the_rounds_that_were_not_reached():
    far = predicted(RPS(), ng.Fermi(), OFF_CENTRE, last=5000, burn_in=4000, window=1000)
    assert not far.metrics
    assert 0 < far.in_time["round"][-1] < 4000
    assert (shares(far.in_time)[:, -1] != shares(far.in_time)[:, -2]).all()


def test_actions_that_take_ever_longer_turns_have_no_limit():
    prediction = predicted(RPS(1000), ng.ProportionalImitation(), OFF_CENTRE, forced=True)
    assert not prediction.metrics
    assert "take turns" in prediction.notes[0]


@pytest.mark.parametrize(
    ("rule", "degrees", "reason"),
    [(ng.ImitateBest(), {4: 1}, "luckiest"), (ng.Fermi(), {0: 1}, "no edges"), (ng.Fermi(), {500: 1}, "not linear")],
)
def test_a_missing_mean_field_has_its_reason(rule, degrees, reason):
    prediction = predicted(LONERS, rule, EQUAL, degrees)
    assert not prediction.metrics
    assert not prediction.in_time
    assert [reason in note for note in prediction.notes] == [True]


def test_a_large_q_is_doubted():
    assert "limit of small q" in predicted(CONSTANT, ng.Logit(), EQUAL, update="sync", q=1).notes[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    "rule", [ng.ProportionalImitation(), ng.Logit(0.5), ng.DeathBirth(1), ng.Aspiration(0.3, 0.3)], ids=repr
)
def test_a_well_mixed_population_follows_the_mean_field(rule):
    game = ng.NormalForm([[0, -0.5, 1], [1, 0, -1], [-1, 2, 0.2]], average=True)
    keys = {"start.shares": OFF_CENTRE, "dynamics.epsilon": 0.05, "update": "async", "burn_in": 3, "window": 3}
    network = ng.Network.from_edges(200, np.column_stack(np.triu_indices(200, 1)))
    (point,) = ng.sweep(keys, game=game, dynamics=rule, topology=network, realizations=50).points
    for name in game.actions:
        allowed = 4 * point.metrics[f"share/{name}_sem"] + 1 / 200
        assert point.metrics[f"theory/mf_share/{name}"] == pytest.approx(point.metrics[f"share/{name}"], abs=allowed)


@pytest.mark.slow
def test_a_point_starts_its_mean_field_from_the_shares_that_were_asked_for():
    def point(keys):
        return ng.sweep({"topology.n": 20, "window": 1, "realizations": 1} | keys).points[0]

    assert shares(point({"game": "conventions"}).metrics, "theory/").tolist() == [0.3333] * 3
    reversed_goods = {"game": ng.GroupGoods(actions=["cooperate", "defect"]), "rho0": 0.25}
    first = point(reversed_goods).theory.query("round == 0").set_index("quantity")["value"]
    assert first.to_dict() == pytest.approx({"mf_share/cooperate": 0.25, "mf_share/defect": 0.75, "mf_rho": 0.25})
    assert (
        "No mean field: it assumes a random start and no frozen players."
        in point(reversed_goods | {"start": "hubs"}).notes
    )
