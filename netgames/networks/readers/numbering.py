"""Numbering equal strings alike.

A hash table misses the processor's cache at every cell once there are millions of names. Sorting hashes does not.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netgames.arrays import IntArray

_HASHED_BYTES = 128
_MIX = np.uint64(0x9E3779B97F4A7C15)
_MASKS = np.array([(1 << 8 * count) - 1 for count in range(9)], dtype=np.uint64)


def number_strings(chunks: list[pa.Array]) -> tuple[pa.Array, IntArray]:
    """The distinct strings, and each cell's position among them."""
    codes, is_first = _group_by_hash(chunks)
    cells = pa.chunked_array(chunks, pa.string())
    words = cells.filter(pa.array(is_first)).combine_chunks()
    # Equal hashes prove nothing, so every cell is compared with its group's word, and those that differ get their own.
    ends = np.cumsum([len(chunk) for chunk in chunks])
    parts = zip(chunks, np.split(codes, ends[:-1]), strict=True)
    differs = pa.chunked_array([pc.not_equal(chunk, words.take(part)) for chunk, part in parts])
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
    for chunk in chunks:
        # The low bits carry the cell's position through the sort.
        end = start + len(chunk)
        keys[start:end] = _hashes(chunk) >> bits << bits | np.arange(start, end, dtype=np.uint64)
        start = end
    keys.sort()
    places = keys.astype(np.uint32)
    places &= np.uint32((1 << int(bits)) - 1)
    keys >>= bits
    starts = np.flatnonzero(np.concatenate(([True], keys[1:] != keys[:-1])))
    del keys
    is_first = np.zeros(count, dtype=bool)
    is_first[places[starts]] = True
    groups = np.empty(starts.size, dtype=np.int32)
    groups[np.argsort(places[starts])] = np.arange(starts.size)
    codes = np.empty(count, dtype=np.int32)
    codes[places] = np.repeat(groups, np.diff(starts, append=count))
    return codes, is_first


def _hashes(strings: pa.Array) -> np.ndarray:
    _, offset_buffer, text_buffer = strings.buffers()
    offsets = np.frombuffer(offset_buffer, dtype=np.int32)[strings.offset :][: len(strings) + 1].astype(np.int64)
    text = memoryview(text_buffer or b"")[offsets[0] : offsets[-1]].tobytes() + bytes(_HASHED_BYTES + 8)
    # Entry i is the eight bytes from byte i on.
    eights: np.ndarray = np.ndarray(len(text) - 7, dtype="<u8", buffer=text, strides=(1,))
    starts, lengths = offsets[:-1] - offsets[0], np.diff(offsets)
    hashes = lengths.astype(np.uint64) * _MIX
    for done in range(0, min(int(lengths.max()), _HASHED_BYTES), 8):
        # Past a string's end the term is zero, so its hash does not depend on the other strings in the chunk.
        term = (eights[starts + done] & _MASKS.take(lengths - done, mode="clip")) * _MIX
        term ^= term >> np.uint64(29)
        hashes += term * (_MIX + np.uint64(done << 40 | done))
    return hashes
