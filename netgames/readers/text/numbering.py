"""Numbering equal strings alike.

A hash table misses the processor's cache at every cell once there are millions of names. Sorting hashes does not.
"""

from collections.abc import Callable
from functools import reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netgames.arrays import IntArray
from netgames.readers.text.parallel import in_parallel

_HASHED_BYTES = 128
_PACKED_BYTES = 32
_SLICE = 1 << 17
_MIX = np.uint64(0x9E3779B97F4A7C15)
# The least number of each length.
_LEAST = np.array([0, 0, *(10**digits for digits in range(1, 9))], dtype=np.int32)


def number_strings(chunks: list[pa.Array]) -> tuple[pa.Array, IntArray]:
    """The distinct strings, and each cell's position among them."""
    if numbered := _number_integers(chunks):
        return numbered
    codes, is_first = _group_by_hash(chunks)
    cells = pa.chunked_array(chunks, pa.string())
    words = cells.filter(pa.array(is_first)).combine_chunks()
    # Equal hashes prove nothing, so every cell is compared with its group's word, and those that differ get their own.
    ends = np.cumsum([len(chunk) for chunk in chunks])
    parts = zip(chunks, np.split(codes, ends[:-1]), strict=True)
    differs = pa.chunked_array(list(in_parallel(_comparer(words), parts)))
    if pc.any(differs).as_py():
        others = cells.filter(differs).combine_chunks().dictionary_encode()
        codes[differs.to_numpy()] = len(words) + others.indices.to_numpy()
        words = pa.concat_arrays([words, others.dictionary])
    return words, codes


def _number_integers(chunks: list[pa.Array]) -> tuple[pa.Array, IntArray] | None:
    """By a table with a place for each number, if all are plain integers that are not spread too thinly."""
    parts = []
    for part in in_parallel(_plain_integers, chunks):
        if part is None:
            return None
        parts.append(part)
    size = max(int(part.max()) for part in parts) + 1
    if size > 4 * sum(map(len, parts)):
        return None
    present = np.zeros(size, dtype=bool)
    for part in parts:
        present[part] = True
    position = np.cumsum(present, dtype=np.int32) - 1
    return pa.array(np.flatnonzero(present)).cast(pa.string()), np.concatenate(list(in_parallel(position.take, parts)))


def _plain_integers(cells: pa.Array) -> IntArray | None:
    """Their values, unless one has another spelling than its value would get, as 007 has."""
    lengths = pc.binary_length(cells).to_numpy()
    if lengths.max() >= _LEAST.size or not pc.all(pc.ascii_is_decimal(cells)).as_py():
        return None
    values = cells.cast(pa.int32()).to_numpy()
    return values if (values >= _LEAST[lengths]).all() else None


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
    # A slice at a time, since fresh memory for whole arrays would cost as much as the work.
    slices = [slice(start, start + _SLICE) for start in range(0, count, _SLICE)]
    leads, low_bits = np.ones(count, dtype=bool), np.uint64((1 << int(bits)) - 1)
    for part in slices:
        leads[1:][part] = keys[1:][part] ^ keys[:-1][part] > low_bits
    firsts = (keys[leads] & low_bits).view(np.int64)
    is_first, codes = np.zeros(count, dtype=bool), np.empty(count, dtype=np.int32)
    is_first[firsts] = True
    codes[is_first] = np.arange(firsts.size, dtype=np.int32)
    groups = codes[firsts]
    passed = np.cumsum([-1, *(np.count_nonzero(leads[part]) for part in slices[:-1])])

    def label(work: tuple[slice, int]) -> None:
        part, group = work
        codes[(keys[part] & low_bits).view(np.int64)] = groups.take(np.cumsum(leads[part]) + group)

    list(in_parallel(label, zip(slices, passed, strict=True)))
    return codes, is_first


def eights(strings: pa.Array, start: int, count: int) -> np.ndarray:
    """A row for each string: `count` numbers that hold its bytes from `start` on, with zeros past its end."""
    _, offset_buffer, text_buffer = strings.buffers()
    offsets = np.frombuffer(offset_buffer, dtype=np.int32)[strings.offset :][: len(strings) + 1].astype(np.int64)
    width = 8 * count
    text = b"".join((memoryview(text_buffer or b"")[offsets[0] : offsets[-1]], bytes(start + width)))
    # Entry i is the bytes from byte i on, so that one step fetches a whole row.
    windows: np.ndarray = np.ndarray(len(text) - width + 1, dtype=f"V{width}", buffer=text, strides=(1,))
    rows = windows[start:][offsets[:-1] - offsets[0]].view("<u8").reshape(-1, count)
    masks = (255 * np.tri(width + 1, width, -1, dtype=np.uint8)).view("<u8")
    rows &= masks.take(np.diff(offsets) - start, axis=0, mode="clip")
    return rows


def _hashes(strings: pa.Array) -> np.ndarray:
    lengths = pc.binary_length(strings).to_numpy()
    hashes = lengths.astype(np.uint64) * _MIX
    terms = eights(strings, 0, min(max(int(lengths.max()) + 7, 8), _HASHED_BYTES) // 8)
    terms *= _MIX
    terms ^= terms >> np.uint64(29)
    for index, term in enumerate(terms.T):
        # Past a string's end the term is zero, so its hash does not depend on the other strings in the chunk.
        hashes += term * (_MIX + np.uint64(index << 43 | index << 3))
    return hashes


def _comparer(words: pa.Array) -> Callable[[tuple[pa.Array, IntArray]], pa.Array]:
    """A function that tells which cells of a chunk differ from the words that their codes stand for."""
    width = (pc.max(pc.binary_length(words)).as_py() // 8 + 1) * 8
    if width > _PACKED_BYTES:
        return lambda part: pc.not_equal(part[0], words.take(part[1]))

    # At a fixed width a word is fetched in one step, and many at once, which is twice as fast.
    def packed(strings: pa.Array) -> np.ndarray:
        rows = eights(strings, 0, width // 8)
        rows.view(np.uint8)[:, -1] = np.minimum(pc.binary_length(strings).to_numpy(), width)
        return rows

    table = packed(words)

    def differs(part: tuple[pa.Array, IntArray]) -> pa.Array:
        return pa.array(reduce(np.logical_or, (packed(part[0]) != table.take(part[1], axis=0)).T))

    return differs
