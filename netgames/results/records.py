"""A finished point, and a sweep of points."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

Param = bool | int | float | str
# Named columns of one length. NaN in a float column means "does not apply", and is written as an empty cell.
Columns = dict[str, np.ndarray]


@dataclass(frozen=True, eq=False)
class Theory:
    """What theory said about a point. Whatever does not apply is absent."""

    version: str  # of the theory code and its options; when it differs, the theory is computed again
    metrics: dict[str, float] = field(default_factory=dict)  # theory/… and error/…
    taus: list[int] = field(default_factory=list)  # every Bayes–Nash threshold
    in_time: Columns = field(default_factory=dict)  # round, and any of mf_rho, ame_rho, ame_u
    by_degree: Columns = field(default_factory=dict)  # k, and any of hmf_rho_k, ame_rho_k
    notes: list[str] = field(default_factory=list)  # why a theory is missing, or should be doubted


@dataclass(frozen=True, eq=False)
class Picture:
    """The first realization on a small network, enough to draw it."""

    edges: np.ndarray  # (E, 2)
    rounds: np.ndarray  # (frames,); one frame unless the point is animated
    states: np.ndarray  # (frames, n); the last is the state at the stop
    weights: np.ndarray | None = None  # (E,)
    directed: bool = False  # whether a row a, b of `edges` means only that a watches b
    seeds: np.ndarray | None = None  # the players whom start=best chose


@dataclass(frozen=True, eq=False)
class PointResult:
    key: str  # a hash of all that determines the numbers
    stamp: str  # new at every save, so that views can tell when they are stale
    params: dict[str, Param]  # the group options, and the dotted keys that apply
    config: str  # YAML, enough to repeat the point
    versions: dict[str, str]
    metrics: dict[str, float]  # the result and network/… metrics
    trajectory: Columns  # round, rho, rho_sem, u, u_sem
    rho_k: Columns  # k, count (players, pooled over realizations), rho, rho_sem
    # realization, stop, rounds, window_start, window_end, rho_inf, theta_inf, u_inf, welfare, nash,
    # rho_nash, equilibria, rho_giant (the share of the largest component's free players who cooperate at the stop),
    # nash_giant; with a plateau or a fixed window, drift; and where survival_level is set, survived
    realizations: Columns
    theory: Theory
    players: Columns | None = None  # name, degree, cooperation, payoff; for a network from a file
    picture: Picture | None = None
    notes: list[str] = field(default_factory=list)  # the study's own; `results.notes.notes` gives all of them
    actions: list[str] = field(default_factory=list)  # of a game that names them; a state holds positions in this list
    seconds: float | None = None  # spent computing it; unknown before format 3
    # Fingerprints of the user's modules that were imported only as it played. The key holds those of the others.
    late_imports: dict[str, str] = field(default_factory=dict)

    @property
    def is_before_format_3(self) -> bool:
        """Whether an earlier release played it, even if it was saved again since."""
        return self.seconds is None

    @property
    def all_metrics(self) -> dict[str, float]:
        return self.metrics | self.theory.metrics

    @property
    def converged(self) -> bool:
        """Whether every realization stopped before max_rounds."""
        return self.metrics["converged_fraction"] == 1


@dataclass(frozen=True)
class Search:
    """Searches along one key for where half of the realizations survive, one for each value of the other axes."""

    key: str
    low: float
    high: float
    tolerance: float
    budget: int  # the most realizations that one search may spend
    # For each search, the keys of its points in the order asked for. Each point has a seed of its own.
    paths: list[list[str]]
    exhausted: list[int] = field(default_factory=list)  # the paths for which no value on offer made a valid point
    action: str | None = None  # whose survival it follows; None is cooperation


@dataclass(frozen=True)
class Sweep:
    """The points that one command asked for. A single run is a sweep of one point, with no axes."""

    points: dict[str, dict[str, Param]]  # each point's key and params, in the order given
    axes: list[str]  # the params that were swept, in the order given; a search's key comes first
    command: str  # for display; it holds no secret
    experiment: str  # the MLflow experiment that it belongs to
    search: Search | None = None  # its points grow as it goes
    # By point: what theory says of the point's whole curve, such as theory/ame_alpha_t.
    predictions: dict[str, dict[str, float]] = field(default_factory=dict)
    run_name: str | None = None
    note: str | None = None
    tags: dict[str, str] = field(default_factory=dict)
    plots: bool = True  # whether each point gets pictures of its own
    time: float = 0.0  # when its command began, in seconds since 1970; 0 in format 1
    paired: list[str] = field(default_factory=list)  # the axes that move together
    figure_y: list[str] = field(default_factory=list)  # the metrics that its plots show, if not the usual ones
    figure_format: str = "png"
    config: str = ""  # YAML that repeats it; none before format 3

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Sweep":
        """The inverse of `dataclasses.asdict`."""
        search: Any = record.get("search") and Search(**record["search"])
        return cls(**record | {"search": search})

    @cached_property
    def key(self) -> str:
        """The same points in any order make the same sweep. A search is known by its start, so it keeps its key."""
        words = sorted(self.points)
        if search := self.search:
            limits = search.low, search.high, search.tolerance, search.budget
            words = [search.key, *map(repr, map(float, limits)), *sorted(path[0] for path in search.paths)]
            words += [search.action] if search.action else []
        return hashlib.sha256(" ".join(words).encode()).hexdigest()[:16]
