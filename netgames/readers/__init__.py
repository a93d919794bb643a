"""Readers of network files and of lists of players. Importing this package loads no parser."""

import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass

from netgames.arrays import BoolArray, FloatArray
from netgames.networks.network import Network
from netgames.networks.ties import check_direction
from netgames.readers.options import check_columns, check_format, check_path, check_weights
from netgames.readers.problems import naming_file

# A reading's version is 1 if the readers have always given these players, edges and order for the file, so that
# results stored then still hold. A rule that changes the reading of some files gives those the next number.
READER_VERSION = 2


@dataclass(frozen=True)
class Reading:
    """A network, and a line that describes the reading and its changes."""

    network: Network
    summary: str
    version: int


@dataclass(frozen=True)
class Listing:
    """Which players a file lists, and a line on what was skipped, if anything deserves one."""

    mask: BoolArray
    summary: str | None
    version: int


def read_network(
    path: str | os.PathLike[str],
    format: str = "auto",
    columns: Sequence[str | int] | None = None,
    weights: bool | str | int = False,
    direction: str = "none",
) -> Network:
    """Read a file as a network, and print one line about it to stderr. Players are sorted by name.

    `format` is auto, edgelist, adjlist, matrix, mtx, pajek, gml, graphml, gexf, json, dot, dl or sif. `columns` gives
    the two columns of an edge list that hold the players, by header or by number from 1. `weights` is True, or the
    name or number of a column or attribute. In a row a,b, a watches b if `direction` is "follows", and b watches a
    if it is "influences".
    """
    reading = read_file(path, format, columns, weights, direction)
    print(reading.summary, file=sys.stderr)
    return reading.network


def read_file(
    path: str | os.PathLike[str],
    format: str = "auto",
    columns: Sequence[str | int] | None = None,
    weights: bool | str | int = False,
    direction: str = "none",
) -> Reading:
    """As `read_network`, but return the line instead of printing it."""
    format, direction = check_format(format), check_direction(direction)
    chosen, wanted = check_columns(columns, format), check_weights(weights)
    file = check_path(path)

    from netgames.readers.detect import read_draft
    from netgames.readers.finish import finish

    with naming_file(file):
        draft = read_draft(file, format, chosen, wanted)
        network, description = finish(draft, direction)
    return Reading(network, f"Read {file.name} as {description}", READER_VERSION if draft.revised else 1)


def read_listed(path: str | os.PathLike[str], network: Network) -> Listing:
    """Mark the players that a file names. In a network without names, players are called 0 to n − 1."""
    file = check_path(path)

    from netgames.readers.players.player_list import read_players

    with naming_file(file):
        mask, notes, revised = read_players(file, network)
    return Listing(mask, f"In {file.name}, {'; '.join(notes)}." if notes else None, READER_VERSION if revised else 1)


def read_player_values(path: str | os.PathLike[str], network: Network, column: str | None = None) -> FloatArray:
    """Each player's number, from a table of names and values. Of several columns, the one headed `column` is read."""
    file = check_path(path)

    from netgames.readers.players.player_values import read_values

    with naming_file(file):
        return read_values(file, network, column)
