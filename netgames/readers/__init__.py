"""Readers of network files and of tables of players. Importing this package loads no parser.

A network file goes through `text` (unpacking, decoding, splitting), `detect`, a parser in `formats` or `tables`, which
makes a `Draft`, then `weights` and `finish`. `players` reads the files that say something about a network's players.

A reading's version is part of a point's key. It is 1 if the readers have always given these players, edges and order
for the file, so that results stored then still hold. A rule that changes some readings gives those the next number.
"""

import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netgames.arrays import BoolArray
from netgames.networks.network import Network
from netgames.networks.ties import check_direction
from netgames.readers.options import Weights, check_columns, check_format, check_path, check_weights
from netgames.readers.problems import naming_file

File = str | os.PathLike[str]
Chosen = Sequence[str | int] | None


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


@dataclass(frozen=True)
class PlayerColumn:
    """A value for each player, a line that says which column was taken, and the names that the network lacks."""

    values: np.ndarray
    summary: str
    others: tuple[str, ...] = ()


def read_network(
    path: File, format: str = "auto", columns: Chosen = None, weights: Weights = False, direction: str = "none"
) -> Network:
    """Read a file as a network, and print one line about it to stderr. Players are sorted by name.

    `format` is auto, edgelist, adjlist, matrix, mtx, pajek, gml, graphml, gexf, json, dot, dl or sif. `columns` gives
    the two columns of an edge list that hold the players, by header or by number from 1. `weights` is True, the
    name or number of a column or attribute, or "count" for each tie's number of rows. In a row a,b, a watches b if
    `direction` is "follows", and b watches a if it is "influences".
    """
    reading = read_file(path, format, columns, weights, direction)
    print(reading.summary, file=sys.stderr)
    return reading.network


def read_file(
    path: File,
    format: str = "auto",
    columns: Chosen = None,
    weights: Weights = False,
    direction: str = "none",
    isolated: Sequence[str] = (),
) -> Reading:
    """As `read_network`, but return the line instead of printing it. `isolated` names further players."""
    format, direction = check_format(format), check_direction(direction)
    chosen, wanted = check_columns(columns, format), check_weights(weights)
    with naming_file(file := check_path(path)):
        from netgames.readers.detect import read_draft
        from netgames.readers.finish import finish

        draft = read_draft(file, format, chosen, wanted)
        draft.add_players(isolated)
        network, description = finish(draft, direction)
    return Reading(network, f"Read {file.name} as {description}", 3 if draft.corrected else 2 if draft.revised else 1)


def read_listed(path: File, network: Network) -> Listing:
    """Mark the players that a file names. In a network without names, players are called 0 to n − 1."""
    from netgames.readers.players.lists import listed_players
    from netgames.readers.players.table import read_player_table

    with naming_file(file := check_path(path)):
        table = read_player_table(file, network, None)
        mask = listed_players(table, network.n)
    summary = f"In {file.name}, {'; '.join(table.notes)}." if table.notes else None
    return Listing(mask, summary, 2 if table.has_row_names else 1)


def read_player_values(
    path: File, network: Network, column: str | int | None = None, key: str = "value", adds: bool = False
) -> PlayerColumn:
    """Each player's value of `key`, from a table or from the attributes of a network file's nodes.

    `column` is a header, or a number from 1. Names that the network lacks are refused, unless the caller `adds` them.
    """
    from netgames.readers.players.values import read_values

    with naming_file(file := check_path(path)):
        values, notes, others = read_values(file, network, column, key.rpartition(".")[2], adds)
    return PlayerColumn(values, f"Read {file.name} as values of {key} {'; '.join(notes)}.", tuple(others))


def read_player_actions(
    path: File, network: Network, actions: Sequence[str], column: str | None = None
) -> PlayerColumn:
    """Each player's action, as its position in `actions`. The file is read as by `read_player_values`."""
    from netgames.readers.players.values import read_actions

    with naming_file(file := check_path(path)):
        values, notes = read_actions(file, network, column, list(actions))
    return PlayerColumn(values, f"Read {file.name} as actions. They are in {'; '.join(notes)}.")
