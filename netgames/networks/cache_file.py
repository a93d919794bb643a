"""A cached network on disk: a checksum, a header, and its arrays as they are in memory.

Weights, directions and names follow, but only if the network has any.
"""

import json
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
_EXTRAS = struct.Struct("<??")  # directed, weighted; then come the weights, and the names as JSON
_WEIGHT = np.dtype("<f8")


def file_size(network: Network) -> int:
    extras = sum(memoryview(part).nbytes for part in _extras(network))
    return _ARRAYS_START + network.indptr.nbytes + network.indices.nbytes + network.n + extras


def write_network_file(file: BinaryIO, network: Network, name: str) -> None:
    slope = math.nan if network.knn_slope is None else network.knn_slope
    parts: list[Any] = [
        _HEADER.pack(network.n, network.indices.size, slope),
        network.indptr.astype(_INDEX, copy=False),
        network.indices.astype(_INDEX, copy=False),
        network.largest_component,
        *_extras(network),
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
    indptr, indices, component, extras = np.split(data[_ARRAYS_START:], np.cumsum([4 * (n + 1), 4 * entries, n]))
    network = Network(indptr.view(_INDEX), indices.view(_INDEX), **_parse_extras(extras, entries))
    network.largest_component = component.view(bool)
    network.knn_slope = None if math.isnan(slope) else slope
    return network


def _extras(network: Network) -> list[Any]:
    if network.is_plain and network.names is None:
        return []
    weights = [] if network.weights is None else [network.weights.astype(_WEIGHT, copy=False)]
    names = None if network.names is None else [str(name) for name in network.names]
    return [_EXTRAS.pack(network.directed, bool(weights)), *weights, json.dumps(names).encode()]


def _parse_extras(extras: Any, entries: int) -> dict[str, Any]:
    if extras.size == 0:
        return {}
    directed, weighted = _EXTRAS.unpack_from(extras)
    weights, names = np.split(extras[_EXTRAS.size :], [_WEIGHT.itemsize * entries * weighted])
    return {
        "names": json.loads(names.tobytes()),
        "weights": weights.view(_WEIGHT) if weighted else None,
        "directed": directed,
    }


def _checksum(name: str, parts: list[Any]) -> int:
    checksum = zlib.crc32(name.encode())
    for part in parts:
        checksum = zlib.crc32(part, checksum)
    return checksum
