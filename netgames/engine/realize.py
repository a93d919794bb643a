"""The two ways into the engines."""

from collections.abc import Sequence
from copy import deepcopy
from functools import partial

import numpy as np

from netgames.engine.hand_over import finish_if_quiet
from netgames.engine.lanes.play import play_in_lanes
from netgames.engine.realization import Realization
from netgames.engine.run import Run, Watch
from netgames.engine.sparse.realize import realize_sparsely
from netgames.errors import InputError
from netgames.networks.network import Network


def realize(network: Network, realization: Realization, rng: np.random.Generator, watch: Watch | None = None) -> Run:
    """On the sparse engine, if that can play it."""
    if realization.needs_lanes:
        return realize_together(network, [realization], rng, watch)[0]
    return realize_sparsely(network, realization, rng, watch)


def realize_together(
    network: Network, realizations: Sequence[Realization], rng: np.random.Generator, watch: Watch | None = None
) -> list[Run]:
    """In lanes, all on the same random numbers."""
    seed = deepcopy(rng).integers(2**64, size=2, dtype=np.uint64)
    try:
        return play_in_lanes(network, realizations, seed, watch, partial(finish_if_quiet, seed=seed, watch=watch))
    except InputError:  # a method that makes no formula may still fill the sparse engine's tables
        if len(realizations) > 1 or realizations[0].needs_lanes:
            raise
    return [realize_sparsely(network, realizations[0], rng, watch)]
