"""Low-autocorrelation binary sequences."""

import csv

import pytest
from shared_data import SHARED

import gas
from problems.labs import labs


@pytest.mark.skipif(not SHARED.exists(), reason="../shared, which holds the optima, is absent")
@pytest.mark.parametrize("size", range(3, 27))
def test_labs_matches_the_published_optima(size):
    with (SHARED / "reference" / "labs_optima.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if int(row["N"]) == size)
    problem = labs(size)
    assert gas.solve(problem, seed=0).value == int(row["energy"])
    assert gas.exhaustive(problem).optima == int(row["optimal_sequences"])
    assert problem.evaluate([int(bit) for bit in row["witness"]]) == int(row["energy"])
