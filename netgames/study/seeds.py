"""Random streams. Each depends only on the seed and the realization, so points share networks and starts."""

import numpy as np

_NETWORK, _START, _PLAY = range(3)


def network_seed(seed: int, realization: int) -> int:
    return int(_sequence(seed, realization, _NETWORK).generate_state(1, np.uint64)[0])


def start_rng(seed: int, realization: int) -> np.random.Generator:
    return np.random.default_rng(_sequence(seed, realization, _START))


def play_rng(seed: int, realization: int) -> np.random.Generator:
    return np.random.default_rng(_sequence(seed, realization, _PLAY))


def _sequence(seed: int, realization: int, stream: int) -> np.random.SeedSequence:
    return np.random.SeedSequence(seed, spawn_key=(realization, stream))
