import numpy as np
import pandas as pd
import pytest

import netgames as ng
from netgames.theory import DegreeDistribution
from netgames.theory.distribution import as_distribution

STAR_AND_LONER = ng.Network.from_edges(5, [(0, 1), (0, 2), (0, 3)])


@pytest.mark.parametrize(
    "degrees",
    [
        STAR_AND_LONER,
        [0.2, 0.6, 0, 0.2, 0],
        {3: 1, 0: 1, 1: 3},
        DegreeDistribution.from_counts([1, 3, 0, 1, 7], [2, 1, 1, 1, 0]),
    ],
)
def test_every_form_gives_the_same_distribution(degrees):
    law = as_distribution(degrees)
    assert law.k.tolist() == [0, 1, 3]
    assert law.p == pytest.approx([0.2, 0.6, 0.2])
    assert law.w == pytest.approx([0, 0.5, 0.5])
    assert law.mean == pytest.approx(1.2)


@pytest.mark.parametrize("m", [0, 0.01, 9, 5000])
def test_poisson_has_mean_and_variance_m(m):
    law = DegreeDistribution.poisson(m)
    assert law.mean == pytest.approx(m)
    assert np.sum(law.p * (law.k - m) ** 2) == pytest.approx(m)


def test_power_law_includes_both_ends():
    law = DegreeDistribution.power_law(2, 1, 2)
    assert dict(zip(law.k, law.p, strict=True)) == pytest.approx({1: 0.8, 2: 0.2})


@pytest.mark.parametrize(
    ("degrees", "message"),
    [
        (STAR_AND_LONER.degrees, "one degree a player"),
        ({}, "empty"),
        ({3: 0}, "empty"),
        ({2.5: 1}, "2.5 is not a degree"),
        ({-1: 1}, "holds -1"),
        ([1.5, -0.5], "holds -0.5"),
        ([np.nan, 1], "holds nan"),
        ([[1], [0, 0]], "not a flat list"),
        ("friends.csv", "pass a Network"),
        (9, "pass a Network"),
    ],
)
def test_bad_degrees_are_refused(degrees, message):
    with pytest.raises(ng.InputError, match=message):
        as_distribution(degrees)


def test_a_series_of_shares_is_read_by_its_labels():
    law = as_distribution(pd.Series([5, 5, 5, 2]).value_counts(normalize=True))
    assert (law.k.tolist(), law.p.tolist()) == ([2, 5], [0.25, 0.75])
