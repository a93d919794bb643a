import numpy as np
import pytest
from numba import njit
from scipy import stats

from netgames.engine.sparse.rng import TAIL, exponential, next_word

pytestmark = pytest.mark.slow


@njit
def words(stream, count):
    return np.array([next_word(stream) for _ in range(count)])


@njit
def exponentials(stream, count):
    return np.array([exponential(stream) for _ in range(count)])


def test_the_generator_is_numpys_sfc64():
    reference = np.random.SFC64(5)
    assert np.array_equal(words(reference.state["state"]["state"], 1000), reference.random_raw(1000))


def test_exponential_draws_have_the_right_law_in_the_body_and_the_tail():
    draws = exponentials(np.random.SFC64(5).state["state"]["state"], 4_000_000)
    counts, _ = np.histogram(np.exp(-draws), bins=2000, range=(0, 1))
    assert stats.chisquare(counts).pvalue > 1e-4
    assert stats.kstest(draws[draws > TAIL] - TAIL, "expon").pvalue > 1e-4
