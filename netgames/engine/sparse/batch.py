"""Very many short realizations on one network, as for the chance of fixation, with no trajectory kept for each."""

import numpy as np

from netgames.engine.native.jit import kernel
from netgames.engine.payoffs import prepare
from netgames.engine.realization import Realization
from netgames.engine.record_times import RECORD_TIMES
from netgames.engine.run import Watch
from netgames.engine.runs import Runs, Sums
from netgames.engine.settings import Settings, check_model
from netgames.engine.sparse.candidates import Candidates, clear
from netgames.engine.sparse.changes import apply
from netgames.engine.sparse.neighbour_rule import NeighbourRule
from netgames.engine.sparse.payoff_cache import PayoffCache, payoff_of
from netgames.engine.sparse.population import Population
from netgames.engine.sparse.rounds import COOPERATORS, UNSATISFIED, WORK_PER_CALL, begin, play
from netgames.engine.sparse.schedules import Schedule
from netgames.engine.sparse.state import State, cell_of
from netgames.engine.stops.stop import play_to_stop, stopper_for
from netgames.engine.summary import summarize
from netgames.errors import ParameterError
from netgames.model.games import Game
from netgames.model.rules import Rule
from netgames.networks.network import Network

OUTCOME = np.dtype(
    [("rests", np.bool_), ("rounds", np.int64), ("unsatisfied", np.int64), ("payoff", np.float64)], align=True
)


def realize_batch(
    network: Network,
    game: Game,
    rule: Rule,
    settings: Settings,
    starts: np.ndarray,
    frozen: np.ndarray | None,
    rng: np.random.Generator,
    watch: Watch | None = None,
) -> Runs:
    """Play from each row of `starts`. No row's result depends on the rows after it."""
    check_model(game, rule, settings)
    if settings.kicks:
        raise ParameterError("kicks", settings.kicks, "does not apply to a batch of realizations; leave it at 0")
    states = np.array(starts, np.uint8, order="C")
    payoffs = prepare(network, game, rule, settings.epsilon)
    population = Population(network, payoffs, rule, settings, states[0], frozen, rng, watch)
    # The kernel finishes the rows that end before any test or window begins, and leaves the others half-played.
    until = stopper_for(population, settings).unwatched_until
    gives_up = until == settings.max_rounds and not settings.window
    outcomes = np.zeros(len(states), OUTCOME)
    # At each record time, the sums of ρ, ρ², u and u²: of the rows that go on, and of those that stop there.
    passing, held = np.zeros((2, RECORD_TIMES.size, 4))
    words, finished_singly, row = population.state.counters.view(np.int64), {}, 0
    while row < len(states):
        arguments = (population.history, until, gives_up, words, states[row:], outcomes[row:], passing, held)
        done, is_half_played = _play_rows(*population.arguments, *arguments)
        population.setup.raise_any_fault()
        row += done
        if is_half_played:
            population.at_rest = False
            ending = play_to_stop(population, stopper_for(population, settings), population.play)
            run = summarize(network, Realization(game, rule, settings, starts[row]), population, ending)
            single = Runs.of(run)
            rho, u = single.series["rho"].total, single.series["u"].total
            passing += np.column_stack([rho, rho**2, u, u**2])
            states[row], finished_singly[row] = run.state, (single.columns | single.measures | single.last, run.rho_k)
            row += 1
        elif watch:
            watch(population.round)

    k = np.flatnonzero(network.degree_counts)
    rho_k = np.column_stack([states[:, network.degrees == degree].mean(axis=1) for degree in k])
    columns = _columns(network, settings, states, outcomes)
    last = {name: columns[f"{name}_inf"].copy() for name in ("rho", "u")}
    order = np.abs(2 * columns["rho_inf"] - 1)  # one state does not fluctuate
    measures = {"order": order, "binder": np.where(order > 0, 2 / 3, np.nan), "susceptibility": np.zeros(len(states))}
    for row, (values, rho_k[row]) in finished_singly.items():
        for name, column in (columns | measures | last).items():
            column[row] = values[name][0]
    sums, times, rows = (passing + held.cumsum(axis=0)).T, slice(RECORD_TIMES.size), len(states)
    series = {"rho": Sums(times, sums[0], sums[1], samples=rows), "u": Sums(times, sums[2], sums[3], samples=rows)}
    by_degree = Sums(k, rho_k.sum(axis=0), (rho_k**2).sum(axis=0), network.degree_counts[k], rows)
    return Runs(columns, states, last, series, by_degree, measures)


def _columns(network: Network, settings: Settings, states: np.ndarray, outcomes: np.ndarray) -> dict[str, np.ndarray]:
    """Those of `Runs`, for rows that the kernel finished. Under a fixed window these came to rest before it began."""
    rows, n, length = *states.shape, settings.window
    rho, nash, influence = states.sum(axis=1) / n, outcomes["unsatisfied"] == 0, network.watchers.strengths
    end = settings.burn_in + length if length else None
    return {
        "stop": np.array(["max_rounds", "window" if end else "rest"], object)[outcomes["rests"].astype(int)],
        "rounds": np.full(rows, end) if end else outcomes["rounds"].copy(),
        "window_start": np.full(rows, settings.burn_in + 1.0 if end else np.nan),
        "window_end": np.full(rows, end + 1.0 if end else np.nan),
        "rho_inf": rho,
        "theta_inf": np.einsum("rn,n->r", states, influence) / (influence.sum() or np.nan),
        "u_inf": outcomes["unsatisfied"] / n,
        "welfare": outcomes["payoff"] / n,
        "nash": nash,
        "rho_nash": np.where(nash, rho, np.nan),
        "equilibria": nash.astype(int),
        "drift": np.full(rows, 0.0 if length and length > 1 else np.nan),
    }


@kernel
def _play_rows(
    state: State,
    candidates: Candidates,
    cache: PayoffCache,
    rule: NeighbourRule | None,
    schedule: Schedule,
    history: np.ndarray,
    until: int,
    gives_up: bool,
    counter_words: np.ndarray,
    states: np.ndarray,
    outcomes: np.ndarray,
    passing: np.ndarray,
    held: np.ndarray,
) -> tuple[int, bool]:
    """Replace starts by final states. Return how many, and whether the next is left half-played."""
    counters, n, work = state.counters[0], state.records.size, 0
    for row in range(len(states)):
        if work >= WORK_PER_CALL:
            return row, False
        count = 0
        for player in range(n):
            state.changers[count] = player
            count += (state.records[player] & 1) != states[row, player]
        work += n + apply(state, candidates, cache, rule, count)
        clear(candidates)
        for counts in (counter_words, state.cooperators_by_degree, state.onsets_by_degree):
            for index in range(counts.size):
                counts[index] = 0
        begin(state, candidates, cache)
        rests, played = play(state, candidates, cache, rule, schedule, history, until)
        if not (rests or (gives_up and counters.round == until)):
            return row, True
        work += played
        outcome = outcomes[row]
        outcome.rests, outcome.unsatisfied = rests, counters.unsatisfied
        outcome.rounds = counters.last_change if rests else counters.round
        for player in range(n):
            states[row, player] = cell_of(state, np.uint32(player)) & 1
            outcome.payoff += payoff_of(cache, state, np.uint32(player))
        for index in range(counters.recorded + 1):
            is_over = index == counters.recorded or RECORD_TIMES[index] >= outcome.rounds
            rho = (counters.cooperators if is_over else history[index, COOPERATORS]) / n
            u = (counters.unsatisfied if is_over else history[index, UNSATISFIED]) / n
            sums = held[index] if is_over else passing[index]
            sums[0], sums[1], sums[2], sums[3] = sums[0] + rho, sums[1] + rho * rho, sums[2] + u, sums[3] + u * u
            if is_over:
                break
    return len(states), False
