import re
from pathlib import Path

import pandas as pd
import pytest

from experiments.classics import command
from netgames.study import compute
from tests.e2e.conftest import own_folder, tracked, undrawn  # noqa: F401

pytestmark = pytest.mark.usefixtures("undrawn")
FOLDER = Path("outputs/classics")


@pytest.fixture(autouse=True)
def tiny(monkeypatch):
    monkeypatch.setattr(command, "SPARED", command.SPARED | {"topology.n": 900, "realizations": 2})


@pytest.mark.slow
def test_one_row_and_again_from_the_store(monkeypatch, capsys):
    assert command.run(["rows=[huberman_glance]"]) == 0
    assert "holds   Huberman and Glance 1993" in capsys.readouterr().out
    html = (FOLDER / "index.html").read_text(encoding="utf-8")
    links = set(re.findall(r'(?:src|href)="([^#"]+)"', html))
    assert links | {"index.html"} == {path.name for path in FOLDER.iterdir()} and len(links) == 4
    assert "900 players" in html and "rho.max() &lt;= 0.01" in html
    assert list(pd.read_csv(FOLDER / "huberman_glance.csv")["rho_inf"] > 0.1) == [True, False]
    verdicts = (FOLDER / "verdicts.csv").read_text(encoding="ascii")
    monkeypatch.setattr(compute, "result_of", lambda *_: 1 / 0)
    assert command.run(["rows=huberman_glance", "threads=1"]) == 0
    assert (FOLDER / "verdicts.csv").read_text(encoding="ascii") == verdicts
    assert command.run(["rows=huberman_glance", "force=true"]) == 1


@pytest.mark.slow
def test_a_row_is_not_judged_without_all_its_points_and_the_next_goes_on(monkeypatch, capsys):
    real = compute.result_of
    monkeypatch.setattr(compute, "result_of", lambda p, *rest: 1 / 0 if p.params["game.b"] == 1.7 else real(p, *rest))
    with pytest.warns(RuntimeWarning, match="ZeroDivisionError"):
        assert command.run(["rows=[nowak_may,huberman_glance]"]) == 1
    assert "left out, since points failed: nowak_may" in capsys.readouterr().err
    assert list(pd.read_csv(FOLDER / "verdicts.csv")["row"]) == ["huberman_glance"]
    assert "Left out, since points failed: nowak_may" in (FOLDER / "index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("word", ["scale=huge", "rows=[nowak]", "rows=[]", "rows", "figures=3", "threads=0"])
def test_bad_input_is_refused_before_anything_is_written(word, capsys):
    assert command.run([word]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(f"error: {word.partition('=')[0]}")
    assert not Path("outputs").exists()
