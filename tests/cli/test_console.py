import io
import re
from dataclasses import replace
from pathlib import Path

import pytest

from netgames.cli.console import Progress, print_results
from netgames.report.names import point_name, sweep_name
from netgames.results.records import Theory
from netgames.results.store import Store
from tests.made_up import made_up_point, made_up_sweep, sweep_of


@pytest.fixture
def shown(capsys, tmp_path):
    def show(sweep, results):
        print_results(Store(tmp_path), sweep, results)
        return capsys.readouterr().out

    return show


def table(text):
    header, _, *rows = (re.split(r"  +", line) for line in text.split("\n\n")[1].splitlines())
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_table_gives_rho_with_its_standard_error_and_theory(shown):
    sweep, results = made_up_sweep()
    text = shown(sweep, results)
    for row, point in zip(table(text), results.values(), strict=True):
        assert float(row["alpha"]) == point.params["alpha"]
        assert row["ρ∞"] == f"{point.metrics['rho_inf']:.4f} ± {point.metrics['rho_inf_sem']:.4f}"
        assert row["AME"] == f"{point.theory.metrics['theory/ame_rho']:.4f}"
    assert "standard error" in text
    assert "α_T = 0.1 (95% bounds: 0.09 to 0.11)" in text
    assert "converged" not in text


def test_a_tiny_rho_does_not_read_as_zero_and_every_tau_is_listed(shown):
    point = made_up_point(theory=Theory("1", taus=[4, 5, 6, 9]))
    point.metrics.update(rho_inf=1.2e-5, rho_inf_sem=3e-6)
    (row,) = table(shown(*sweep_of([point], [])))
    assert (row["ρ∞"], row["τ"]) == ("0.0000120 ± 0.0000030", "4–6,9")


def test_theory_that_does_not_apply_is_absent(shown):
    text = shown(*made_up_sweep({"q": [0.1, 0.2]}, {"realizations": 1}, theory=False))
    assert not re.search("MF|AME|τ|α_|±|nan", text)


def test_the_papers_alpha_c_and_the_poisson_map_are_labelled_apart(shown):
    text = shown(*made_up_sweep())
    assert "Poisson map" in table(text)[0] and "α_c (paper's estimate) = 0.1111" in text
    text = shown(*made_up_sweep(fixed={"dynamics": "pi"}))
    assert "MF" in table(text)[0] and "α_c (MF) = 0.1111" in text and "Poisson" not in text


def test_only_the_point_that_did_not_converge_is_marked(shown):
    text = shown(*sweep_of([made_up_point({"alpha": 0.05}), made_up_point({"alpha": 0.2}, unconverged=3)], ["alpha"]))
    assert [row["ρ∞"].endswith("*") for row in table(text)] == [False, True]
    assert "* Not converged" in text and "points that have not converged" in text


def test_a_grid_that_misses_the_transition_gets_a_hint(shown):
    assert re.search(r"No α_T: .*alpha=0.02; add larger", shown(*made_up_sweep({"alpha": [0.01, 0.02]})))


def test_a_note_is_shown_once_with_the_points_that_it_concerns(shown):
    sweep, results = made_up_sweep({"topology": ["er", "ws"], "alpha": [0.1, 0.2]})
    for key, point in results.items():
        notes = ["Everywhere."] + ["Clustered."] * (point.params["topology"] == "ws")
        notes += [f"τ = {'6, 7, 8' if point.params['alpha'] == 0.1 else '4, 5'}."]
        results[key] = replace(point, theory=Theory("1", notes=notes))
    notes = [line for line in shown(sweep, results).splitlines() if line.startswith("Note")]
    assert notes == [
        "Note: Everywhere.",
        "Note for alpha=0.1: τ = 6, 7, 8. Likewise for alpha=0.2.",
        "Note for topology=ws: Clustered.",
    ]


def test_paths_keep_only_the_folders_that_tell_them_apart(shown):
    rows = table(shown(*made_up_sweep({"topology.path": ["/data/2019/edges.csv", "/data/2020/edges.csv"]})))
    assert [row["topology.path"] for row in rows] == ["2019/edges.csv", "2020/edges.csv"]


def test_users_text_is_shown_as_it_is_but_cannot_steer_the_terminal(shown):
    rows = table(shown(*made_up_sweep({"topology.path": ["[bold]é{0}%s", "a\x1b[2J\nb"]})))
    assert [row["topology.path"] for row in rows] == ["[bold]é{0}%s", r"a\x1b[2J\nb"]


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_stream_without_greek_gets_names_spelled_out(monkeypatch, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr("sys.stdout", stream)
    monkeypatch.setattr("sys.stderr", stream)
    with Progress() as display:
        display.expect(1)
        display.finish_point("東京", made_up_point())
    print_results(Store(Path("none")), *made_up_sweep())
    text = stream.buffer.getvalue().decode(encoding)
    assert text.startswith(r"[1/1] \u6771\u4eac  rho_inf = 0.9") and "alpha_T = 0.1" in text
    header, _, row = text.split("\n\n")[2].splitlines()[:3]
    assert header.index("Nash") == row.index("20/20")


def test_names_say_what_sets_a_run_apart():
    params = made_up_point({"alpha": 0.1 + 0.05, "seed": 3}).params
    assert point_name(params, ["alpha", "topology.gamma", "topology.m"]) == "alpha=0.15 topology.m=9"
    assert point_name(params, []) == "coordination br er alpha=0.15 seed=3 n=1000 m=9"
    assert sweep_name(made_up_sweep()[0]) == "alpha sweep: coordination br er n=1000 m=9"
