"""Readers of network files and of lists of players. Importing this package loads no parser."""

import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass

from netgames.arrays import BoolArray
from netgames.networks.network import Network
from netgames.networks.readers.options import check_columns, check_format, check_path
from netgames.networks.readers.problems import naming_file

# Raise this whenever some file would give other players, edges or order than before.
READER_VERSION = 1


@dataclass(frozen=True)
class Reading:
    """A network, and a line that describes the reading and its changes."""

    network: Network
    summary: str


def read_network(
    path: str | os.PathLike[str], format: str = "auto", columns: Sequence[str | int] | None = None
) -> Network:
    """Read a file as a simple undirected network, and print one line about it to stderr.

    `format` is auto, edgelist, adjlist, matrix, mtx, pajek, gml, graphml or gexf. `columns` gives the two columns
    of an edge list that hold the players, by header or by number from 1. Players are sorted by name.
    """
    reading = read_file(path, format, columns)
    print(reading.summary, file=sys.stderr)
    return reading.network


def read_file(
    path: str | os.PathLike[str], format: str = "auto", columns: Sequence[str | int] | None = None
) -> Reading:
    """As `read_network`, but return the line instead of printing it."""
    format = check_format(format)
    chosen = check_columns(columns, format)
    file = check_path(path)

    from netgames.networks.readers.draft import finish
    from netgames.networks.readers.formats import read_draft

    with naming_file(file):
        network, description = finish(read_draft(file, format, chosen))
    return Reading(network, f"Read {file.name} as {description}")


def read_player_list(path: str | os.PathLike[str], network: Network) -> BoolArray:
    """Mark the players that a file names. In a network without names, players are called 0 to n − 1."""
    file = check_path(path)

    from netgames.networks.readers.player_list import read_players

    with naming_file(file):
        return read_players(file, network)
