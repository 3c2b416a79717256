import itertools
import re
import runpy

import numpy as np
import pytest
from shared_data import ROOT

import afdm
import gas
from problems.mimo import mimo


@pytest.mark.parametrize("backend", ["exact", "listing"])
@pytest.mark.parametrize(
    ("rows", "streams", "modulation"),
    [(4, 4, "qpsk"), (2, 5, "qpsk"), (1, 8, "bpsk"), (5, 2, "16qam"), (1, 2, "64qam")],
)
def test_the_solution_is_the_nearest_vector_of_symbols(rows, streams, modulation, backend):
    rng = np.random.default_rng(rows)
    matrix, received = (rng.normal(size=(*s, 2)) @ [1, 1j] for s in ((rows, streams), (rows,)))
    vectors = np.array(list(itertools.product(afdm.constellation(modulation), repeat=streams)))
    metrics = (np.abs(received - vectors @ matrix.T) ** 2).sum(axis=1)
    result = gas.solve(mimo(matrix, received, modulation=modulation), backend=backend, seed=0)
    assert result.value == pytest.approx(metrics.min())
    assert result.solution == pytest.approx(vectors[metrics.argmin()].tolist())
    assert int("".join(map(str, result.bits)), 2) == metrics.argmin()


def test_more_tied_optima_than_a_first_list_holds_are_no_obstacle():
    result = gas.solve(mimo(np.ones((1, 12)), [0], modulation="bpsk"), backend="listing", seed=0)
    assert (result.status, sum(result.bits)) == ("converged", 6)


def test_a_large_overloaded_system_gives_back_what_was_sent():
    rng = np.random.default_rng(0)
    matrix = rng.normal(size=(20, 24, 2)) @ [1, 1j]
    sent = rng.choice(afdm.constellation("qpsk"), 24)
    result = gas.solve(mimo(matrix, matrix @ sent), seed=0)
    assert result.solution == pytest.approx(sent.tolist())
    assert (result.candidates, result.listing.solver) == (2**48, "sphere enumeration")


def test_random_instances_conform_and_have_the_stated_noise():
    gas.plugins.check("mimo", size=4, receivers=3)
    problem = mimo(size=2, receivers=900, ebn0_db=20)
    # At the sent symbols the metric is the noise: N0 = 0.01/2 on each of 900 receivers.
    assert gas.exhaustive(problem).value == pytest.approx(900 * 0.01 / 2, rel=0.15)


def test_a_file_that_numpy_wrote_is_read_and_a_bad_one_named(tmp_path):
    path, matrix, received = tmp_path / "frame.npz", [[1, 0.5j, -1]], [0.3 - 1j]
    for save in (np.savez, np.savez_compressed):
        save(path, matrix=matrix, received=received)
        assert mimo(file=path).fingerprint == mimo(matrix, received).fingerprint
    intact = path.read_bytes()
    np.savez(path, matrix=matrix)
    for content in (path.read_bytes(), intact[:-30], b"", b"1, 2"):
        path.write_bytes(content)
        with pytest.raises(gas.InputError, match=r"frame\.npz"):
            mimo(file=path)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "exactly one"),
        ({"matrix": [[1]]}, "together"),
        ({"matrix": [[1, 2]], "received": [1, 2]}, r"\(1, 2\) and \(2,\)"),
        ({"matrix": [[]], "received": [1]}, "at least one"),
        ({"matrix": [[1], [1, 2]], "received": [1, 2]}, "array of numbers"),
        ({"matrix": [[np.inf]], "received": [1]}, "finite"),
        ({"matrix": [[1e200]], "received": [1]}, "limit"),
        ({"matrix": np.ones((1, 2000)), "received": [1]}, "2048 symbol bits"),
        ({"matrix": [[1]], "received": [1], "receivers": 2}, "needs size"),
        ({"matrix": np.ones((1, 70_000)), "received": [1]}, "streams is 70000, beyond the limit"),
        ({"size": 2, "receivers": 0}, "receivers"),
        ({"size": 2, "modulation": "8psk"}, "unknown modulation"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, cause):
    with pytest.raises(gas.InputError, match=cause):
        mimo(**arguments)


@pytest.mark.slow
def test_two_users_on_one_channel_are_told_apart_by_their_permutations(monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["two_users.py", "--frames", "4", "--ebn0-db", "30"])
    runpy.run_path(ROOT / "examples" / "two_users.py", run_name="__main__")
    own, shared = np.array(re.findall(r"(\S+) \(", capsys.readouterr().out), float).reshape(3, 2).T
    assert own.max() == shared[1:].max() == 0
    assert shared[0] > 0.1
