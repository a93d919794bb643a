"""Numbering equal strings alike.

A hash table misses the processor's cache at every cell once there are millions of names. Sorting hashes does not.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netgames.arrays import IntArray
from netgames.readers.text.parallel import in_parallel

_HASHED_BYTES = 128
_MIX = np.uint64(0x9E3779B97F4A7C15)


def number_strings(chunks: list[pa.Array]) -> tuple[pa.Array, IntArray]:
    """The distinct strings, and each cell's position among them."""
    codes, is_first = _group_by_hash(chunks)
    cells = pa.chunked_array(chunks, pa.string())
    words = cells.filter(pa.array(is_first)).combine_chunks()
    # Equal hashes prove nothing, so every cell is compared with its group's word, and those that differ get their own.
    ends = np.cumsum([len(chunk) for chunk in chunks])
    parts = zip(chunks, np.split(codes, ends[:-1]), strict=True)
    differs = pa.chunked_array(list(in_parallel(lambda part: pc.not_equal(part[0], words.take(part[1])), parts)))
    if pc.any(differs).as_py():
        others = cells.filter(differs).combine_chunks().dictionary_encode()
        codes[differs.to_numpy()] = len(words) + others.indices.to_numpy()
        words = pa.concat_arrays([words, others.dictionary])
    return words, codes


def _group_by_hash(chunks: list[pa.Array]) -> tuple[IntArray, np.ndarray]:
    """Each cell's group, numbered in order of appearance, and whether it is the first of that group."""
    count = sum(len(chunk) for chunk in chunks)
    bits = np.uint64(count.bit_length())
    keys, start = np.empty(count, dtype=np.uint64), 0
    for hashes in in_parallel(_hashes, chunks):
        # The low bits carry the cell's position through the sort.
        end = start + hashes.size
        keys[start:end] = hashes >> bits << bits | np.arange(start, end, dtype=np.uint64)
        start = end
    keys.sort()
    leads = np.append(True, keys[1:] ^ keys[:-1] >= np.uint64(1) << bits)
    keys &= np.uint64((1 << int(bits)) - 1)
    places = keys.view(np.int64)
    is_first, codes = np.zeros(count, dtype=bool), np.empty(count, dtype=np.int32)
    is_first[firsts := places[leads]] = True
    codes[is_first] = np.arange(firsts.size, dtype=np.int32)
    codes[places] = codes[firsts][np.cumsum(leads, dtype=np.int32) - 1]
    return codes, is_first


def _eights(strings: pa.Array, count: int) -> np.ndarray:
    """A row for each string: `count` numbers that hold its first bytes, with zeros past its end."""
    _, offset_buffer, text_buffer = strings.buffers()
    offsets = np.frombuffer(offset_buffer, dtype=np.int32)[strings.offset :][: len(strings) + 1].astype(np.int64)
    width = 8 * count
    text = b"".join((memoryview(text_buffer or b"")[offsets[0] : offsets[-1]], bytes(width)))
    # Entry i is the bytes from byte i on, so that one step fetches a whole row.
    windows: np.ndarray = np.ndarray(len(text) - width + 1, dtype=f"V{width}", buffer=text, strides=(1,))
    rows = windows[offsets[:-1] - offsets[0]].view("<u8").reshape(-1, count)
    masks = (255 * np.tri(width + 1, width, -1, dtype=np.uint8)).view("<u8")
    rows &= masks.take(np.diff(offsets), axis=0, mode="clip")
    return rows


def _hashes(strings: pa.Array) -> np.ndarray:
    lengths = pc.binary_length(strings).to_numpy()
    hashes = lengths.astype(np.uint64) * _MIX
    terms = _eights(strings, min(max(int(lengths.max()) + 7, 8), _HASHED_BYTES) // 8)
    terms *= _MIX
    terms ^= terms >> np.uint64(29)
    for index, term in enumerate(terms.T):
        # Past a string's end the term is zero, so its hash does not depend on the other strings in the chunk.
        hashes += term * (_MIX + np.uint64(index << 43 | index << 3))
    return hashes
