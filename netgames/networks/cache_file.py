"""A cached network on disk: a checksum, a header, and its arrays as they are in memory."""

import math
import struct
import zlib
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from netgames.networks.network import Network

_CHECKSUM = struct.Struct("<Q")
_HEADER = struct.Struct("<QQd")  # players, entries of `indices`, k_nn slope or NaN
_ARRAYS_START = _CHECKSUM.size + _HEADER.size
_INDEX = np.dtype("<u4")


def file_size(network: Network) -> int:
    return _ARRAYS_START + network.indptr.nbytes + network.indices.nbytes + network.n


def write_network_file(file: BinaryIO, network: Network, name: str) -> None:
    slope = math.nan if network.knn_slope is None else network.knn_slope
    parts: list[Any] = [
        _HEADER.pack(network.n, network.indices.size, slope),
        network.indptr.astype(_INDEX, copy=False),
        network.indices.astype(_INDEX, copy=False),
        network.largest_component,
    ]
    file.write(_CHECKSUM.pack(_checksum(name, parts)))
    file.writelines(parts)


def read_network_file(path: Path, name: str) -> Network | None:
    """None if the file is missing, damaged, or was written for another name."""
    try:
        data: Any = np.fromfile(path, dtype=np.uint8)
    except OSError:
        return None
    if data.size < _ARRAYS_START or _CHECKSUM.unpack_from(data)[0] != _checksum(name, [data[_CHECKSUM.size :]]):
        return None
    data.flags.writeable = False
    n, entries, slope = _HEADER.unpack_from(data, _CHECKSUM.size)
    indptr, indices, component = np.split(data[_ARRAYS_START:], [4 * (n + 1), 4 * (n + 1 + entries)])
    network = Network(indptr.view(_INDEX), indices.view(_INDEX))
    network.largest_component = component.view(bool)
    network.knn_slope = None if math.isnan(slope) else slope
    return network


def _checksum(name: str, parts: list[Any]) -> int:
    checksum = zlib.crc32(name.encode())
    for part in parts:
        checksum = zlib.crc32(part, checksum)
    return checksum
