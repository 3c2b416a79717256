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
    if case["format"] == "rudy":
        problem = maxcut(file=path)
    elif case["format"] == "dimacs-gph":
        problem = independent_set(file=path)
    elif case["format"] == "qbsolv":  # It states no sense.
        problem = gas.read(path, maximize=case["sense"] == "max")
    else:
        problem = gas.read(path)
    result = gas.solve(problem, seed=0)
    if result.value is None:
        assert result.status == case["optimum"]
    else:
        assert result.value == case["optimum"]
    if "linear" in path.name:  # Presolve leaves only the instance's 20 binaries.
        assert problem.size == 20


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
