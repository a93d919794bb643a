"""Very many short realizations on one network, as for the chance of fixation, with no trajectory kept for each."""

from dataclasses import dataclass

import numpy as np

from netgames.arrays import BoolArray, FloatArray, IntArray
from netgames.engine.board import Board, cell_of
from netgames.engine.candidates import Candidates, clear
from netgames.engine.changes import apply
from netgames.engine.grid import GRID
from netgames.engine.jit import kernel
from netgames.engine.ledger import Ledger, payoff_of
from netgames.engine.looking import Look
from netgames.engine.payoffs import prepare
from netgames.engine.population import Population
from netgames.engine.rounds import COOPERATORS, UNSATISFIED, WORK_PER_CALL, begin, play
from netgames.engine.run import Run
from netgames.engine.settings import Settings, check_model
from netgames.engine.stopping import Watch, last_unwatched_round, play_to_stop
from netgames.engine.summary import summarize
from netgames.engine.updates import Clock
from netgames.errors import ParameterError
from netgames.model.games import Game
from netgames.model.rules import Rule
from netgames.networks.network import Network

OUTCOME = np.dtype(
    [("rests", np.bool_), ("rounds", np.int64), ("unsatisfied", np.int64), ("payoff", np.float64)], align=True
)
_MEASURES = ("stop", "rounds", "window", "rho_inf", "u_inf", "theta_inf", "welfare", "nash", "drift")


@dataclass(frozen=True, eq=False)
class Runs:
    """A column for each of a `Run`'s final measures, with NaN for None, and sums over the rows for its series."""

    stop: np.ndarray
    rounds: IntArray
    window: FloatArray  # (rows, 2)
    rho_inf: FloatArray
    u_inf: FloatArray
    theta_inf: FloatArray
    welfare: FloatArray
    nash: BoolArray
    drift: FloatArray
    states: np.ndarray  # (rows, n)
    last: FloatArray  # (rows, 2): ρ and u in the last round
    # The fields from here on have no rows.
    on_grid: FloatArray  # for each round of GRID, the sums of ρ, ρ², u and u²; a row that has stopped holds ρ∞ and u∞
    by_degree: FloatArray  # for each of `k`, the sums of ρ*(k) and of its square
    k: IntArray
    k_count: IntArray


def realize_many(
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
    population = Population(network, payoffs, rule, settings, states[0], frozen, rng)
    # The kernel finishes the rows that end before any test or window begins, and leaves the others half-played.
    until = last_unwatched_round(population, settings)
    gives_up = until == settings.max_rounds and not settings.window
    outcomes, passing, held = np.zeros(len(states), OUTCOME), np.zeros((GRID.size, 4)), np.zeros((GRID.size, 4))
    words, others, row = population.board.tallies.view(np.int64), {}, 0
    while row < len(states):
        arguments = (population.history, until, gives_up, words, states[row:], outcomes[row:], passing, held)
        done, is_half_played = _play_rows(*population.arguments, *arguments)
        population.parts.raise_any_fault()
        row += done
        if is_half_played:
            run = summarize(population, play_to_stop(population, settings, watch))
            reached = int(np.searchsorted(GRID, run.rounds, side="right"))
            passing[:reached] += _moments(run.rho[:reached], run.u[:reached])
            held[reached] += _moments(run.rho_inf, run.u_inf)
            states[row], others[row] = run.state, (_row_of(run), run.rho_k)
            row += 1
        elif watch:
            watch(population.round)
    return _collect(network, settings, states, outcomes, passing + held.cumsum(axis=0), others)


def _moments(rho: FloatArray | float, u: FloatArray | float) -> FloatArray:
    return np.stack([rho, rho**2, u, u**2], axis=-1)


def _row_of(run: Run) -> dict[str, object]:
    values = {name: getattr(run, name) for name in _MEASURES}
    return {name: np.nan if value is None else value for name, value in values.items()} | {
        "last": (run.rho[-1], run.u[-1])
    }


def _collect(
    network: Network,
    settings: Settings,
    states: np.ndarray,
    outcomes: np.ndarray,
    on_grid: FloatArray,
    others: dict[int, tuple[dict[str, object], FloatArray]],
) -> Runs:
    """Columns as for the kernel's rows, in which the `others` are then replaced."""
    rows, n, length = *states.shape, settings.window
    k = np.flatnonzero(network.degree_counts)
    rho, u = states.sum(axis=1) / n, outcomes["unsatisfied"] / n
    rho_k = np.column_stack([states[:, network.degrees == degree].mean(axis=1) for degree in k])
    influence = network.watchers.strengths
    end = settings.burn_in + length if length else None
    columns = {
        "stop": np.array(["max_rounds", "window" if end else "rest"], object)[outcomes["rests"].astype(int)],
        "rounds": np.full(rows, end) if end else outcomes["rounds"].copy(),
        "window": np.tile([settings.burn_in + 1.0, end + 1] if end else [np.nan, np.nan], (rows, 1)),
        "rho_inf": rho,
        "u_inf": u,
        "theta_inf": np.einsum("rn,n->r", states, influence) / (influence.sum() or np.nan),
        "welfare": outcomes["payoff"] / n,
        "nash": u == 0,
        "drift": np.full(rows, 0.0 if length and length > 1 else np.nan),
        "last": np.column_stack([rho, u]),
    }
    for row, (values, rho_k[row]) in others.items():
        for name, value in values.items():
            columns[name][row] = value
    by_degree = np.column_stack([rho_k.sum(axis=0), (rho_k**2).sum(axis=0)])
    rest = {"on_grid": on_grid, "by_degree": by_degree, "k": k, "k_count": network.degree_counts[k]}
    return Runs(**columns, **rest, states=states)


@kernel
def _play_rows(
    board: Board,
    candidates: Candidates,
    ledger: Ledger,
    look: Look | None,
    clock: Clock,
    history: np.ndarray,
    until: int,
    gives_up: bool,
    tally_words: np.ndarray,
    states: np.ndarray,
    outcomes: np.ndarray,
    passing: np.ndarray,
    held: np.ndarray,
) -> tuple[int, bool]:
    """Replace starts by final states. Return how many, and whether the next is left half-played on the board."""
    tally, n, work = board.tallies[0], board.records.size, 0
    for row in range(len(states)):
        if work >= WORK_PER_CALL:
            return row, False
        count = 0
        for player in range(n):
            board.changers[count] = player
            count += (board.records[player] & 1) != states[row, player]
        work += n + apply(board, candidates, ledger, look, count)
        clear(candidates)
        for counts in (tally_words, board.cooperators_by_degree, board.onsets_by_degree):
            for index in range(counts.size):
                counts[index] = 0
        begin(board, candidates, ledger)
        rests, played = play(board, candidates, ledger, look, clock, history, until)
        if not (rests or (gives_up and tally.round == until)):
            return row, True
        work += played
        outcome = outcomes[row]
        outcome.rests, outcome.unsatisfied = rests, tally.unsatisfied
        outcome.rounds = tally.last_change if rests else tally.round
        for player in range(n):
            states[row, player] = cell_of(board, np.uint32(player)) & 1
            outcome.payoff += payoff_of(ledger, board, np.uint32(player))
        for index in range(tally.recorded + 1):
            is_over = index == tally.recorded or GRID[index] >= outcome.rounds
            rho = (tally.cooperators if is_over else history[index, COOPERATORS]) / n
            u = (tally.unsatisfied if is_over else history[index, UNSATISFIED]) / n
            sums = held[index] if is_over else passing[index]
            sums[0], sums[1], sums[2], sums[3] = sums[0] + rho, sums[1] + rho * rho, sums[2] + u, sums[3] + u * u
            if is_over:
                break
    return len(states), False
