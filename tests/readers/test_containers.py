"""Paths, encodings, compression and archives."""

import gzip
import subprocess
import sys
import tracemalloc

import pytest

import netgames as ng
from netgames.errors import InputError
from netgames.readers import problems, read_file
from tests.readers.writers import PACKINGS, contents, sketch, tarred, zipped

EDGES = b"1 2\n2 3\n3 4\n"


def test_read_network_prints_one_line(save, capsys, monkeypatch):
    monkeypatch.setenv("HOME", str(save(EDGES, "mes amis, été.txt").parent))
    assert ng.read_network("~/mes amis, été.txt").edge_count == 3
    assert capsys.readouterr() == (
        "",
        "Read mes amis, été.txt as an edge list: 4 players, 3 edges; "
        "directions ignored (topology.direction uses them).\n",
    )


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"gone\.csv: there is no such file"):
        read_file(tmp_path / "gone.csv")
    with pytest.raises(InputError, match="not a file"):
        read_file(tmp_path)


def test_importing_the_readers_loads_no_parser():
    code = "import sys, netgames.readers; print({'pyarrow', 'pandas', 'openpyxl'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_a_code_page_is_named_when_it_is_assumed(read):
    reading = read("Köln,Málaga\n".encode("cp1252"))
    assert reading.network.names == ["Köln", "Málaga"]
    assert "Windows-1252" in reading.summary


def test_xml_may_declare_its_code_page(read):
    text = '<?xml version="1.0" encoding="windows-1251"?><graphml><graph><node id="Москва"/></graph></graphml>'
    assert read(text.encode("cp1251")).network.names == ["Москва"]


def test_the_code_page_of_comments_does_not_matter(read):
    assert read("# Москва\n".encode("cp1251") + EDGES).network.edge_count == 3


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a,b\nМосква,b\n".encode("cp1251"), "line 2: .*save the file as UTF-8"),
        ("Köln,a\n".encode() + "Köln,b\n".encode("cp1252"), "line 2: mixes"),
        ("a,b\nb,Zoë".encode()[:-1], "line 2: .*cut short"),
        ("a,b\nb,c\n".encode("utf-16")[:-1], "line 2: .*cut short"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", r"old \.xls"),
        (zipped({"a.csv": EDGES, "b.csv": EDGES}), r"2 files \('a.csv', 'b.csv'\)"),
        (zipped({"README": b"Hi"}), "no network"),
        (zipped({"edges.csv": EDGES, "nodes.csv": b"Id\n1\n2\n"}), "table of nodes lacks"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(gzip.compress(EDGES))))), "too many layers"),
    ],
    ids=range(9),
)
def test_refuses(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)


@pytest.mark.parametrize("packing", PACKINGS)
def test_a_packed_file_that_is_cut_short_is_refused(read, packing):
    packed = PACKINGS[packing](EDGES * 2000)
    with pytest.raises(InputError, match="cut short"):
        read(packed[: len(packed) // 2])


def test_netzschleuder_archives_keep_isolated_nodes(read):
    members = {
        "gprops.csv": "# prop_name, value\nname,x\n",
        "nodes.csv": '# index, name, _pos\n0,a,"array([1, 2])"\n1,b,\n2,c,\n',
        "edges.csv": "# source, target, weight\n0,1,3\n",
    }
    assert contents(read(zipped(members), "x.csv.zip").network) == sketch("0-1, 2")


def test_konect_and_newman_archives(read):
    konect = PACKINGS["bzip2"](tarred({"x/out.x": EDGES, "x/meta.x": b"a: b", "x/ent.x.name": b"a"}))
    assert read(konect).network.edge_count == 3
    assert read(zipped({"x.gml": "graph [ node [ id 1 ] ]", "x.txt": "About x"})).network.n == 1


@pytest.mark.parametrize("packing", ["gzip", "zip"])
def test_a_file_that_unpacks_past_the_limit_is_refused_in_little_memory(read, save, monkeypatch, packing):
    read(EDGES)
    monkeypatch.setattr(problems, "RATIO_APPLIES_FROM", 20_000_000)
    path = save(PACKINGS[packing](b"1 2\n" * 6_000_000))
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="unpacks to more than 20,000,000 bytes"):
            read_file(path)
        assert tracemalloc.get_traced_memory()[1] < 8_000_000
    finally:
        tracemalloc.stop()


def test_a_file_past_the_limit_is_refused_unread(save):
    path = save(EDGES)
    with path.open("r+b") as file:
        file.truncate(problems.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 2,000,000,000"):
        read_file(path)
