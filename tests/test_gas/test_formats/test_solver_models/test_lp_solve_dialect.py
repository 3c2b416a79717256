"""lp_solve's dialect. Where lp_solve 5.5.2.5 reads a text, the value here is the one it gives."""

import pytest

import gas

WRITTEN = """/* Objective function */
min: +x +y;

/* Constraints */
c: +x +y >= {floor};

/* Variable bounds */
{bounds}

/* Integer definitions */
int x,y;
"""


def extent(write, statements):
    """Return the least and the largest x, which a row keeps from -9 to 9."""
    path = write("a.lp", f"min: x;\nbox: -9 <= x <= 9;\n{statements}\nint x;\n")
    return tuple(gas.exhaustive(gas.read(path, maximize=way)).value for way in (False, True))


@pytest.mark.parametrize(
    ("floor", "bounds"), [(-9, "x >= -Inf;\ny <= 3;"), (-4, "-Inf <= x <= 3;\ny <= 5;")]
)
def test_the_infinity_that_lp_solve_writes_is_no_variable(write, floor, bounds):
    problem = gas.read(write("a.lp", WRITTEN.format(floor=floor, bounds=bounds)))
    assert problem.variables == ("x", "y")
    assert gas.solve(problem, seed=1).value == floor


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ("x >= -INFINITY;", (-9, 9)),
        ("x >= -1e30;", (-9, 9)),
        ("-x <= +Inf;", (-9, 9)),
        ("2 x >= -1e30;", (-9, 9)),
        ("x <= Inf;", (0, 9)),
        ("row: -Inf <= 2 x <= 7;", (0, 3)),
        ("row: x >= -Inf;", (0, 9)),
    ],
)
def test_infinity_opens_a_bound_or_a_row_in_any_spelling(write, statements, expected):
    assert extent(write, statements) == expected


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ("x <= 3;\nx <= 5;", (0, 3)),
        ("x <= 5;\nx <= 3;", (0, 3)),
        ("x >= -3;\nx >= -5;", (-3, 9)),
        ("x >= -3;\nx >= -Inf;", (-3, 9)),
        ("x >= -Inf;\nx >= -3;", (-3, 9)),
        ("x >= 0;\nx >= -2;", (0, 9)),
        ("x = 3;\nx <= 5;", (3, 3)),
        ("-2 x >= -6;\n-1 <= x <= 5;", (-1, 3)),
    ],
)
def test_a_later_bound_can_only_tighten_an_earlier_one(write, statements, expected):
    assert extent(write, statements) == expected


def test_free_and_bin_replace_earlier_bounds(write):
    assert extent(write, "x <= 2;\nfree x;") == (-9, 9)
    assert extent(write, "x >= 1;\nbin x;") == (0, 1)


def test_a_repeated_variable_or_a_label_makes_a_row_and_no_bound(write):
    assert extent(write, "x + x >= -4;") == (0, 9)
    assert extent(write, "row: 7 >= x + 2;\nrow: >= -1;") == (0, 5)


def test_a_row_may_be_tightened_on_a_side_that_it_has(write):
    assert extent(write, "box: <= 5;") == (0, 5)
    assert extent(write, "box: = 4;") == (4, 4)


@pytest.mark.parametrize(
    ("statement", "size"),
    [
        ("d: x + y <= 1e20;", 2),
        ("d: -1e25 <= y - x;", 2),
        ("c: <= 1e20;", 2),
        ("2 x <= 1e20;", 2),
        ("x <= 200000000000000000005;", 70),
        ("0.001 x <= 1e18;", 72),
    ],
)
def test_vast_limits_keep_the_sizes_of_release_0_2(write, statement, size):
    text = f"min: x + y;\nc: x + y >= 3;\ny <= 3;\n{statement}\nint x, y;"
    assert gas.read(write("a.lp", text)).size == size


@pytest.mark.parametrize("statement", ["1e20 x <= 3e20;", "row: 3e20 >= 1e20 x;"])
def test_a_vast_limit_holds_where_the_coefficients_reach_it(write, statement):
    assert extent(write, statement) == (0, 3)


def test_a_member_that_is_in_a_set_twice_counts_twice(write):
    text = "max: 2x + y;\nx <= 3;\ny <= 4;\nint x, y;\nsos1\ns: x:1, y:2, x:3;"
    assert gas.exhaustive(gas.read(write("a.lp", text))).value == 4


def test_a_variable_may_be_named_like_infinity(write):
    text = "max: inflow + 2 inf;\nc: inflow + inf <= 4;\ninf <= 3;\nint inflow, inf;"
    assert gas.exhaustive(gas.read(write("a.lp", text))).assignment == {"inflow": 1, "inf": 3}


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        ("x >= - Inf;", "line 3: lp_solve takes this Inf for a variable"),
        ("row: x +Inf <= 3;", r"line 3: \+Inf is infinity, which must stand alone"),
        ("x >= +Inf;", "line 3: no value of x meets that bound"),
        ("box: <= 12;", "line 3: the row box has a tighter limit already"),
        ("other: <= 5;", "line 3: no row above is named other"),
        ("int x;\nbin x;", "line 4: x is already int or free"),
        ("row: 3 >= x// note\n;", "line 3: lp_solve takes this // for part of the name"),
    ],
)
def test_text_that_lp_solve_refuses_or_reads_against_its_look_is_refused(
    write, statements, message
):
    with pytest.raises(gas.InputError, match=message):
        extent(write, statements)


@pytest.mark.parametrize(("word", "expected"), [("int", 9), ("Integer", 9), ("binary", 3)])
def test_a_declaration_may_be_spelt_in_full(write, word, expected):
    path = write("a.lp", f"max: 3 x;\nc: 2 x <= 7;\n{word} x;\n")
    assert gas.exhaustive(gas.read(path)).value == expected
