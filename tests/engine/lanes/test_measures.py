"""Every measure against plain numpy on the states of each round."""

from dataclasses import replace

import numpy as np
import pytest

import netgames as ng
from netgames.engine import hand_over
from netgames.engine.lanes import play
from netgames.engine.realization import Minority, Realization
from netgames.engine.realize import realize, realize_together
from netgames.engine.settings import Settings
from tests.engine.lanes.plain import Plain, weights_of, with_states

pytestmark = pytest.mark.slow

N = 150  # no multiple of a vector's width
WINDOW = Settings(q=0.5, burn_in=67, window=34)
GOODS = ["loner", "cooperate", "defect", "punish"]


def with_hub(weights=None, direction="none"):
    """Player 0 has 140 neighbours, too many to count in a byte, and the last player has none."""
    rng = np.random.default_rng(0)
    edges = [*((0, other) for other in range(1, 141)), *rng.integers(1, N - 1, (200, 2))]
    return ng.Network.from_edges(N, edges, weights=weights and rng.choice(weights, len(edges)), direction=direction)


def start(count=2):
    return np.random.default_rng(0).permutation(N) % count


def played(network, realizations, engine=realize_together):
    """Each run is checked before it is returned."""
    realizations, histories = zip(*map(with_states, realizations), strict=True)
    runs = engine(network, realizations, np.random.default_rng(0))
    for realization, run, states in zip(realizations, runs, histories, strict=True):
        check(network, realization, run, np.array(states))
    return runs


def sparsely(network, realizations, rng):
    return [realize(network, each, rng) for each in realizations]


def check(network, realization, run, states):
    plain, game = Plain(weights_of(network), realization), realization.game
    names, earned = getattr(game, "actions", ()), plain.earned(states)
    u, shares = (plain.payoffs(states).max(axis=2) > earned).mean(axis=1), plain.actions[states].mean(axis=1)
    window = slice(*run.window) if run.window else slice(-1, None)
    if (settings := realization.settings).window:
        assert run.window == (settings.burn_in + 1, settings.burn_in + settings.window + 1)
    order = ((plain.count * shares.max(axis=1) - 1) / (plain.count - 1))[window]
    measures = {"order": order.mean(), "binder": 1 - (order**4).mean() / (3 * (order**2).mean() ** 2)}
    measures |= {f"share/{name}": shares[window, action].mean() for action, name in enumerate(names)}
    series = {"u": u} | {f"share/{name}": shares[:, action] for action, name in enumerate(names)}
    fields = {"u_inf": u[window].mean(), "welfare": earned[window].mean(), "state": states[-1]}
    fields["changes"] = np.count_nonzero(np.diff(states, axis=0))
    if cooperative := [a for a, name in enumerate(names) if name in ("cooperate", "punish")] if names else [1]:
        cooperates = np.isin(states, cooperative)
        series["rho"], each = cooperates.mean(axis=1), cooperates[window].mean(axis=0)
        measures["susceptibility"] = network.n * series["rho"][window].var()
        fields |= {"rho_inf": each.mean(), "theta_inf": np.average(each, weights=plain.weights.sum(axis=0))}
        fields["rho_k"] = [each[network.degrees == k].mean() for k in np.unique(network.degrees)]
        if minority := realization.minority:
            measures["rho_inf_minority"] = each[minority.members].mean()
            measures["rho_inf_majority"] = each[~minority.members].mean()
    else:
        assert np.isnan(run.rho_inf) and run.theta_inf is None
    assert run.measures == pytest.approx(measures, abs=1e-9)
    assert run.series.keys() == series.keys()
    for name, values in series.items():
        np.testing.assert_allclose(run.series[name], values[run.t], atol=1e-12, err_msg=name)
    for name, value in fields.items():
        np.testing.assert_allclose(getattr(run, name), value, atol=1e-8, err_msg=name)


@pytest.mark.parametrize("width", [1, 3])
@pytest.mark.parametrize(
    ("network", "groups"),
    [(with_hub(), "all"), (with_hub(), "own"), (ng.random_regular(N, 12, seed=0), "all")],
    ids=["all", "own", "regular"],
)
def test_groups_with_a_minority(network, groups, width):
    actions = GOODS[1:] if network.degrees.min() else GOODS  # without loners the payoff is linear
    minority = Minority(ng.Logit(1), 0.1, np.arange(N) % 7 == 0)
    games = [ng.GroupGoods(r, actions, groups, fine=0.6, fee=0.2) for r in (13, 3, 4.5)[:width]]
    played(network, [Realization(game, ng.Fermi(), WINDOW, start(len(actions)), None, minority) for game in games])


def test_sixteen_actions_of_which_none_is_cooperative():
    game = ng.NormalForm(np.random.default_rng(0).integers(-3, 4, (16, 16)) / 10, average=True)
    played(with_hub(), [Realization(game, ng.BestResponse(), replace(WINDOW, epsilon=0.1), start(16))])


NETWORKS = {"plain": with_hub(), "whole": with_hub([1, 300]), "real": with_hub([0.1, 0.2, 0.3], "influences")}


@pytest.mark.parametrize("name", NETWORKS)
@pytest.mark.parametrize("engine", [realize_together, sparsely])
def test_two_actions_on_both_engines(name, engine, monkeypatch):
    """One point stays busy, one goes quiet and is handed over, and one comes to rest."""
    handed, population = [], hand_over._HandedOver
    monkeypatch.setattr(hand_over, "_HandedOver", lambda lane, *rest: handed.append(lane) or population(lane, *rest))
    game = ng.MatrixGame(0.3, -0.1, 0.1, 0.2, average=True, self_play=True)
    points = [
        Realization(game, ng.Logit(heat), replace(WINDOW, burn_in=burn_in, window=120, epsilon=epsilon), start())
        for burn_in in (0, 67)
        for heat, epsilon in [(1, 0), (0.001, 0.005), (1e-9, 0)]
    ]
    played(NETWORKS[name], points, engine)
    assert bool(handed) == (engine is realize_together)


def test_lanes_that_rest_leave_a_vector_which_then_narrows(monkeypatch):
    monkeypatch.setattr(play, "_WORTH_COMPILING", 0)
    game, settings = ng.GroupGoods(3, GOODS, "own"), replace(WINDOW, burn_in=3, window=300)
    starts = [start(4), np.ones(N, int), (np.arange(N) != 1) * 2, start(4)]
    points = [
        Realization(game, ng.ImitateBest(), replace(settings, epsilon=epsilon), first)
        for first, epsilon in zip(starts, [0, 0, 0, 0.1], strict=True)
    ]
    assert [run.changes > 0 for run in played(with_hub(), points)] == [True, False, True, True]


@pytest.mark.parametrize(
    ("stop", "game", "rule", "settings"),
    [
        ("rest", ng.NormalForm.conventions(2), ng.BestResponse(), Settings()),
        ("cycle", ng.NormalForm([[0, 1], [1, 0]]), ng.BestResponse(), Settings(q=1, epsilon=1)),
        ("plateau", ng.GroupGoods(3, GOODS[1:3]), ng.Logit(1), Settings(q=1)),
        ("max_rounds", ng.GroupGoods(3, GOODS[1:3]), ng.Logit(1), Settings(q=1, max_rounds=71)),
    ],
)
def test_each_stop(stop, game, rule, settings):
    (run,) = played(with_hub(), [Realization(game, rule, settings, (np.arange(N) % 3 == 0) * 1)])
    assert run.stop == stop
