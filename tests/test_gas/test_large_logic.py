"""Extrema and ordered sets that are too large to be written as products."""

import itertools

import pytest

import gas


def lp(objective, uppers, section):
    names = [f"x{i}" for i in range(len(uppers))]
    bounds = [f" {name} <= {upper}" for name, upper in zip(names, uppers, strict=True)]
    lines = ["Maximize", objective, "Subject To", "Bounds", *bounds, "Generals", *names]
    return "\n".join([*lines, section, "End"])


def extremum(function, count):
    operands = " , ".join(f"x{i}" for i in range(count))
    return f"General Constraints\n g: r = {function} ( {operands} )"


def completions(problem, values, selectors):
    """Count the selectors that make these values feasible."""
    bits = [bit for value in values for bit in value]
    units = ([int(i == chosen) for i in range(selectors)] for chosen in range(selectors))
    return sum(problem.is_feasible(bits + unit) for unit in units)


@pytest.mark.parametrize(("function", "reference"), [("MAX", max), ("MIN", min)])
def test_a_large_extremum_admits_only_its_value(write, function, reference):
    objective = " + ".join(f"x{i}" for i in range(40))
    problem = gas.read(write("a.lp", lp(objective, [3] * 40, extremum(function, 40))))
    assert problem.size == 2 * 41 + 40
    for first, middle, last, result in itertools.product((0, 3), (1, 2), (0, 2, 3), range(4)):
        operands = [first, *[middle] * 38, last]
        values = [(value % 2, value // 2) for value in (*operands, result)]
        assert bool(completions(problem, values, 40)) == (result == reference(operands))


@pytest.mark.slow
def test_a_max_of_forty_operands_is_solved(write):
    # The cheapest operand, x0, raises r alone: 3 · (3 − 1).
    objective = "3 r " + " ".join(f"- {1 + i} x{i}" for i in range(40))
    path = write("a.lp", lp(objective, [3] * 40, extremum("MAX", 40)))
    assert gas.solve(gas.read(path), seed=1).value == 6


def test_a_small_extremum_takes_no_further_bits(write):
    problem = gas.read(write("a.lp", lp("r", [3] * 5, extremum("MAX", 5))))
    assert problem.size == 2 * 6


@pytest.mark.parametrize(
    ("nonzero", "allowed"),
    [((), True), ((0, 1), True), ((129,), True), ((128, 129), True), ((5, 7), False)],
)
def test_a_large_ordered_set_admits_only_neighbours(write, nonzero, allowed):
    members = " ".join(f"x{i}:{i}" for i in range(130))
    objective = " + ".join(f"x{i}" for i in range(130))
    problem = gas.read(write("a.lp", lp(objective, [1] * 130, f"SOS\n s: S2:: {members}")))
    values = [(int(i in nonzero),) for i in range(130)]
    assert bool(completions(problem, values, 129)) == allowed
