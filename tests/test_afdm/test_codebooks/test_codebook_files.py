"""Saving and loading codebooks."""

import itertools
import json
import math

import pytest
from shared_data import FIXTURES

import afdm

BOOK = afdm.Codebook(((0, 1, 2), (2, 0, 1)), 0.3, "qpsk", "angular", math.inf, "optimal")


def test_a_saved_codebook_comes_back_equal_and_gives_the_link_its_c2(tmp_path):
    for _ in range(2):
        BOOK.save(tmp_path / "book.json")
    assert afdm.Codebook.load(tmp_path / "book.json") == BOOK
    assert afdm.Link(3, codebook=BOOK).c2 == 0.3
    assert [path.name for path in tmp_path.iterdir()] == ["book.json"]


def test_a_link_adopts_the_codebooks_modulation_or_warns():
    book = afdm.Codebook(BOOK.permutations, modulation="16qam", metric="symbol")
    assert afdm.Link(3, codebook=book).modulation == "16qam"
    with pytest.warns(UserWarning, match="designed for 16qam"):
        afdm.Link(3, "bpsk", book)


def test_a_version_1_file_opens():
    book = afdm.Codebook.load(FIXTURES / "codebook-v1.json")
    assert len(book) == 4
    assert (book.metric, book.modulation, book.quality) == ("symbol", "qpsk", "optimal")
    pairs = itertools.combinations(book, 2)
    assert book.min_distance == pytest.approx(min(afdm.distance(*pair) for pair in pairs))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_bare_list_of_permutations_opens(write, encoding):
    path = write("book.json", "[[0, 1],\r\n [1, 0]]".encode(encoding))
    assert afdm.Codebook.load(path).permutations == ((0, 1), (1, 0))


def test_saving_through_a_link_writes_the_file_and_keeps_the_link(tmp_path):
    stored = tmp_path / "stored.json"
    afdm.Codebook(((0, 1),)).save(stored)
    link = tmp_path / "link.json"
    link.symlink_to(stored)
    BOOK.save(link)
    assert link.is_symlink()
    assert afdm.Codebook.load(stored) == BOOK


def test_another_file_is_never_overwritten(write):
    path = write("notes.json", '{"thesis": 1}')
    with pytest.raises(ValueError, match="is not a codebook"):
        BOOK.save(path)
    assert path.read_text() == '{"thesis": 1}'


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("[[0, 1], [1", "line 1"),
        ("[[1, 2], [2, 1]]", "not a permutation of 0..1"),
        ("[[0, 1], [1]]", "different lengths"),
        ("[0, 1]", "list of permutations"),
        ("[" * 100_000, "recursion"),
        (json.dumps({"format": "gas-toolkit/codebook", "version": 2}), "version is 2"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_names_its_cause(write, content, cause):
    with pytest.raises(ValueError, match=f"book.json.*{cause}"):
        afdm.Codebook.load(write("book.json", content))
