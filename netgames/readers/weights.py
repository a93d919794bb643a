"""Which column or attribute holds the weights, and what they make of the edges."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netgames.readers.draft import Draft, Field
from netgames.readers.options import COUNT, Weights
from netgames.readers.problems import FileProblem, counted, listed, set_weights, shown
from netgames.readers.text.quantities import are_zero, read_numbers
from netgames.readers.text.rows import ZERO, matches
from netgames.readers.vocabulary import heads_other_detail, heads_weights, plain


def weigh(draft: Draft, wanted: Weights) -> None:
    """Read the weights if they are `wanted`. Either way, a weight of 0 is no tie."""
    if wanted is False:
        _ignore(draft)
    elif wanted == COUNT and not any(plain(field.name or "") == COUNT for field in draft.fields):
        _ignore(draft)
        draft.weights, draft.is_counted = np.ones(draft.sources.size), True
        draft.notes.append("each tie weighted by its number of rows")
    else:
        _read(draft, _choose(draft, wanted))
    draft.fields = []  # They hold on to the whole table.


def _ignore(draft: Draft) -> None:
    field, candidates = _likeliest(draft.fields), _candidates(draft.fields)
    has_heading = any(heads_weights(other.name or "") for other in candidates)
    if not has_heading and len(candidates) < len(draft.fields) and _lists_every_pair(draft):
        # Version 2 may have dropped the rows whose time is 0, or kept those whose weight is.
        draft.corrected |= any(are_zero(other.cells()).sum() > 1 for other in draft.fields if other.number)
    if field is None or not field.is_telling:
        if any(other.is_telling and other.number for other in candidates):
            draft.notes.append("other columns ignored (topology.weights can name one as the weights)")
        return
    draft.notes.append(f"weights ignored (topology.weights=true uses {_called(field) if field.number else 'them'})")
    if (zero := are_zero(field.cells())).any():
        if draft.kind == "DOT" and field.name == "weight":  # There it only says how to draw the edge.
            draft.corrected = True
        elif heads_weights(field.name or "") or (zero.sum() > 1 and _lists_every_pair(draft)):
            _drop(draft, zero)
            draft.revised = True
            draft.corrected |= not matches(field.cells().filter(pa.array(zero)), ZERO).all()
        else:
            draft.notes.append(f"rows with 0 in {_called(field)} count as edges, unless it is read as the weights")


def _lists_every_pair(draft: Draft) -> bool:
    """As a matrix does that was melted into a list."""
    n = len(draft.names)
    if n < 4 or draft.sources.size not in (n * n, n * (n - 1), n * (n - 1) // 2):
        return False
    pairs = np.sort(np.column_stack((draft.sources, draft.targets)), axis=1)
    return len(np.unique(pairs, axis=0)) >= n * (n - 1) // 2


def _read(draft: Draft, field: Field) -> None:
    cells = pc.if_else(pa.array(draft.void), "1", field.cells()) if np.any(draft.void) else field.cells()
    draft.notes.append("weights read" + f" from {_called(field)}" * bool(field.number or len(draft.fields) > 1))
    if field.default is not None and (unset := pc.sum(pc.equal(cells, "")).as_py()):
        draft.notes.append(f"the default weight {shown(field.default)} given to {counted(unset, 'edge')}")
        cells = pc.if_else(pc.equal(cells, ""), field.default, cells)
    draft.weights = read_numbers(cells, draft.lines, "weight")
    if (negative := draft.weights < 0).any():
        cause = f"the weight {shown(cells[negative.argmax()].as_py())} is negative"
        raise FileProblem(f"{cause}; a weight must be 0 or more", int(draft.lines[negative.argmax()]))
    if (zero := draft.weights == 0).any():
        _drop(draft, zero)


def _drop(draft: Draft, zero: np.ndarray) -> None:
    draft.void = draft.void | zero
    draft.notes.append(f"{counted(int(zero.sum()), 'weight')} of zero taken as no edge")


def _candidates(fields: list[Field]) -> list[Field]:
    """Times and ids are weights only if the user names them."""
    named = [(field, field.name or "") for field in fields]
    return [field for field, name in named if heads_weights(name) or not (field.has_stamps or heads_other_detail(name))]


def _likeliest(fields: list[Field]) -> Field | None:
    """The one that is called a weight, or else a table's only further column."""
    columns = [field for field in _candidates(fields) if field.number]
    for found in (
        [field for field in fields if plain(field.name or "") == "weight"],
        [field for field in fields if heads_weights(field.name or "")],
        [field for field in columns if field.is_telling] or columns,
    ):
        if found:
            return found[0] if len(found) == 1 else None
    return None


def _choose(draft: Draft, wanted: Weights) -> Field:
    fields = draft.fields
    if wanted is True:
        found, cause = _likeliest(fields), "it is not clear where the weights are"
    else:
        exact = [field for field in fields if wanted in (field.name, field.number)]
        alike = [field for field in fields if plain(str(wanted)) in (plain(field.name or ""), str(field.number))]
        matching = exact or (alike if plain(str(wanted)) else [])
        found = matching[0] if len(matching) == 1 else None
        cause = f"the edges have {'more than one' if matching else 'no'} further column or attribute {wanted!r}"
    if found is None:
        choices = listed([_choice(field, fields) for field in _candidates(fields) if field.is_telling], 12)
        if not choices and (wanted is True or not fields):
            cause = f"read as {draft.kind}, this file has no weights" + " (times and ids are none)" * bool(fields)
        way = set_weights(f"one of {choices}" if choices else "false")
        raise FileProblem(f"{cause}; {way}, or to count for each tie's number of rows")
    return found


def _choice(field: Field, fields: list[Field]) -> str:
    is_unique = sum(other.name == field.name for other in fields) == 1
    return shown(field.name) if field.name and is_unique else str(field.number)


def _called(field: Field) -> str:
    name = shown(field.name) if field.name else field.number
    return f"{'column' if field.number else 'the attribute'} {name}"
