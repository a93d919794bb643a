"""The one table of paths: which parts of the sparse engine play a rule, and the version of their numbers."""

from typing import Literal, NamedTuple

from netgames.engine import KERNEL_VERSION
from netgames.model.rules import Law, Rule, law_of

# What bounds a player's chance to switch, and so decides how often it is visited.
OWN_CHANCE = 0  # the chance itself
ANY_GAIN = 1  # whether the other action pays more
UNLIKE_SHARE = 2  # the share of its neighbours who play the other action
ANY_UNLIKE = 3  # whether there is such a neighbour
ADVANTAGE = 4  # the most that such neighbours can earn above it; see sparse/imitation_cache.py

ASYNC, BOTH = ("async",), ("sync", "async")


class Path(NamedTuple):
    rule: str
    updates: tuple[str, ...]
    cache: Literal["table", "imitation", "formula"]  # formulas serve weights, directions and unequal players
    bound: int
    neighbour_rule: str | None  # what works out the exact chance, unless the cache does
    version: int  # raise it when the numbers for a seed change


# fmt: off
PATHS = (
    #    rule             updates  cache        bound         neighbour rule  version
    Path("best_response", BOTH,    "table",     OWN_CHANCE,   None,           1),
    Path("switching",     BOTH,    "table",     OWN_CHANCE,   None,           1),
    Path("proportional",  BOTH,    "imitation", ADVANTAGE,    None,           1),
    Path("by_pair",       BOTH,    "table",     UNLIKE_SHARE, "copying",      1),
    Path("logistic",      BOTH,    "table",     UNLIKE_SHARE, "copying",      1),
    Path("copying",       BOTH,    "table",     UNLIKE_SHARE, "copying",      1),
    Path("best",          BOTH,    "table",     ANY_UNLIKE,   "best",         1),
    Path("death_birth",   BOTH,    "table",     ANY_UNLIKE,   "death_birth",  1),
    Path("birth_death",   ASYNC,   "table",     UNLIKE_SHARE, "birth_death",  1),

    Path("best_response", BOTH,    "formula",   ANY_GAIN,     None,           1),
    Path("switching",     BOTH,    "formula",   OWN_CHANCE,   None,           1),
    Path("proportional",  BOTH,    "formula",   ADVANTAGE,    "proportional", 1),
    Path("by_pair",       BOTH,    "formula",   UNLIKE_SHARE, "proportional", 1),
    Path("logistic",      BOTH,    "formula",   UNLIKE_SHARE, "copying",      1),
    Path("copying",       BOTH,    "formula",   UNLIKE_SHARE, "copying",      1),
    Path("best",          BOTH,    "formula",   ANY_UNLIKE,   "best",         1),
    Path("death_birth",   BOTH,    "formula",   ANY_UNLIKE,   "death_birth",  1),
    Path("birth_death",   ASYNC,   "formula",   UNLIKE_SHARE, "birth_death",  1),
)
# fmt: on


def path_of(law: Law, update: str, *, has_tables: bool) -> Path:
    """`has_tables` says that the network is plain and its players are equal."""
    name = "best_response" if law.takes_any_gain else "by_pair" if law.by_pair else law.curve or law.family
    name = "switching" if name == "logit" else name
    (path,) = (
        row for row in PATHS if row.rule == name and update in row.updates and has_tables != (row.cache == "formula")
    )
    return path


def kernel_version(rule: Rule, update: str, *, has_tables: bool | None = None) -> str:
    """For the key of a stored result. With None, where the network is not yet known, it covers both paths."""
    cases = (True, False) if has_tables is None else (has_tables,)
    versions = [path_of(law_of(rule), update, has_tables=case).version for case in cases]
    return ".".join(map(str, [KERNEL_VERSION, *(versions if max(versions) > 1 else [])]))
