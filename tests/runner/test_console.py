import io
import re
from dataclasses import replace
from pathlib import Path

import pytest

from netgames.report.names import point_name, sweep_name
from netgames.results.records import Theory
from netgames.results.store import Store
from netgames.runner.console import Progress, print_results
from tests.made_up import made_up_point, made_up_search, made_up_sweep, sweep_of


@pytest.fixture
def shown(capsys, tmp_path, monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)  # pytest's workers set it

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
    jump = {"theory/mf_rho": 1.0, "theory/mf_alpha_c": 1 / 9, "theory/hmf_alpha_c": 0.1}
    text = shown(*made_up_sweep(theory=Theory("1", jump)))
    assert "MF" in table(text)[0] and "α_c (MF) = 0.1111" in text and "Poisson" not in text


def test_only_the_point_that_did_not_converge_is_marked(shown):
    text = shown(*sweep_of([made_up_point({"alpha": 0.05}), made_up_point({"alpha": 0.2}, unconverged=3)], ["alpha"]))
    assert [row["ρ∞"].endswith("*") for row in table(text)] == [False, True]
    assert "* Not converged" in text and "points that have not converged" in text


def test_a_grid_that_misses_the_transition_gets_a_hint(shown):
    assert re.search(r"No α_T: .*alpha=0.02; add larger", shown(*made_up_sweep({"alpha": [0.01, 0.02]})))


def test_a_note_is_shown_once_with_the_points_that_it_concerns(shown):
    sweep, results = made_up_sweep({"topology": ["er", "ws"], "alpha": [0.1, 0.2]}, survivors=0)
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


def test_no_share_reads_as_zero_or_one_unless_it_is(shown):
    predicted = {"theory/ame_rho": 1 - 1e-12, "theory/hmf_rho": 1e-12, "theory/mf_rho": 1.0}
    point = made_up_point(theory=Theory("1", predicted | {"theory/galeotti_low": 1e-4, "theory/galeotti_high": 0.9999}))
    point.metrics.update(rho_inf=0.99999, u_inf=2e-6, rounds=0.25)
    (row,) = table(shown(*sweep_of([point], [])))
    assert row["ρ∞"].startswith("0.9999900") and (row["u∞"], row["rounds"]) == ("0.0000020", "0.25")
    assert (row["AME"], row["HMF"], row["MF"]) == (">0.9999999", "<1e-7", "1.0000")
    assert row["band"] == "0.0001000–0.9999000"


def test_the_table_says_when_realizations_split(shown):
    rows = table(shown(*made_up_sweep()))
    assert [row["survival"] for row in rows] == ["0/20", "5/20 split", "15/20 split", "20/20"]
    assert [row["ρ∞ surviving"] for row in rows][:2] == ["-", "0.8990"]


def test_fixation_the_critical_ratio_and_measures_are_shown(shown):
    point = made_up_point({"start.count": 1}, theory=Theory("1", {"theory/critical_ratio": 7.7681}))
    point.metrics.update(fixation=0.1, fixation_low=0.09, fixation_high=0.11)
    point.metrics.update({"measure/size": 12.5, "measure/size_sem": 0.25, "measure/my_sem": 3.0})
    (row,) = table(text := shown(*sweep_of([point], [])))
    assert row["fixation"] == "0.10000 (0.09000–0.11000)" and "critical b/c = 7.768" in text
    measures = {name: cell for name, cell in row.items() if name.startswith("measure/")}
    assert measures == {"measure/size": "12.5 ± 0.25", "measure/my_sem": "3"}


def test_a_search_gives_its_values_and_its_finding(shown):
    text = shown(*made_up_search({1000: lambda x: x < 0.1}, key="c"))
    assert all(row["survival"].startswith("0/") == (float(row["c"]) >= 0.1) for row in table(text))
    value, low, high = map(float, re.search(r"transition in c = (\S+) \(95% bounds: (\S+) to (\S+)\)", text).groups())
    assert low < 0.1 <= high and low < value < high and "survives below it" in text


def test_a_search_keeps_only_the_notes_on_theory_that_hold_all_along(shown):
    sweep, results = made_up_search()
    for key, point in results.items():
        results[key] = replace(
            point, theory=Theory("1", notes=["Doubt it.", *["No τ."] * (point.params["alpha"] < 0.1)])
        )
    assert [line for line in shown(sweep, results).splitlines() if line.startswith("Note")] == ["Note: Doubt it."]


def test_several_searches_get_a_row_each_and_one_without_a_crossing_says_why(shown):
    found, open_ended = table(text := shown(*made_up_search({100: lambda x: x > 0.1, 200: lambda x: 1})))
    assert float(found["transition"]) == pytest.approx(0.1, abs=0.002) and open_ended["transition"] == "-"
    assert "For topology.n=200: the ends do not differ" in text and "topology.n=100:" not in text


def test_a_large_grid_stays_short_and_no_row_is_wrapped(shown, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    values = [step / 100 for step in range(1, 22)]
    text = shown(*made_up_sweep({"alpha": values, "c": values}, rounds=1, unconverged=1))
    assert len(text.splitlines()) < 35 and "431 more rows" in text and "441 did not converge" in text
    assert list(table(text)[-1]) == ["alpha", "c", "ρ∞", "survival"]


def test_a_title_states_only_what_holds_for_every_point(shown):
    points = [made_up_point(), made_up_point({"topology": "sf", "topology.m": None, "topology.gamma": 2.5})]
    assert shown(*sweep_of(points, ["topology"])).startswith("\ntopology sweep: coordination br alpha=0.12 n=1000\n")


def test_names_say_what_sets_a_run_apart():
    params = made_up_point({"alpha": 0.1 + 0.05, "seed": 3}).params
    assert point_name(params, ["alpha", "topology.gamma", "topology.m"]) == "alpha=0.15 topology.m=9"
    assert point_name(params, []) == "coordination br er alpha=0.15 seed=3 n=1000 m=9"
    assert sweep_name(made_up_sweep()[0]) == "alpha sweep: coordination br er n=1000 m=9"
