"""Random graphs in every dialect, whole and damaged."""

import faulthandler
from random import Random

import numpy as np
import pyarrow as pa
import pytest

import netgames as ng
from netgames.errors import InputError
from netgames.readers import names as naming
from netgames.readers import read_listed
from netgames.readers.options import FORMATS
from netgames.readers.text import numbering, split
from tests.readers import writers
from tests.readers.writers import DIALECTS, PACKINGS, contents, encoded, expected, sample

JUNK = [b'"', b"\n", b",", b" ", b"\t", b"#", b"%", b"[", b"]", b"<", b"*", b"-", b"0", b"\xff", b"\0", b"9" * 12]


def damaged(random, data):
    for _ in range(random.randint(1, 3)):
        start = random.randint(0, len(data))
        end = start + random.choice([0, 1, 1, 5, 40, len(data)])
        data = (
            data[:start]
            + random.choice([b"", random.choice(JUNK), random.randbytes(1), data[:start][-30:]])
            + data[end:]
        )
    return data


@pytest.fixture
def no_hang():
    faulthandler.dump_traceback_later(300, exit=True, file=2)
    yield
    faulthandler.cancel_dump_traceback_later()


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_random_graph_is_read_back(read, dialect):
    for seed in range(25):
        random = Random(seed)
        graph, text = sample(random, DIALECTS[dialect])
        pack = random.choice([bytes, bytes, *PACKINGS.values()])
        assert contents(read(pack(encoded(random, text))).network) == expected(graph), text


@pytest.mark.parametrize("names", [writers.INTEGER_NAMES, writers.WORD_NAMES])
def test_every_dialect_gives_the_same_simulation(read, names):
    random = Random(0)
    graph = writers.random_graph(random, names)
    dialects = [dialect for dialect in DIALECTS.values() if dialect.names is not writers.POSITIONS]
    networks = [read(encoded(random, dialect.write(random, graph))).network for dialect in dialects]
    runs = [ng.simulate(net, ng.BestShot(), ng.BestResponse(), seed=1) for net in networks]
    for net, run in zip(networks, runs, strict=True):
        assert net.names == networks[0].names
        assert np.array_equal(run.state, runs[0].state)
        assert np.array_equal(run.rho, runs[0].rho)


def test_rows_and_lines_do_not_depend_on_where_blocks_end(monkeypatch):
    text = b'a,"b\nc",d\n\n# "note\n"e ""f""",g,,\nh,"i\nj"\n' * 3
    for size in range(14, len(text)):
        monkeypatch.setattr(split, "BLOCK_BYTES", size)
        rows = split.split_rows(text, ",")
        assert [rows.row(index) for index in range(len(rows))] == [
            ["a", "b\nc", "d"],
            ['e "f"', "g"],
            ["h", "i\nj"],
        ] * 3
        assert rows.lines.tolist() == [1, 5, 6, 8, 12, 13, 15, 19, 20]
        assert rows[1:].column(2).to_pylist() == ["d", "d"] and rows[2::3].column(0).to_pylist() == ["h"] * 3


@pytest.mark.parametrize(
    "pool",
    [
        ["0", "7", "10", "42"],
        ["0", "7", "007", "00"],
        ["5", "999999999", "4294967301"],
        ["", "a", "abcdefg", "abcdefgh", "abcdefg\7", "abcdefghi", "abcdefgh" * 2 + "é"],
        ["player 1", "player 10", "player é", "player 123456789", "player 123456788", "player ", "player Z"],
    ],
)
def test_a_file_of_many_blocks_has_every_name_once_and_in_order(monkeypatch, pool):
    monkeypatch.setattr(numbering, "_hashes", lambda strings: np.zeros(len(strings), dtype=np.uint64))
    for first in pool:
        chunks = [[first], *(Random(seed).choices(pool, k=30) for seed in range(12))]
        words, codes = numbering.number_strings([pa.array(chunk) for chunk in chunks])
        assert words.take(codes).to_pylist() == [name for chunk in chunks for name in chunk]
        expected = sorted(pool, key=lambda name: (int(name) if pool[0].isdigit() else 0, name))
        assert words.take(naming.canonical_order(words)).to_pylist() == expected


@pytest.mark.parametrize("size", [1, 7, 102, 103, 1000])
def test_names_with_equal_hashes_stay_apart(monkeypatch, size):
    monkeypatch.setattr(numbering, "_SLICE", size)
    random = Random(0)
    pool = ["", "a", "abcdefgh", "abcdefghi", *("x" * 200 + end for end in "abc")]
    chunks = [random.choices(pool, k=length) for length in (1, 2, 50, 50)]
    words, codes = numbering.number_strings([pa.array(["cut", *chunk])[1:] for chunk in chunks])
    assert sorted(words.to_pylist()) == sorted(pool)
    assert words.take(codes).to_pylist() == [name for chunk in chunks for name in chunk]


@pytest.mark.parametrize("dialect", [*DIALECTS, "workbook"])
def test_damage_gives_a_network_or_a_refusal(read, no_hang, dialect):
    for seed in range(60):
        random = Random(seed)
        if dialect == "workbook":
            data = writers.workbook(Sheet1=[["from", "to"], [1, 2]])
        else:
            data = sample(random, DIALECTS[dialect])[1].encode()
        data = damaged(random, random.choice([*[bytes] * 15, *PACKINGS.values()])(data))
        try:
            format, direction = random.choice([*["auto"] * 30, *FORMATS]), random.choice(["none", "follows"])
            reading = read(data, format=format, weights=random.random() < 0.3, direction=direction)
        except InputError as refusal:
            assert "net.txt" in str(refusal)
        else:
            assert len(set(reading.network.names)) == reading.network.n
            assert "\n" not in reading.summary


def test_damage_to_a_list_of_players_gives_players_or_a_refusal(save, no_hang):
    network = ng.Network.from_edges(len(writers.PHRASE_NAMES), [(0, 1)], writers.PHRASE_NAMES)
    for seed in range(150):
        random = Random(seed)
        text = writers.delimited(random, [["name", "age"], *([name, 30] for name in random.sample(network.names, 4))])
        try:
            assert read_listed(save(damaged(random, text.encode())), network).mask.any()
        except InputError as refusal:
            assert "net.txt" in str(refusal)
