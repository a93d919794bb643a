"""What a point's numbers depend on, and how realizations are combined."""

from pathlib import Path

import numpy as np
import pytest

from netgames.networks.recipes import Recipe
from netgames.study import playing, resources
from tests.e2e.commands import (
    SMALL,
    assert_same_numbers,
    outcome_of,
    point_of,
    result_of,
    status_of,
    write_files,
)

pytestmark = [pytest.mark.usefixtures("undrawn"), pytest.mark.slow]
# Some realizations rest early, at 0, and the others reach a plateau.
MIXED = "dynamics=pi topology=sf topology.n=1000 alpha=0.08 realizations=8"


def test_numbers_do_not_depend_on_threads_or_other_points():
    alone = outcome_of(f"{SMALL} threads=1 output_dir=alone").results
    among = outcome_of(f"{SMALL} threads=3 -m alpha=0.1,0.12 seed=1,0").results
    assert_same_numbers(alone, {key: among[key] for key in alone})


def test_realizations_differ_and_more_of_them_extend_the_list():
    def ends(words):
        table = result_of(f"game=best_shot {SMALL} {words}").realizations
        return list(zip(table["rho_inf"], table["theta_inf"], strict=True))

    assert ends("realizations=5")[:3] == ends("")
    assert len({*ends("realizations=5"), *ends("seed=1")}) == 8


def test_each_network_is_built_once(monkeypatch):
    built, build = [], Recipe.build
    monkeypatch.setattr(Recipe, "build", lambda recipe, seed: built.append(seed) or build(recipe, seed))
    outcome_of(f"{SMALL} -m alpha=0.1,0.12 dynamics=br,pi")
    outcome_of(f"{SMALL} game=best_shot")
    assert len(built) == len(set(built)) == 3


def test_a_stopped_realization_holds_its_final_values(monkeypatch):
    runs, realize = [], playing.realize
    monkeypatch.setattr(playing, "realize", lambda *given, **more: runs.append(realize(*given, **more)) or runs[-1])
    result = result_of(f"{MIXED} threads=1 theory.ame=false")
    assert {run.stop for run in runs} == {"rest", "plateau"}
    table = result.trajectory
    assert table["round"][-1] == max(run.rounds for run in runs)
    for row, t in enumerate(table["round"]):
        values = [dict(zip(run.t, run.rho, strict=True))[t] if t <= run.rounds else run.rho_inf for run in runs]
        assert table["rho"][row] == pytest.approx(np.mean(values))
        assert table["rho_sem"][row] == pytest.approx(np.std(values, ddof=1) / 8**0.5)
    for k, rho, sem in zip(*(result.rho_k[name] for name in ("k", "rho", "rho_sem")), strict=True):
        count = np.concatenate([run.k_count[run.k == k] for run in runs])
        share = np.concatenate([run.rho_k[run.k == k] for run in runs])
        variance = ((count * (share - rho)) ** 2).sum() * count.size / max(count.size - 1, 1) / count.sum() ** 2
        assert rho == pytest.approx(np.average(share, weights=count))
        assert sem == pytest.approx(variance**0.5, abs=1e-9) if count.size > 1 else np.isnan(sem)


def test_degree_classes_add_up_to_the_whole():
    result = result_of(MIXED)
    metrics, k, count, rho = result.metrics, *(result.rho_k[name] for name in ("k", "count", "rho"))
    assert count.sum() == 8 * 1000
    assert np.average(rho, weights=count) == pytest.approx(metrics["rho_inf"])
    assert np.average(k, weights=count) == pytest.approx(metrics["network/mean_degree"])
    assert metrics["rho_inf_sem"] == pytest.approx(result.realizations["rho_inf"].std(ddof=1) / 8**0.5)


def test_with_one_degree_its_error_is_that_of_the_whole():
    result = result_of(f"{SMALL} game=best_shot topology=regular")
    assert result.rho_k["rho_sem"] == pytest.approx([result.metrics["rho_inf_sem"]])


def test_what_does_not_apply_is_left_out():
    result = result_of("topology.n=20 topology.m=1e-9 realizations=1 game=best_shot dynamics=pi")
    assert not {"rho_inf_sem", "theta_inf", "rho_nash", "network/knn_slope", "fixation"} & set(result.all_metrics)
    assert np.isfinite(list(result.all_metrics.values())).all()
    assert list(result.trajectory["round"]) == list(range(21))
    assert (result.metrics["network/isolated"], result.metrics["network/edges"]) == (20, 0)


def test_theory_and_its_errors():
    metrics = result_of("game=best_shot realizations=4").all_metrics
    assert metrics["theory/mf_rho"] == pytest.approx(0.1866, abs=0.002)
    assert metrics["error/mf"] == metrics["rho_inf"] - metrics["theory/mf_rho"]
    assert abs(metrics["error/ame"]) < 0.02 < metrics["error/hmf"]


@pytest.mark.parametrize(
    ("topology", "doubts"), [("er", []), ("sf", []), ("ws", ["clustered"]), ("sf_correlated", ["correlations"])]
)
def test_theory_is_flagged_where_it_does_not_hold(topology, doubts):
    notes = " ".join(result_of(f"topology={topology} topology.n=3000 realizations=2 theory.ame=false").theory.notes)
    assert ("clustered" in notes) == ("clustered" in doubts)
    assert topology == "ws" or ("correlations" in notes) == ("correlations" in doubts)


def test_a_point_that_did_not_converge_says_so(capsys):
    assert status_of(f"{SMALL} max_rounds=3") == 0
    assert "not converged" in capsys.readouterr().out.lower()
    assert result_of(f"{SMALL} max_rounds=3").metrics["converged_fraction"] == 0


def test_alpha_beyond_c_is_noted_once(capsys):
    outcome_of(f"{SMALL} -m alpha=0.4,0.5,0.6")
    assert capsys.readouterr().err.count("is not below c") == 1


def test_players_of_a_file():
    write_files({"star.txt": "hub a\nhub b\nhub c\nx y\n", "start.txt": "hub\nx\n"})
    result = result_of("game=best_shot topology=file topology.path=star.txt start=file start.path=start.txt")
    rows = {name: rest for name, *rest in zip(*result.players.values(), strict=True)}
    assert rows == {"hub": [3, 1, 0.5], "x": [1, 1, 0.5], **{name: [1, 0, 1] for name in "abcy"}}
    assert set(result.realizations["rho_giant"]) == {0.25}
    assert "rho0" not in result.params and not Path("outputs/cache/networks").exists()


@pytest.mark.parametrize(("alpha", "nash_giant"), [(0.3, True), (0.2, False)])
def test_the_largest_component_is_judged_alone(alpha, nash_giant):
    """Imitation leaves everyone cooperating. That never suits the pair, and suits the triangle if 2α > c."""
    write_files({"parts.txt": "1 2\n2 3\n3 1\n4 5\n"})
    table = result_of(f"dynamics=pi topology=file topology.path=parts.txt rho0=1 alpha={alpha}").realizations
    assert (set(table["nash"]), set(table["nash_giant"])) == ({False}, {nash_giant})


def test_equal_realizations_have_no_spread():
    assert (
        result_of(f"{SMALL} realizations=20 dynamics=pi rho0=0.1 alpha=0 start.frozen=true").metrics["rho_inf_std"] == 0
    )


def test_threads_are_limited_by_cores_and_memory(monkeypatch):
    point = point_of("topology.n=1e6")
    monkeypatch.setattr(resources, "usable_cores", lambda: 8)
    monkeypatch.setattr(resources, "usable_memory", lambda: 10**12)
    assert [resources.thread_count(point, *asked) for asked in [(None,), (3,), (99,), (None, 4)]] == [8, 3, 20, 2]
    monkeypatch.setattr(resources, "usable_memory", lambda: resources.needed_memory(point, 2))
    assert resources.thread_count(point, None) == 2


def test_slurms_grant_limits_the_cores(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    assert resources.usable_cores.__wrapped__() == 1


def test_ulimit_limits_the_memory(monkeypatch):
    resource = pytest.importorskip("resource")
    monkeypatch.setattr(resource, "getrlimit", lambda which: (10**8 if which == resource.RLIMIT_AS else -1, -1))
    assert resources.usable_memory.__wrapped__() <= 10**8
