"""The configuration model: a simple network with exactly the given degrees.

`stubs` holds a player for each end of an edge: slots 2e and 2e + 1 are edge e, so `slot ^ 1` is a slot's other end.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice, repeat

import numpy as np

from netgames.arrays import IntArray
from netgames.networks.network import Network

# Given a slot, the slots to try trading it with.
Partners = Callable[[int], Iterator[int]]

# Only a network of a few players can run out of partners, and it is then paired afresh.
_TRIES = 200


def simple_network(
    degrees: IntArray, rng: np.random.Generator, arrange: Callable[[IntArray], Partners] | None = None
) -> Network:
    """Pair the stubs uniformly, and trade loops and double edges away.

    The degrees must have an even sum and lie below √n, so that a simple network exists and defects are few.
    `arrange` may first reorder the stubs in place; it returns the trades that preserve its arrangement.
    """

    def any_partners(_slot: int) -> Iterator[int]:
        return map(int, map(rng.integers, repeat(stubs.size)))

    while True:
        stubs = np.repeat(np.arange(degrees.size, dtype=np.uint32), degrees)
        rng.shuffle(stubs)
        partners = arrange(stubs) if arrange else any_partners
        if _Multigraph(stubs).repair(partners):
            return Network.from_edges(degrees.size, stubs.reshape(-1, 2))


class _Multigraph:
    """Stubs, traded in place, with the number of times that each pair is joined."""

    def __init__(self, stubs: IntArray) -> None:
        self.stubs = stubs
        self.keys = _keys(stubs.reshape(-1, 2))
        self.keys.sort()
        self.changes: Counter[int] = Counter()

    def repair(self, partners: Partners) -> bool:
        """Move every loop, and every copy of a double edge. False if one finds no partner.

        A pair that expects λ edges then keeps one with probability λ·e^−λ. Up to λ³, that is the λ/(1 + λ) of a
        uniformly drawn simple network; sparing one copy would leave too many edges between hubs.
        """
        return all(
            any(self._try_trade(slot, other) for other in islice(partners(slot), _TRIES)) for slot in self._defects()
        )

    def _defects(self) -> list[int]:
        """A slot of each loop, and of each copy of a double edge."""
        edges = self.stubs.reshape(-1, 2)
        doubles = np.unique(self.keys[1:][self.keys[1:] == self.keys[:-1]])
        involved = np.zeros(int(self.stubs.max()) + 1, dtype=bool)
        involved[doubles >> 32] = involved[doubles & 0xFFFFFFFF] = True
        loops = edges[:, 0] == edges[:, 1]
        rows = np.flatnonzero(loops | (involved[edges[:, 0]] & involved[edges[:, 1]]))
        return (2 * rows[loops[rows] | np.isin(_keys(edges[rows]), doubles)]).tolist()

    def _try_trade(self, slot: int, other: int) -> bool:
        """Turn u–v and x–y into x–v and u–y, unless that makes a loop or a double edge."""
        u, v, x, y = self.stubs[[slot, slot ^ 1, other, other ^ 1]].tolist()
        made = _key(x, v), _key(u, y)
        if x == v or u == y or made[0] == made[1] or self._count(made[0]) or self._count(made[1]):
            return False
        self.stubs[slot], self.stubs[other] = x, u
        self.changes.subtract((_key(u, v), _key(x, y)))
        self.changes.update(made)
        return True

    def _count(self, key: int) -> int:
        return int(self.keys.searchsorted(key, "right") - self.keys.searchsorted(key)) + self.changes[key]


def _key(u: int, v: int) -> int:
    return min(u, v) << 32 | max(u, v)


def _keys(edges: IntArray) -> IntArray:
    keys = np.minimum(edges[:, 0], edges[:, 1]).astype(np.int64)
    keys <<= 32
    keys |= np.maximum(edges[:, 0], edges[:, 1])
    return keys
