"""A search may begin from a feasible point that presolve has left out."""

import pytest

import gas


@pytest.mark.parametrize(
    ("objective", "rows", "rest", "start", "value", "optimum"),
    [
        # Worse than the feasible point that bounds the integers.
        ("3 x + 4 y", ["2 x + 3 y >= 7"], "Generals\n x y", {"x": 90, "y": 7}, 298, 10),
        # A makespan with room to spare.
        ("t", ["3 a - t <= 0", "- 2 a - t <= -2"], "Binaries\n a", {"a": 1, "t": 9.5}, 9.5, 2),
        # A variable that nothing uses.
        ("a + 0 n", ["a >= 0"], "Binaries\n a\nGenerals\n n", {"a": 1, "n": 40}, 1, 0),
    ],
)
def test_a_feasible_start_that_presolve_excluded_is_accepted(
    read, objective, rows, rest, start, value, optimum
):
    result = gas.solve(read(objective, rows, rest), start=start, seed=0)
    assert result.trace[0].value <= value
    assert result.value == optimum


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ({"x": 90, "y": 0}, "break constraint 1"),
        ({"x": 90.5, "y": 90}, "x = 90.5"),
        ({"x": 90}, "no value for y"),
    ],
)
def test_an_infeasible_start_outside_the_bounds_is_refused(read, start, cause):
    problem = read("3 x + 4 y", ["2 x + 3 y >= 7", "x - y <= 5"], "Generals\n x y")
    with pytest.raises(gas.InputError, match=cause):
        gas.solve(problem, start=start)
