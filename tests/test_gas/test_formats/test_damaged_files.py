"""Every reader on mutated and truncated files."""

import re

import numpy as np
import pytest
from samples import DISTANCES, GRAPHS, PROBLEMS, QAPLIB, TSPLIB

import gas

EVERYTHING = {name: text for name, (text, _) in PROBLEMS.items()} | GRAPHS | DISTANCES
EVERYTHING |= {"a.tsp": TSPLIB, "a.dat": QAPLIB}
SPLICES = [
    *'()[]^*/+-=<>~:;,.\\"%#\n\t 0',
    "1e308",
    "-inf",
    "9" * 30,
    "..",
    "free",
    "end",
    "h",
    "p",
    "²",
    "٣",
]


def read_any(path):
    if path.name in GRAPHS:
        return gas.read_graph(path)
    if path.name in DISTANCES:
        return gas.read_distances(path)
    if path.suffix == ".tsp":
        return gas.read_tsplib(path)
    if path.suffix == ".dat":
        return gas.read_qaplib(path)
    return gas.read(path)


def mutants(text, seed, count):
    """Yield every truncation, and then copies with words inserted, replaced or dropped."""
    rng = np.random.default_rng(seed)
    pieces = re.findall(r"\w+|\W", text)
    yield from (text[:end].encode() for end in range(len(text)))
    for _ in range(count):
        changed = list(pieces)
        for _ in range(rng.integers(1, 4)):
            at = rng.integers(len(changed))
            pool = (SPLICES, pieces, [""])[rng.integers(3)]
            changed[at : at + rng.integers(2)] = [pool[rng.integers(len(pool))]]
        data = bytearray("".join(changed).encode())
        if rng.random() < 0.1:
            data[rng.integers(len(data))] = rng.integers(256)
        yield bytes(data)


@pytest.mark.parametrize("count", [100, pytest.param(1200, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", EVERYTHING)
@pytest.mark.filterwarnings("ignore:.* is one variable")
def test_mutated_and_truncated_files_give_a_result_or_our_own_error(write, name, count):
    outcomes = set()
    for data in mutants(EVERYTHING[name], seed=0, count=count):
        try:
            read_any(write(name, data))
            outcomes.add("read")
        except gas.InputError as error:
            assert name in str(error) and "\n" not in str(error)
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
