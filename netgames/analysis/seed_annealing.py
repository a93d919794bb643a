"""Simulated annealing over sets of seeds: take one seed away, and try a few players in its place."""

import numpy as np

from netgames.analysis.adoption import NEVER, REACH, WORK, Adoption, add_seed, gain_from, remove_seed, step
from netgames.analysis.progress import Progress
from netgames.arrays import FloatArray, IntArray
from netgames.compiled import compiled

_WORK_PER_STAGE = 1e7
_STAGES = 50  # at least
_TRIES = 8
_REACH_TEMPERATURES = 0.05, 0.002  # in the logarithm of the reach
_DEGREE_TEMPERATURES = 0.5, 0.1  # in the logarithm of a seed's degree
_SPARE_SEEDS = 0.1  # at first, the chance that a move adds a seed which is not needed


def widen_reach(adoption: Adoption, work: float, rng: np.random.Generator, progress: Progress) -> IntArray:
    """As many seeds as `adoption` has, with the greatest reach found."""
    seeds = np.flatnonzero(adoption.is_seed)
    best, most, stages = seeds.copy(), adoption.counts[REACH], _stages(work)
    for stage, temperature in enumerate(np.geomspace(*_REACH_TEMPERATURES, stages)):
        progress(f"annealing, {stage / stages:.0%}; {most:,} players reached")
        most = _swap(adoption, seeds, best, most, temperature, int(work / stages), rng)
    return best


def shed_seeds(
    adoption: Adoption, target: int, floor: int, work: float, rng: np.random.Generator, progress: Progress
) -> IntArray:
    """The fewest seeds found that reach `target` players, as those of `adoption` do. None can be below `floor`."""
    best, stages = np.flatnonzero(adoption.is_seed), _stages(work)
    # Among sets of one size, those of well-watched players leave the most slack, and so the most to take away.
    appeal = np.log1p(np.diff(adoption.ties.indptr).astype(float))
    for stage, temperature in enumerate(np.linspace(*_DEGREE_TEMPERATURES, stages)):
        if best.size <= floor:
            break
        progress(f"annealing, {stage / stages:.0%}; {best.size:,} seeds suffice")
        spare = _SPARE_SEEDS * (1 - stage / stages)
        best = _shed(adoption, best, target, appeal / temperature, spare, int(work / stages), rng)
    return best


def _stages(work: float) -> int:
    return max(_STAGES, int(work / _WORK_PER_STAGE))


@step
def _candidate(adoption: Adoption, lost: int, rng: np.random.Generator) -> int:
    """One of those just lost, or anybody, or anybody in proportion to its ties."""
    way, watchers = rng.random(), adoption.ties.watchers
    if lost and way < 0.5:
        return adoption.lost[int(rng.random() * lost)]
    if watchers.size and way < 0.8:
        return np.int64(watchers[int(rng.random() * watchers.size)])  # type: ignore[return-value]
    return int(rng.random() * adoption.time.size)


@step
def _noise(rng: np.random.Generator) -> float:
    """The greatest of several scores with this noise added is drawn in proportion to exp(score)."""
    return -np.log(1e-300 - np.log(1 - rng.random()))


@compiled()
def _swap(
    adoption: Adoption,
    seeds: IntArray,
    best: IntArray,
    most: int,
    temperature: float,
    work: int,
    rng: np.random.Generator,
) -> int:
    counts = adoption.counts
    counts[WORK] = 0
    while counts[WORK] < work and most < adoption.time.size:
        counts[WORK] += 8 * _TRIES
        slot = int(rng.random() * seeds.size)
        score = np.log(counts[REACH]) + temperature * _noise(rng)
        lost = remove_seed(adoption, seeds[slot])
        for _ in range(_TRIES):
            candidate = _candidate(adoption, lost, rng)
            if adoption.time[candidate] == NEVER:
                rival = np.log(counts[REACH] + gain_from(adoption, candidate)) + temperature * _noise(rng)
                if rival > score:
                    seeds[slot], score = candidate, rival
        add_seed(adoption, seeds[slot])
        if counts[REACH] > most:
            best[:], most = seeds, counts[REACH]
    return most


@compiled()
def _shed(
    adoption: Adoption,
    best: IntArray,
    target: int,
    appeal: FloatArray,
    spare: float,
    work: int,
    rng: np.random.Generator,
) -> IntArray:
    counts, seeds = adoption.counts, list(np.flatnonzero(adoption.is_seed))
    counts[WORK] = 0
    while counts[WORK] < work:
        counts[WORK] += 8 * _TRIES
        extra = _candidate(adoption, 0, rng)
        if rng.random() < spare and not adoption.is_seed[extra]:
            add_seed(adoption, extra)
            seeds.append(extra)
        slot = int(rng.random() * len(seeds))
        lost = remove_seed(adoption, seeds[slot])
        if counts[REACH] >= target:
            seeds[slot] = seeds[-1]
            seeds.pop()
            if len(seeds) < best.size:
                best = np.array(seeds)
            continue
        score = appeal[seeds[slot]] + _noise(rng)
        for _ in range(2 * _TRIES):
            candidate = _candidate(adoption, lost, rng)
            rival = appeal[candidate] + _noise(rng) if adoption.time[candidate] == NEVER else -np.inf
            if rival > score and counts[REACH] + gain_from(adoption, candidate) >= target:
                seeds[slot], score = candidate, rival
        add_seed(adoption, seeds[slot])
    return best
