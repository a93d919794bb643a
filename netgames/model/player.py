"""What a rule's `revise` sees, and the formula that it makes."""

import copy
import inspect
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from netgames.arrays import BoolArray, FloatArray
from netgames.errors import InputError
from netgames.model.parameters import player_parameters
from netgames.model.rules import asks_for_payoff, law_of
from netgames.model.ties import TIE_TOLERANCE
from netgames.model.tracing.formula import Formula
from netgames.model.tracing.symbols import Symbols
from netgames.model.tracing.tape import AFFINE, CONSTANT, Tape
from netgames.model.tracing.trace import Untraceable, on_symbols, trace

_TRIALS = 12
_GENERATORS = (np.random.Generator, np.random.RandomState, random.Random)
CHANCE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Player:
    """One reviser. Each array has an entry for each action."""

    action: Any  # the position of its action
    payoff: Any  # what that earns now
    k: Any  # its number of neighbours, or their total weight
    payoffs: FloatArray  # what each action would earn
    neighbours: FloatArray  # the number, or weight, of its neighbours who play each
    memory: dict[str, Any]  # which the rule may change

    @property
    def plays(self) -> BoolArray:
        """True at its own action."""
        return self.action == np.arange(len(self.payoffs))


@dataclass(frozen=True, eq=False)
class Revision:
    """A rule as formulas, with all of a player's memory in one flat list."""

    formula: Formula  # from a Player's fields in their order, to each action's chance and then the new memory
    first_memory: Formula  # from the first action

    @property
    def memory_size(self) -> int:
        return len(self.first_memory.outputs)


def revision_of(rule: Any, count: int, n: int) -> Revision:
    """For `count` actions and n players, from the rule's `revise` or its `switch_probability`."""
    name, unequal, method = type(rule).__name__, player_parameters(rule, n), law_of(rule).method
    if method != "revise" and count > 2:
        raise InputError(f"{name}.{method} needs two actions, and this game has {count}; define revise(player) instead")
    is_built_in = type(rule).__module__.startswith(f"{__package__}.")
    if unequal and n == count and method == "revise" and not is_built_in:
        raise InputError(
            f"{name}.{unequal[0]} has {n} numbers, which may be one for each player or one for each action; "
            "play it among more players, or make numbers that are by action an attribute of the class"
        )
    first: dict[str, Symbols] = {}

    def on_tape(tape: Tape) -> Any:
        return _with_values(rule, {key: Symbols(tape, tape.of_player(getattr(rule, key))) for key in unequal})

    def remembered(tape: Tape) -> Iterator[Any]:
        action = Symbols(tape, tape.input(), np.int64)
        if method == "revise" and callable(getattr(rule, "memory", None)):
            memory = on_symbols(on_tape(tape).memory, tape)(action, count)
            if not isinstance(memory, dict):
                raise InputError(f"{name}.memory returned a {type(memory).__name__}; return a dict of names and values")
            first.update({key: Symbols.of(tape, value) for key, value in memory.items()})
        return (entry for value in first.values() for entry in value.values.flat)

    def revised(tape: Tape) -> Iterator[Any]:
        def unknown(shape: Any = (), dtype: Any = np.float64, order: int = CONSTANT) -> Any:
            inputs = [tape.input(order) for _ in np.ndindex(shape)]
            return Symbols(tape, np.array(inputs, object).reshape(shape), dtype)

        action = unknown((), np.int64)
        payoff, k, payoffs, s = (unknown(shape, order=AFFINE) for shape in ((), (), count, count))
        memory = {key: unknown(value.shape, value.dtype) for key, value in first.items()}
        player = Player(action, payoff, k, payoffs, s, memory)
        before = [entry for value in player.memory.values() for entry in value.values.flat]
        chances = _chances(on_symbols(getattr(on_tape(tape), method), tape), method, player)
        _check_shapes(name, chances := Symbols.of(tape, chances), count, player.memory, first)
        after = [entry for key in first for entry in Symbols.of(tape, player.memory[key]).values.flat]
        tape.drop_idle_ties(chances.values, zip(before, after, strict=True))
        return iter([*chances.values, *after])

    try:
        first_memory = trace(f"{name}.memory", remembered)
        revision = Revision(trace(f"{name}.{method}", revised, tolerance=TIE_TOLERANCE), first_memory)
    except Untraceable as refusal:
        advice = (
            "write it with numpy's arithmetic and comparisons, np.where in place of `if`, and np.take to read a table"
        )
        raise InputError(f"{refusal}; {advice}") from refusal.__cause__
    if not is_built_in:
        _verify(_with_values(rule, {key: getattr(rule, key)[0] for key in unequal}), method, revision, count)
    return revision


def _chances(function: Callable[..., Any], method: str, player: Player) -> Any:
    if method == "revise":
        return function(player)
    gain = player.payoffs[1 - player.action] - player.payoff
    seen = player.action, player.neighbours[1], player.k, gain, player.payoff
    x, s, k, gain, payoff = (value + np.zeros(1, int) for value in seen)
    leaves = function(x, s, k, gain, **({"payoff": payoff} if asks_for_payoff(function) else {}))
    return np.where(player.plays, 1 - leaves, leaves)


def _with_values(rule: Any, values: dict[str, Any]) -> Any:
    changed = copy.copy(rule) if values else rule
    for key, value in values.items():
        object.__setattr__(changed, key, value)
    return changed


def _check_shapes(name: str, chances: Symbols, count: int, memory: dict[str, Any], first: dict[str, Symbols]) -> None:
    if chances.shape != (count,):
        raise InputError(
            f"{name}.revise returned shape {chances.shape}; return a chance for each of the {count} actions"
        )
    for key in memory.keys() | first.keys():
        if key not in first or key not in memory or np.shape(memory[key]) != first[key].shape:
            raise InputError(f"{name}.revise leaves memory[{key!r}] in a shape that {name}.memory does not declare")


def _verify(rule: Any, method: str, revision: Revision, count: int) -> None:
    """Follow the first player through some revisions on real numbers, in case the rule treats symbols otherwise."""
    rng, name, action = np.random.default_rng(0), type(rule).__name__, np.int64(0)
    for each in ("memory", method):
        if _may_draw(getattr(rule, each, None), rule, set()):
            raise InputError(
                f"{name}.{each} draws random numbers, but it runs only once, to be compiled; "
                "return chances, and the engine will draw by them"
            )
    numbers = {key: value for key, value in getattr(rule, "__dict__", {}).items() if isinstance(value, Real)}
    memory = copy.deepcopy(rule.memory(action, count)) if revision.memory_size else {}

    def flat(*parts: Any) -> FloatArray:
        return np.concatenate([np.ravel(part) for part in (*parts, *memory.values())], dtype=np.float64)

    for _ in range(_TRIALS):
        payoffs, s = rng.normal(1, 2, count), rng.multinomial(4, np.ones(count) / count) * 1.0
        seen: tuple[Any, Any, Any, Any, Any] = action, payoffs[action], np.float64(4), payoffs, s
        compiled = revision.formula(*flat(*seen), players=0)
        try:
            with np.errstate(all="ignore"):
                chances = np.asarray(_chances(getattr(rule, method), method, Player(*seen, memory)), np.float64)
        except Exception as error:
            raise InputError(f"{name}.{method} raised {type(error).__name__}: {error}") from error
        if not np.allclose(flat(chances), compiled, rtol=1e-9, equal_nan=True):
            raise InputError(
                f"{name}.{method} gives other values once it is compiled. Draw no random numbers in it, keep all that "
                "changes in player.memory, and change an array there by its index, as in Q[z, x] += 1"
            )
        action = rng.integers(count)
    if changed := [key for key, value in numbers.items() if getattr(rule, key) is not value]:
        raise InputError(f"{name}.{method} changes self.{changed[0]}; keep all that changes in player.memory")


def _may_draw(function: Any, rule: Any, seen: set[Any]) -> bool:
    """Whether it, or a helper beside it, names a random generator. Trials would miss a draw that rarely matters."""
    code = getattr(function, "__code__", None)
    if code is None or code in seen:
        return False
    seen.add(code)
    named = [function.__globals__.get(name) for name in code.co_names]
    named += [cell.cell_contents for cell in function.__closure__ or ()]
    named += [inspect.getattr_static(rule, name, None) for name in code.co_names]
    if "random" in code.co_names and any(each is np for each in named):
        return True
    return any(
        each is random
        or each is np.random
        or isinstance(getattr(each, "__self__", each), _GENERATORS)
        or (getattr(each, "__module__", None) == function.__module__ and _may_draw(each, rule, seen))
        for each in named
    )
