"""The arrays of up to 32 points, and the calls into their programs."""

import threading
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from netgames.engine.choice import WIDEST
from netgames.engine.lanes.draws import AHEAD, BLOCK, DRAWS
from netgames.engine.lanes.layout import Layout, RuleLayout
from netgames.engine.lanes.measures import ABSENT, log_columns, span_of
from netgames.engine.lanes.model import Model
from netgames.engine.lanes.rounds import FROZEN, write_movers, write_rounds
from netgames.engine.lanes.shared_formulas import Numbers
from netgames.engine.lanes.state import NEIGHBOURS, WATCHERS
from netgames.engine.native.program import Function, Program
from netgames.engine.payoffs import has_whole_weights
from netgames.engine.settings import Settings
from netgames.networks.network import Network

LOG_ROWS = 1024  # the most rounds in one call
_UNIT_BITS = 61
_compiling = threading.Lock()  # so that two threads do not compile the same program


class Contents(NamedTuple):
    """What one lane holds: each array has a row for each player."""

    model: Model
    actions: np.ndarray
    roles: np.ndarray
    memories: list[np.ndarray]  # for each rule
    cooperated: np.ndarray  # the measured rounds in which it did


def width_for(lanes: int) -> int:
    """Few widths mean few compilations, and 8 floats are one register."""
    return next(width for width in (1, 4, 8, 16, WIDEST) if width >= lanes)


class LaneVector:
    def __init__(self, network: Network, lanes: Sequence[Contents], settings: Settings, seed: np.ndarray) -> None:
        n, width = network.n, width_for(len(lanes))
        self.n, self.width, rows = n, width, n + -n % WIDEST
        self._lanes = lanes = [*lanes, *[lanes[0]] * (width - len(lanes))]
        numbers, ties = Numbers(rows), _tie_arrays(network, lanes[0].model, rows)
        self._layout = layout = _layout(network, lanes, settings, numbers, ties)
        self._is_new = True

        def side_by_side(columns: list[np.ndarray], dtype: Any) -> np.ndarray:
            array = _aligned((rows, *columns[0].shape[1:], width), dtype)
            if any(column.any() for column in columns):
                array[:n] = np.moveaxis(np.array(columns, dtype), 0, -1)
            return array

        with np.errstate(divide="ignore"):
            mean_gap = -1 / np.log1p(-settings.pace)
        self.arrays = arrays = numbers.arrays() | ties
        arrays |= {"n": np.array([n]), "seed": seed, "mean_gap": np.array([mean_gap]), "span": np.zeros(3, np.int64)}
        arrays["chosen"] = side_by_side([lane.actions for lane in lanes], np.int8)
        arrays["roles"] = side_by_side([lane.roles for lane in lanes], np.int8)
        arrays["cooperated"] = side_by_side([lane.cooperated for lane in lanes], layout.time_type)
        arrays["actions"] = _aligned((rows, width), np.int8)
        arrays["actions"][n:] = ABSENT
        for role in range(len(layout.rules)):
            arrays[f"rule{role}_memory"] = side_by_side([lane.memories[role] for lane in lanes], np.float64)
            arrays[f"rule{role}_faults"] = np.zeros(width, np.int8)
        for action in range(1, layout.actions):
            arrays[f"count{action}"] = _aligned((rows, width), layout.count_type)
            arrays[f"pooled{action}"] = _aligned((WIDEST,), layout.count_type)
        arrays |= {name: _aligned((BLOCK + AHEAD,), np.int64) for name in ("players", "others")}
        arrays |= {f"draw_{name}": np.empty(BLOCK) for name in DRAWS}
        arrays |= {"revisers": np.empty(n, np.uint32), "sums": _aligned((WIDEST, WIDEST), np.float64)}
        arrays |= {"was_random": np.zeros(width, np.int8), "movers": np.zeros(width, np.int32)}
        arrays["log"] = np.empty((LOG_ROWS, log_columns(layout.actions), width))
        arrays["is_measured"] = np.empty(LOG_ROWS, np.int8)
        self._programs: dict[object, tuple[Function, np.ndarray]] = {}

    def play(self, first: int, is_measured: np.ndarray) -> np.ndarray:
        """Play a round for each flag, from round `first` on. Return the log: (rounds, columns, lanes)."""
        arrays, rounds = self.arrays, is_measured.size
        arrays["span"][:], self._is_new = (first, first + rounds, self.n * self._is_new), False
        arrays["is_measured"][:rounds], arrays["log"][:rounds], arrays["was_random"][:] = is_measured, 0, 0
        self._run(write_rounds)
        vars(self).pop("movers", None)
        return arrays["log"][:rounds]

    @cached_property
    def movers(self) -> np.ndarray:
        """For each lane, the players who may change."""
        self._run(write_movers)
        return self.arrays["movers"]

    def column(self, name: str, lane: int) -> np.ndarray:
        return self.arrays[name][: self.n, ..., lane]

    def contents(self, lane: int) -> Contents:
        memories = [self.column(f"rule{role}_memory", lane).copy() for role in range(len(self._layout.rules))]
        actions, cooperated = (self.column(name, lane).copy() for name in ("actions", "cooperated"))
        return self._lanes[lane]._replace(actions=actions, memories=memories, cooperated=cooperated)

    def _run(self, write: Callable[[Layout], Program]) -> None:
        if write not in self._programs:
            with _compiling:
                function = _compiled(write, self._layout)
            self._programs[write] = function, function.addresses(self.arrays)
        function, addresses = self._programs[write]
        function(addresses)


@lru_cache(maxsize=256)
def _compiled(write: Callable[[Layout], Program], layout: Layout) -> Function:
    return write(layout).compile()


def _layout(
    network: Network, lanes: Sequence[Contents], settings: Settings, numbers: Numbers, ties: dict[str, np.ndarray]
) -> Layout:
    models, model = [lane.model for lane in lanes], lanes[0].model
    rules = [
        RuleLayout(
            alike[0].kind,
            numbers.share([rule.formula for rule in alike]),
            numbers.share([rule.epsilon for rule in alike]),
            len(alike[0].first_memory.outputs),
            alike[0].feels_rounding,
        )
        for alike in zip(*(model.rules for model in models), strict=True)
    ]
    return Layout(
        width=len(lanes),
        actions=model.actions.count,
        cooperative=model.actions.cooperative if model.follows_players else (),
        groups=model.groups,
        payoffs=numbers.share([model.payoffs for model in models]),
        rounding=numbers.share([model.rounding for model in models]),
        rules=tuple(rules),
        update="async" if settings.update == "async" else "sync" if settings.q < 1 else "everyone",
        degree=model.degree,
        weights=None if network.weights is None else "real" if "unit" in ties else "whole",
        count_type=ties["watchers_units"].dtype.name,
        time_type=np.min_scalar_type(max(settings.last_round + 1, 2**8)).name,
        has_frozen=any((lane.roles == FROZEN).any() for lane in lanes),
        is_padded=network.n % span_of(len(lanes), model.groups) != 0,
    )


def _tie_arrays(network: Network, model: Model, rows: int) -> dict[str, np.ndarray]:
    """The network, with room for the rows of padding and for a look at the edge after the last."""
    n, watchers = network.n, network.watchers
    arrays = {"k": np.pad(network.strengths, (0, rows - n))}
    for name, side in ((NEIGHBOURS, network), (WATCHERS, watchers)):
        spare = (rows - n) * model.degree if model.degree else int(side.degrees[-1] == 0)
        arrays |= {name: np.pad(side.indices, (0, spare)) if spare else side.indices, f"{name}_start": side.indptr}
        arrays |= {} if side.weights is None else {f"{name}_weights": side.weights, f"{name}_total": side.strengths}
    if has_whole_weights(network):
        most = int(network.strengths.max() + 1) ** (2 if model.groups == "pooled" else 1)
        units = np.empty(0) if watchers.weights is None else watchers.weights
        return arrays | {"watchers_units": units.astype(np.min_scalar_type(-most - 1))}
    # Real weights are counted in whole units of 2^−61 of a player's k or less, so that the counts never drift.
    unit = np.ldexp(1.0, np.maximum(np.frexp(arrays["k"])[1] - _UNIT_BITS, -1022))
    units = np.maximum(watchers.weights / unit[watchers.indices], 1).astype(np.int64)
    np.add.at(total := np.zeros(rows, np.int64), watchers.indices, units)
    return arrays | {"watchers_units": units, "unit": unit, "total_units": total}


def _aligned(shape: tuple[int, ...], dtype: Any) -> np.ndarray:
    """Zeros that begin at a cache line, so that no row straddles two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    return raw[-raw.ctypes.data % 64 :][:size].view(dtype).reshape(shape)
