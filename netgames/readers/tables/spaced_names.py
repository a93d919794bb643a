"""Names such as `Ann Lee`, written without quotes in a file that spaces separate."""

from collections import defaultdict
from itertools import islice

from netgames.readers.problems import FileProblem, set_columns, shown
from netgames.readers.text.rows import NUMBER, Rows, matches

# A larger file is not searched for them.
_MOST_ROWS = 200_000


class _Words:
    """What stands before and after each word, once for each of the different rows that have it."""

    def __init__(self, rows: Rows) -> None:
        cells = iter(rows.flat().to_pylist())
        self.rows = [tuple(islice(cells, width)) for width in rows.widths.tolist()]
        self.before: dict[str, list[str | None]] = defaultdict(list)
        self.after: dict[str, list[str | None]] = defaultdict(list)
        for row in set(self.rows):
            for left, word, right in zip((None, *row), row, (*row[1:], None), strict=False):
                self.before[word].append(left)
                self.after[word].append(right)
        self.leading = {word for word, seen in self.after.items() if len(set(seen)) == 1}
        self.trailing = {word for word, seen in self.before.items() if len(set(seen)) == 1}

    def belong_together(self, left: str, right: str) -> bool:
        """Whether one of two words in a row is seen several times, and never without the other."""
        leads = left in self.leading and len(self.after[left]) > 1
        return leads or (right in self.trailing and len(self.before[right]) > 1)

    def cuts(self, row: tuple[str, ...]) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
        places = (at for at in range(1, len(row)) if len(row) == 2 or not self.belong_together(row[at - 1], row[at]))
        return [(row[:at], row[at:]) for at in places]


def starts_with_spaced_names(rows: Rows) -> bool:
    """Whether most rows start with two words that go nowhere without each other, unlike the ends of an edge."""
    top = rows[:2000]
    if top.widths.max() <= 2 or matches(top.flat(), NUMBER).any():
        return False
    words = _Words(top)
    heads = {row[0] for row in words.rows}
    starts = [row[:2] for row in words.rows if len(row) > 1 and row[1] not in heads]
    couples = [pair for pair in starts if pair[0] in words.leading and pair[1] in words.trailing]
    return 2 * len(couples) >= len(top) and 4 * sum(words.belong_together(*pair) for pair in couples) >= len(top)


def join_spaced_names(rows: Rows) -> Rows:
    """Part each row into two names, or refuse if the other rows do not show where."""
    words = _Words(rows[:_MOST_ROWS])
    cuts = [words.cuts(row) for row in words.rows]
    known = {name for options in cuts if len(options) == 1 for name in options[0]}
    cuts = [[pair for pair in options if not known.isdisjoint(pair)] for options in cuts]
    unclear = next((index for index, options in enumerate(cuts) if len(options) != 1), len(cuts))
    if unclear < len(rows):
        cause = f"names seem to hold spaces, and it is not clear where {shown(' '.join(rows.row(unclear)))} parts"
        ways = f"separate the names by commas or tabs, or {set_columns('[1,2]')} if each word is a column"
        raise FileProblem(f"{cause}; {ways}", rows.line(unclear))
    return Rows.from_lists([[" ".join(name) for name in pair] for (pair,) in cuts], rows.lines.tolist())
