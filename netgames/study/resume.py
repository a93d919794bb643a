"""Reusing a stored result."""

import uuid
from dataclasses import replace

from netgames.results.records import PointResult
from netgames.results.store import Store
from netgames.study.comparison import theory_version, with_theory
from netgames.study.point import Point
from netgames.study.saved_config import config_text


def stored_result(point: Point, store: Store) -> PointResult | None:
    """The point's result with its theory up to date, or None if it must be simulated. Raises DamagedFile."""
    result = store.load(point.key)
    if result is None or (point.animate and _lacks_frames(result)):
        return None
    has_old_theory = result.theory.version != theory_version(point)
    # The same key with other params means that an input file has moved.
    if not has_old_theory and result.params == point.params:
        return result
    result = replace(result, stamp=uuid.uuid4().hex, params=point.params, config=config_text(point))
    if has_old_theory:
        result = with_theory(point, result)
    store.save(result)
    return result


def _lacks_frames(result: PointResult) -> bool:
    return result.picture is None or result.picture.rounds[0] > 0
