"""A point's numbers depend neither on the other points in its vector, nor on the processor."""

import hashlib
import os
import platform
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import netgames as ng
from netgames.engine.lanes import play
from netgames.engine.realization import Minority, Realization
from netgames.engine.realize import realize_together
from netgames.engine.settings import Settings

pytestmark = pytest.mark.slow

N = 100
RNG = np.random.default_rng(0)
START, MEMBERS = RNG.permutation(N), RNG.random(N) < 0.3
WEIGHTED = ng.Network.from_edges(N, RNG.integers(N, size=(300, 2)), weights=RNG.random(300), direction="follows")
LATTICE = ng.lattice(N)


def punishment(value):
    game = ng.GroupGoods(3 + 3 * value, ["defect", "cooperate", "punish"], fine=value, fee=0.1)
    return Realization(game, ng.Fermi(0.5), Settings(update="async", burn_in=70, window=130), START % 3)


def learners(value):
    settings, minority = Settings(q=0.6, epsilon=value / 10, max_rounds=300), Minority(ng.Logit(0.3), 0, MEMBERS)
    return Realization(ng.MatrixGame(T=1 + value), ng.QLearning(discount=value), settings, START % 2, None, minority)


def births(value):
    game, settings = ng.NormalForm.rock_paper_scissors(value), Settings(update="async", window=40)
    return Realization(game, ng.BirthDeath(value), settings, START % 3, 10 * value > START)


def going_quiet(value):
    return Realization(ng.MatrixGame(1, 0, 0, 1), ng.Logit(0.5 + value), Settings(q=0.5, window=200), START % 2)


MODELS = {punishment: LATTICE, learners: WEIGHTED, births: WEIGHTED, going_quiet: LATTICE}
# 0 and 1 are compiled away for a point that is alone.
VALUES = [0.0, 1.0, 0.3, *np.linspace(0.01, 0.99, 29)]


def digits(model, values):
    runs = realize_together(MODELS[model], [model(value) for value in values], np.random.default_rng(0))
    with np.printoptions(threshold=sys.maxsize, floatmode="unique"):
        return [repr(vars(run)) for run in runs]


def digest():
    return hashlib.sha256(repr([digits(model, VALUES[:8]) for model in (punishment, learners)]).encode()).hexdigest()


@pytest.mark.parametrize("model", MODELS)
def test_alone_and_in_vectors_of_several_widths(model, monkeypatch):
    widest = digits(model, VALUES)
    assert len(set(widest)) == len(VALUES)
    assert [digits(model, [value])[0] for value in VALUES[:3]] == widest[:3]
    monkeypatch.setattr(play, "_WORTH_COMPILING", 0)  # so that it narrows as lanes finish
    assert digits(model, VALUES[4::-1]) == widest[4::-1]


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="these are x86 processors")
@pytest.mark.parametrize("processor", ["haswell", "generic"])
def test_on_other_processors(processor):
    child = subprocess.run(
        [sys.executable, "-c", "from tests.engine.lanes.test_company import digest; print(digest())"],
        env=os.environ | {"NUMBA_CPU_NAME": processor, "NUMBA_CPU_FEATURES": ""},
        cwd=Path(__file__).parents[3],
        capture_output=True,
        text=True,
    )
    assert child.stdout.strip() == digest(), child.stderr
