"""Permutations within groups, and the bits that choose them."""

import hashlib
import math

import numpy as np
import pytest

import afdm


def ranked(size):
    return afdm.Groups(size, mapping="lexicographic")


@pytest.mark.parametrize(("size", "group"), [(6, 1), (6, 2), (12, 4), (32, 32), (200, 100)])
def test_a_groups_bits_are_the_rank_of_its_permutation(size, group):
    link = afdm.Link(size, "qpsk", ranked(group))
    width = int(math.log2(math.factorial(group)))
    assert link.bits_per_frame == 2 * size + size // group * width
    rng = np.random.default_rng(size)
    for bits in (rng.integers(2, size=link.bits_per_frame), np.ones(link.bits_per_frame, int)):
        index = "".join(map(str, bits[2 * size :]))
        order = [
            g * group + slot
            for g in range(size // group)
            for slot in afdm.unrank(int("0" + index[g * width : (g + 1) * width], 2), group)
        ]
        assert link.codebook[int("0" + index, 2)] == tuple(order)
        listed = afdm.Link(size, "qpsk", [order], phases=link.phases)
        np.testing.assert_allclose(link.modulate(bits), listed.modulate(bits[: 2 * size]))
        assert link.demap(link.demodulate(link.modulate(bits))).tolist() == bits.tolist()


def test_even_phases_for_pairs_of_bpsk_are_a_c2_of_one_quarter():
    even, quarter = (afdm.Link(32, "bpsk", afdm.Groups(2), c2=c2) for c2 in (None, 0.25))
    assert (even.bits_per_frame, even.c2, len(even.codebook)) == (32 + 16, None, 2**16)
    np.testing.assert_allclose(even.daft_matrix(12345), quarter.daft_matrix(12345), atol=1e-12)
    assert afdm.Link(32, "bpsk", afdm.Groups(32)).bits_per_frame == 32 + int(
        math.log2(math.factorial(32))
    )


def bits_lost_to_swaps(link):
    """Sum the label bits that differ, over codewords one swap of neighbouring phases apart."""
    rows = np.array(link.codebook[:])
    size = link.subcarriers
    steps = (rows[:, None] - rows) % size
    swapped = ((steps != 0).sum(axis=2) == 2) & (steps == 1).any(axis=2)
    labels = np.arange(len(rows))
    return np.bitwise_count(labels[:, None] ^ labels)[swapped].sum()


@pytest.mark.parametrize("size", [4, 5])
def test_in_the_gray_mapping_swaps_cost_fewer_bits_at_the_same_rate(size):
    gray, plain = (afdm.Link(size, "bpsk", book) for book in (afdm.Groups(size), ranked(size)))
    assert gray.bits_per_frame == plain.bits_per_frame
    assert len(set(gray.codebook)) == len(gray.codebook)
    assert gray.codebook[0] == tuple(range(size))
    assert bits_lost_to_swaps(gray) < 0.7 * bits_lost_to_swaps(plain)


@pytest.mark.parametrize(
    ("size", "distinct", "apart"), [(4, 4, 3), (8, 2, 4), (16, 2, 6), (6, 3, 2)]
)
def test_codewords_differ_in_as_many_subcarriers_as_asked(size, distinct, apart):
    link = afdm.Link(size, "bpsk", afdm.Groups(size, distinct=distinct, apart=apart))
    phases = link.phases[np.array(link.codebook[:])]
    differences = (phases[:, None] != phases).sum(axis=2)
    assert differences[np.triu_indices(len(phases), 1)].min() >= apart
    assert len(phases) == 1 << link.groups.bits > 4


def test_the_gray_mappings_are_the_released_ones():
    """The labels decide what a frame's bits mean, so this digest of them must never change."""
    books = [afdm.Groups(3), afdm.Groups(4), afdm.Groups(5), afdm.Groups(8, distinct=2)]
    books.append(afdm.Groups(16, distinct=2, apart=6))
    text = str([afdm.Link(book.size, "bpsk", book).codebook[:] for book in books])
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "b70489e23b9c8c61"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: afdm.Link(32, codebook=afdm.Groups(5)), "group of 5 does not divide the 32"),
        (lambda: afdm.Groups(0), "at least 1"),
        (lambda: afdm.Groups(4, distinct=3), "do not divide"),
        (lambda: afdm.Groups(8, mapping="gray"), "1,024 arrangements"),
        (lambda: afdm.Groups(16, distinct=2), "1,024 arrangements"),
        (lambda: afdm.Groups(32, distinct=2, apart=8), "too many arrangements"),
        (lambda: afdm.Groups(4, apart=5), "apart is 5"),
        (lambda: afdm.Groups(4, mapping="lexicographic", apart=3), "needs the gray"),
        (lambda: afdm.Groups(4, mapping="lexicographic", distinct=2), "all of a group's phases"),
        (lambda: afdm.Groups(4, mapping="natural"), "unknown mapping"),
        (lambda: afdm.Groups(3, mapping=[[0, 1], [1, 0]]), "permutations of 0..2"),
        (lambda: afdm.Link(4, codebook=afdm.Groups(2)).daft_matrix(4), "2\\^2"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
