import csv
import errno
import os
from pathlib import Path

import pytest

from netgames.results.store import Store
from tests.e2e.commands import SMALL, assert_same_numbers, outcome_of, status_of, stored

pytestmark = pytest.mark.slow


def no_space(*_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def test_the_rest_of_a_sweep_outlives_its_failures(tracked, capsys):
    assert status_of(f"{SMALL} topology.n=2500 start=bayes_nash -m alpha=0.01,0.12,0.02,0.14") == 1
    printed = capsys.readouterr()
    assert "Computed 2, reused 0, failed 2 of 4 points" in printed.out
    assert "error: alpha=0.01; alpha=0.02 failed: start=bayes_nash finds no threshold" in printed.err
    (table,) = Path("outputs").glob("sweeps/*/sweep.csv")
    assert [row["alpha"] for row in csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines())] == [
        "0.12",
        "0.14",
    ]
    assert table.with_suffix(".png").exists()
    assert tracked[-1] == ("finish", "FAILED")


def test_a_disk_that_fills_midway(undrawn, monkeypatch, capsys):
    before = outcome_of(SMALL).results
    with monkeypatch.context() as full:
        save_sweep = Store.save_sweep
        full.setattr(Store, "save_sweep", lambda *args: (save_sweep(*args), full.setattr(os, "fsync", no_space)))
        assert status_of(f"{SMALL} -m alpha=0.12,0.1,0.14 force=true") == 1
    assert capsys.readouterr().err.count("no space is left on the disk") == 1
    assert_same_numbers(before, stored())
    assert not list(Path("outputs").rglob("*.partial"))
    assert status_of(f"{SMALL} -m alpha=0.12,0.1,0.14") == 0


def test_a_disk_that_is_full_from_the_start(monkeypatch, capsys):
    monkeypatch.setattr(os, "fsync", no_space)
    assert status_of(SMALL) == 1
    assert "no space is left on the disk" in capsys.readouterr().err


def test_a_plot_that_cannot_be_written_fails_the_command_but_keeps_the_point(tracked, monkeypatch, capsys):
    monkeypatch.setattr("netgames.runner.reporter.write_point_files", no_space)
    assert status_of(f"{SMALL} topology.n=301") == 1
    assert "cannot write a table or a plot" in capsys.readouterr().err
    assert len(stored()) == 1
