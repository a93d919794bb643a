"""Finding a network's players by the names that another file gives them."""

import difflib
import re
from collections.abc import Iterable
from itertools import islice

from netgames.readers.names import clean
from netgames.readers.problems import FileProblem, shown

# Beyond 15 digits, a float may have lost some.
_WHOLE = re.compile(r"(-?[0-9]{1,15})(?:[.,]0+)?|[1-9](?:\.[0-9]+)?e\+(?:0[0-9]|1[0-4])")


class Players(dict[str, int]):
    """Each player's position, by name."""

    def __init__(self, names: Iterable[object]) -> None:
        super().__init__((clean(str(name)), index) for index, name in enumerate(names))

    def has(self, name: str) -> bool:
        return name in self or self._respelled(name) is not None

    def count(self, cells: Iterable[str]) -> int:
        return sum(map(self.has, set(cells)))

    def find(self, name: str, line: int) -> int:
        known = name if name in self else self._respelled(name)
        if known is not None:
            return self[known]
        if not name:
            raise FileProblem("the name on this line is empty", line)
        if similar := difflib.get_close_matches(name[:100], islice(self, 20_000), n=1, cutoff=0.7):
            advice = f"did you mean {shown(similar[0])}?"
        else:
            advice = f"its names are like {', '.join(map(shown, islice(self, 3)))}; correct this line or delete it"
        raise FileProblem(f"the network has no player {shown(name)}; {advice}", line)

    def _respelled(self, name: str) -> str | None:
        """The id 7 may have been saved as 7.0, here or in the network's file."""
        found = _WHOLE.fullmatch(name)
        if found is None or not (found[1] or float(name).is_integer()):
            return None
        whole = found[1] or f"{float(name):.0f}"
        return next((spelling for spelling in (whole, f"{whole}.0") if spelling in self), None)
