"""What the points of a command share, or keep for a later command, under `cache/` in the output folder."""

from collections.abc import Iterable
from functools import partial

from netgames.networks.cache import NetworkCache
from netgames.networks.network import Network
from netgames.results.store import Store
from netgames.study.checkpoints import Checkpoints
from netgames.study.point import Point
from netgames.study.values import digest


class Caches:
    def __init__(self, store: Store | None, force: bool, points: Iterable[Point]) -> None:
        folder = store.root / "cache" if store else None
        # A cached network is known by its point's key, which cannot hold a module that was imported late.
        self._networks = NetworkCache(folder and folder / "networks", rebuild=force or bool(late_imports(points)))
        self.checkpoints = Checkpoints(folder and folder / "realizations", force)
        self.equilibria: dict[str, dict[str, float]] = {}  # by network and game

    def network(self, point: Point, realization: int) -> Network:
        topology = point.topology
        if not topology.is_generated:
            return topology.build(0)
        seed = point.network_seed(realization)
        return self._networks.get(f"{digest(topology.identity)} {seed}", partial(topology.build, seed))


def late_imports(points: Iterable[Point]) -> dict[str, str]:
    """The points of a command share their imports."""
    return next((point.imports.late() for point in points if point.imports), {})
