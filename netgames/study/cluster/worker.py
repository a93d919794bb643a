"""What a job does: compute one point and save it. It never touches MLflow."""

from dataclasses import dataclass, replace

from omegaconf import DictConfig

from netgames.errors import InputError
from netgames.results.store import Store
from netgames.study.cluster.mailbox import Mailbox
from netgames.study.failures import explain
from netgames.study.point import Point
from netgames.study.resources import thread_count


@dataclass(frozen=True)
class Worker:
    """Hydra's task function. A job's config holds only the key of its point."""

    store: Store
    mailbox: Mailbox
    threads: int | None
    sharers: int  # how many jobs divide a machine's cores and memory

    def __call__(self, config: DictConfig) -> None:
        try:
            self._compute(self.mailbox.receive(config.point))
        except Exception as error:
            self.mailbox.answer(config.point, explain(error))
        else:
            self.mailbox.answer(config.point, "")

    def _compute(self, point: Point) -> None:
        from netgames.study.compute import compute, network_cache

        _check_unchanged(point)
        threads = thread_count(point, self.threads, self.sharers)
        self.store.save(compute(point, threads, network_cache(self.store), lambda: None))


def _check_unchanged(point: Point) -> None:
    """A job can wait in a queue for days, and must not save other code's numbers under this key."""
    point.game.build()
    point.rule.build()
    if replace(point, sources=point.game.sources() | point.rule.sources()).key != point.key:
        raise InputError("the game, the rule or netgames has changed since this job was submitted; submit it again")
