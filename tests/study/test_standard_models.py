"""The field's standard models as config: reference values, fixation, weights and unequal players."""

import csv
import math
import shutil
import tracemalloc
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import netgames as ng
from tests.e2e.commands import ROOT, SMALL, assert_same_numbers, key_of, outcome_of, result_of, ring, write_files

pytestmark = [pytest.mark.usefixtures("undrawn"), pytest.mark.slow]
ROWS = list(csv.DictReader((ROOT / "tests/standard-reference.csv").read_text().splitlines()))
MUTANT = {"game": "donation", "game.b": 10, "c": 1, "game.average": True, "update": "async", "start.count": 1}
RING = "topology=lattice topology.dim=1 topology.n=10 update=async dynamics=death_birth game=donation start.count=1"


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["overrides"])
def test_agreement_with_an_independent_simulator(row):
    shutil.copy(next((ROOT / "tests").rglob("advice.csv")), ".")
    metrics = result_of(f"{row['overrides']} realizations={row['realizations']} theory.ame=false threads=1").metrics
    error = math.hypot(metrics["rho_inf_sem"], float(row["rho_inf_std"]) / math.sqrt(int(row["realizations"])))
    assert metrics["rho_inf"] == pytest.approx(float(row["rho_inf"]), abs=4 * error + 0.002)


def test_a_moore_lattice_has_the_eight_nearest():
    for periodic in (True, False):
        places = np.column_stack(np.divmod(np.arange(25), 5))
        apart = np.abs(places[:, None] - places[None])
        near = (np.minimum(apart, 5 - apart) if periodic else apart).max(axis=2) == 1
        assert ng.lattice(25, periodic=periodic, neighbourhood="moore").digest == ng.Network.from_scipy(near).digest


def test_fixation_and_the_critical_ratio_on_the_petersen_graph():
    (point,) = ng.sweep(MUTANT, dynamics="death_birth", topology=nx.petersen_graph(), realizations=20_000).points
    metrics = point.metrics
    assert metrics["fixation"] == pytest.approx(0.12692, abs=4 * metrics["rho_inf_sem"])
    assert metrics["fixation_low"] < metrics["fixation"] < metrics["fixation_high"]
    assert metrics["theory/critical_ratio"] == pytest.approx(6)
    first, last = point.trajectory.iloc[0], point.trajectory.iloc[-1]
    assert (first["rho"], first["rho_sem"]) == (pytest.approx(0.1), pytest.approx(0, abs=1e-12))
    for row in (last, point.rho_k.iloc[0]):
        assert (row["rho"], row["rho_sem"]) == pytest.approx((metrics["fixation"], metrics["rho_inf_sem"]))
    assert point.players["cooperation"].to_numpy() == pytest.approx(metrics["fixation"])


@pytest.mark.parametrize(
    ("weights", "keys", "applies"),
    [
        (None, {"game.average": False}, True),
        (None, {"game.self_play": True}, False),
        ([1, 1, 1, 10] * 2, {"game.average": False}, False),
        ([1, 1, 1, 10] * 2, {}, True),
    ],
)
def test_the_critical_ratio_is_given_only_for_its_own_model(weights, keys, applies):
    network = ng.Network.from_edges(8, [(i, (i + 1) % 8) for i in range(8)], weights=weights)
    (point,) = ng.sweep(MUTANT | keys, dynamics="death_birth", topology=network, realizations=1).points
    assert ("theory/critical_ratio" in point.metrics) == applies


def test_a_matrix_that_is_symmetric_up_to_rounding_counts_each_tie_once():
    network = ng.Network.from_scipy(np.array([[0, 0.1 + 0.2], [0.3, 0]]), weights=True)
    assert network.strengths == pytest.approx([0.3, 0.3])


def test_blocks_of_realizations_depend_on_the_seed_alone():
    few = result_of(f"{RING} realizations=1500").realizations
    many = outcome_of(f"{RING} realizations=2500 threads=3").results
    np.testing.assert_equal(
        few, {name: column[:1500] for name, column in next(iter(many.values())).realizations.items()}
    )
    assert_same_numbers(many, outcome_of(f"{RING} realizations=2500 threads=1 animate=true output_dir=other").results)


def test_a_realization_costs_a_row_and_no_trajectory():
    result_of(f"{RING} realizations=3")
    tracemalloc.start()
    outcome = outcome_of(f"{RING} realizations=30000")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30_000 * 1000 and outcome.store.point_path(*outcome.results).stat().st_size < 30_000 * 20


def test_without_fixation_a_note_says_how_many_did_not_end_alike():
    (point,) = ng.sweep(MUTANT, dynamics="death_birth", topology=nx.cycle_graph(10), max_rounds=1).points
    assert "fixation" not in point.metrics and any("max_rounds" in note for note in point.notes)


@pytest.mark.parametrize("kind", ["normal", "uniform"])
def test_drawn_values_have_their_mean_and_spread(kind):
    keys = {"players.key": "c", "players.spread": 0.6, "realizations": 1, "max_rounds": 0}
    (point,) = ng.sweep(keys, players=kind, topology=ng.lattice(10_000)).points
    values = point.players["c"]
    assert (values.mean(), values.std()) == pytest.approx((0.5, 0.6 if kind == "normal" else 0.6 / 3**0.5), abs=0.02)
    assert any(note.startswith(f"{100 * (values <= 0).mean():.3g}% of the players have a c") for note in point.notes)
    assert not [name for name in point.metrics if name.startswith("theory/")]


def test_a_table_of_thresholds_is_shown_and_never_mistaken(capsys):
    line = (
        "game=threshold topology=file topology.path=net.txt players=file players.key=game.threshold players.path=t.csv"
    )
    write_files({"net.txt": ring(4), "t.csv": "name,theta\np0,0.7\np1,70\np2,-1\np3,0.1\n"})
    result = result_of(line)
    assert "t.csv as values of game.threshold from -1 to 70." in capsys.readouterr().err
    assert result.notes == ["50% of the players have a game.threshold outside its usual range."]
    assert "game.threshold" not in result.params and result.players["game.threshold"][0] == 0.7
    write_files({"t.csv": "name,age,theta\n" + "".join(f"p{i},3{i},50%\n" for i in range(4))})
    with pytest.raises(ng.InputError, match="not clear which of the columns"):
        result_of(line)


def test_a_spread_of_zero_is_the_plain_model():
    plain = result_of(f"{SMALL} alpha=0.13 q=1").metrics
    assert result_of(f"{SMALL} alpha=0.13 q=1 players=normal players.key=c players.spread=0").metrics == pytest.approx(
        plain
    )


def test_an_array_is_a_value_for_each_player_unless_the_game_reads_it_by_s():
    class Looked:
        worth = 0.13 * np.arange(300)

        def __init__(self):
            self.table = self.worth - 0.5

        def payoff(self, x, s, k):
            return x * self.table[s]

    def metrics(game):
        return ng.sweep({"topology.n": 300, "realizations": 2}, game=game).points[0].metrics

    assert "theory/ame_rho" in metrics(Looked())
    half = metrics(ng.Coordination(alpha=0, c=np.resize([-1.0, 1.0], 300)))
    assert half["rho_inf"] == 0.5 and "theory/ame_rho" not in half


def test_editing_the_weights_or_the_players_values_makes_a_new_point():
    line = "topology=file topology.path=net.txt players=file players.key=c players.path=costs.csv topology.weights=true"
    files = {"net.txt": ring(4).replace("\n", " 2\n"), "costs.csv": "".join(f"p{i},0.{i + 1}\n" for i in range(4))}
    write_files(files)
    result = result_of(f"{line} realizations=2")
    assert (list(result.players["c"]), set(result.players["strength"])) == ([0.1, 0.2, 0.3, 0.4], {4})
    keys = {key_of(line), key_of(line.replace("=true", "=false")), key_of(f"{line} topology.direction=follows")}
    for name, text in files.items():
        Path(name).write_text(text.replace("2\n", "3\n", 1))
        keys.add(key_of(line))
    assert len(keys) == 5
