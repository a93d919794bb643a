import json
import zipfile
from dataclasses import asdict, replace

import numpy as np
import pytest

from netgames.errors import InputError
from netgames.results.format import FORMAT_VERSION, DamagedFile
from netgames.results.store import Store
from tests.made_up import made_up_point, made_up_sweep


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


def test_a_point_comes_back_as_it_was_saved(store):
    players = {"name": np.array(["Zoë", "=1"], dtype=object), "degree": np.array([1, 1])}
    point = replace(made_up_point(players=30), players=players)
    store.save(point)
    np.testing.assert_equal(asdict(store.load(point.key)), asdict(point))
    assert store.load("0" * 16) is None


def test_a_flipped_bit_is_noticed_or_harmless(store):
    point = made_up_point(theory=False)
    store.save(point)
    path, noticed = store.point_path(point.key), 0
    whole = path.read_bytes()
    for position in range(0, len(whole), 53):
        path.write_bytes(whole[:position] + bytes([whole[position] ^ 1 << position % 8]) + whole[position + 1 :])
        try:
            np.testing.assert_equal(asdict(store.load(point.key)), asdict(point))
        except DamagedFile:
            noticed += 1
    assert noticed > 0


def test_format_1_gains_the_equilibria_that_did_not_rest(store, monkeypatch):
    point = made_up_point({"realizations": 4}, survivors=4, unconverged=2)
    point.realizations["u_inf"][0] = 0.1
    monkeypatch.setattr("netgames.results.format.FORMAT_VERSION", 1)
    store.save(point)
    read = store.load(point.key)
    assert read.realizations["nash"].tolist() == read.realizations["nash_giant"].tolist() == [False, True, True, True]
    assert read.metrics["nash_fraction"] == 0.75
    assert read.metrics["rho_nash"] == pytest.approx(point.realizations["rho_inf"][1:].mean())


def test_a_later_format_is_refused_rather_than_rebuilt(store):
    store.point_folder("later").mkdir(parents=True)
    with zipfile.ZipFile(store.point_path("later"), "w") as archive:
        archive.writestr("record.json", json.dumps({"format": FORMAT_VERSION + 1}))
    with pytest.raises(InputError, match="upgrade netgames"):
        store.load("later")


def test_a_sweep_comes_back_unless_it_is_damaged(store):
    sweep, _ = made_up_sweep()
    store.save_sweep(sweep)
    assert list(store.sweeps()) == [sweep]
    (store.sweep_folder(sweep.key) / "sweep.json").write_text("{")
    assert list(store.sweeps()) == []
