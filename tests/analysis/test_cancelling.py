import os
import time

import psutil
import pytest

import netgames as ng
from netgames.analysis import best_seeds, equilibria, progress
from netgames.analysis.child import call_in_child

pytestmark = pytest.mark.slow

RING = ng.Network.from_edges(5, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)])
SEARCHES = [
    lambda **options: equilibria(RING, ng.BestShot(), **options),
    lambda **options: best_seeds(RING, ng.ThresholdGame(0.5), count=2, **options),
]


def interrupt():
    raise KeyboardInterrupt


@pytest.mark.parametrize("search", SEARCHES)
def test_a_watch_can_cancel_and_takes_the_place_of_progress(search, capsys, monkeypatch):
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LINES", 0)
    with pytest.raises(KeyboardInterrupt):
        search(watch=interrupt)
    search(watch=lambda: None)
    assert capsys.readouterr().err == ""
    search()
    assert capsys.readouterr().err.startswith(("the equilibrium with the fewest cooperators: ", "seeds: "))


def test_cancelling_ends_the_child_and_the_next_call_starts_another():
    child = call_in_child(os.getpid, waiting=lambda: None)
    with pytest.raises(ValueError, match="invalid literal"):
        call_in_child(int, "one", waiting=lambda: None)
    assert call_in_child(os.getpid, waiting=lambda: None) == child
    with pytest.raises(KeyboardInterrupt):
        call_in_child(time.sleep, 600, waiting=interrupt)
    assert not psutil.pid_exists(child)
    with pytest.raises(RuntimeError, match="the solver stopped with status 3"):
        call_in_child(os._exit, 3, waiting=lambda: None)
