"""Encodings, line ends and compression, which are the same for every reader."""

import bz2
import gzip
import lzma

import pytest
from samples import DISTANCES, GRAPHS, PROBLEMS, QAPLIB, TSPLIB

import gas

MATRIX = [[0, 1.5, 4], [1.5, 0, 2.25], [4, 2.25, 0]]
SAVED_AS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "legacy": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank rows": lambda text: ("\n" + text.replace("\n", "  \n\n")).encode(),
    "upper case": lambda text: text.upper().encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "titled": lambda text: ("3-city model (2024)\n" + text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
}


@pytest.mark.parametrize("saving", SAVED_AS)
def test_files_read_the_same_however_they_were_saved(write, saving):
    save = SAVED_AS[saving]
    for name, (text, optimum) in PROBLEMS.items():
        assert gas.exhaustive(gas.read(write(name, save(text)))).value == optimum
    for name, text in GRAPHS.items():
        graph = gas.read_graph(write(name, save(text)))
        assert (len(graph), graph.size("weight"), graph.has_edge(3, 1)) == (4, 3, True)
    for name, text in DISTANCES.items():
        assert gas.read_distances(write(name, save(text))).matrix.tolist() == MATRIX
    assert gas.read_tsplib(write("a.tsp", save(TSPLIB))).matrix[1].tolist() == [3, 0, 5]
    assert gas.read_qaplib(write("a.dat", save(QAPLIB)))[1].tolist() == [[0, 3], [7, 0]]


def test_a_file_that_inflates_without_end_is_refused(write):
    member = gzip.compress(b"a + " * (1 << 22))
    with pytest.raises(gas.LimitError, match="16 MiB"):
        gas.read(write("bomb.txt.gz", member * 300))
    with pytest.raises(gas.InputError, match="cannot be read"):
        gas.read(write("torn.txt.gz", member[:100]))


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.txt", "", "empty"),
        ("a.txt", "\x00\x01\x02 binary data of some kind", "not a text file"),
    ],
    ids=lambda value: value[-24:],
)
def test_a_file_without_text_is_refused(write, name, text, cause):
    with pytest.raises(gas.InputError, match=f"{name}: .*{cause}"):
        gas.read(write(name, text))
