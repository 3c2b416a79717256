"""Public and reported files of every format, and how a file's format is told."""

import gzip

import pytest
from samples import PROBLEMS
from shared_data import SHARED, cases

import gas
from problems.graphs import independent_set, maxcut


@pytest.mark.parametrize("case", cases("instances/manifest.json"))
def test_public_instances_give_their_optima(case):
    path = SHARED / "instances" / case["file"]
    if case["format"] in ("rudy", "dimacs-gph"):
        problem = (maxcut if case["format"] == "rudy" else independent_set)(file=path)
    else:
        problem = gas.read(
            path, maximize=case["sense"] == "max" if case["format"] == "qbsolv" else None
        )
    result = gas.solve(problem, seed=0)
    assert (result.status if result.value is None else result.value) == case["optimum"]
    assert "linear" not in path.name or problem.size == 20


@pytest.mark.parametrize(
    "case", cases("reports/manifest.json"), ids=lambda case: case and case["file"]
)
def test_reported_files_give_their_values(run, case):
    path = SHARED / "reports" / case["file"]
    done = run("gas", *case["command"].split(), path, "--json", "--seed", "0")
    assert done.json["value"] == pytest.approx(case["value"], rel=1e-12)


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_format_is_told_past_a_compression_ending_or_from_the_content(write, name):
    text, optimum = PROBLEMS[name]
    for path in (write(f"{name.upper()}.GZ", gzip.compress(text.encode())), write("model", text)):
        assert gas.exhaustive(gas.read(path)).value == optimum
