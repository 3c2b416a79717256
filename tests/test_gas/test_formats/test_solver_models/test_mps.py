"""The sections of MPS files, one by one."""

import itertools

import pytest

import gas


def optimum(path):
    return gas.exhaustive(gas.read(path)).value


def mps(rows=" L  r", columns="", rest="", head="OBJSENSE MAX"):
    """Maximise the integer n, which is all of the row r."""
    marker = "    M         'MARKER'                 'INT{}'"
    lines = ["NAME", head, "ROWS", " N  obj", rows, "COLUMNS", marker.format("ORG")]
    return "\n".join([*lines, " n obj 1 r 1", columns, marker.format("END"), rest, "ENDATA"])


def values_of(path):
    problem = gas.read(path)
    strings = itertools.product((0, 1), repeat=problem.size)
    return sorted({problem.evaluate(bits) for bits in strings if problem.is_feasible(bits)})


@pytest.mark.parametrize(
    ("kind", "extent", "expected"),
    [
        ("L", 2, [3, 4, 5]),
        ("L", -2, [3, 4, 5]),
        ("G", -2, [5, 6, 7]),
        ("E", 2, [5, 6, 7]),
        ("E", -2, [3, 4, 5]),
        ("G", 0, [5]),
    ],
)
def test_an_mps_range_reaches_to_the_side_that_its_row_and_sign_give(write, kind, extent, expected):
    rest = f"RHS\n rhs r 5\nRANGES\n r {extent}\nBOUNDS\n UP n 9"
    assert values_of(write("a.mps", mps(f" {kind} r", rest=rest))) == expected


@pytest.mark.parametrize(
    ("bounds", "least", "most"),
    [
        ("", 0, 1),
        (" PL b n", 0, 3),
        (" LI b n 0", 0, 3),
        (" UP b n 1e30", 0, 3),
        (" UP b n -1", -3, -1),
        (" LO b n -2\n UP b n -1", -2, -1),
        (" MI b n", -3, 3),
        (" FR n", -3, 3),
        (" FX b n 2", 2, 2),
        (" BV b n 1.0", 0, 1),
    ],
)
def test_mps_bounds_mean_what_solvers_take_them_to(write, bounds, least, most):
    text = mps(rest=f"RHS\n r 3\nRANGES\n r 6\nBOUNDS\n{bounds}")
    assert values_of(write("a.mps", text)) == list(range(least, most + 1))


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("QUADOBJ\n n m 3\n n n 4", [0, 3, 6]),
        ("QSECTION obj\n m n 3\n n n 4", [0, 3, 6]),
        ("QMATRIX\n n m 3\n m n 3\n n n 4", [0, 3, 6]),
        ("QUADOBJ\n n m 3\n m n 3\n n n 4", [0, 3, 6]),
        ("RHS\n obj -10 r 2.5\nQUADOBJ\n n m 3\nQCMATRIX r\n n m 1\n m n 1", [10, 11]),
        ("RHS\n r 0\nQUADOBJ\n n m 3\nINDICATORS\n IF r m 0", [0, 4]),
        ("QUADOBJ\n n m 3\nSOS\n S1 SOS\n    n 1\n    m 2", [0, 1]),
        ("QUADOBJ\n n m 3\nGENCONS\n OR g\n    m\n    n", [0, 4]),
    ],
)
def test_mps_sections_beyond_the_linear_ones_are_read(write, rest, expected):
    rest = rest if rest.startswith("RHS") else f"RHS\n r 9\n{rest}"
    assert values_of(write("a.mps", mps(columns=" m obj 0", rest=rest))) == expected


@pytest.mark.parametrize(
    ("sense", "head", "slope", "constant", "expected"),
    [("MIN", "", 3, 10, 10), ("MAX", "", -3, -10, 13), ("MAX", "OBJSENSE\n MAX", 3, -10, 13)],
)
def test_mps_files_of_lp_solve_keep_its_signs(write, sense, head, slope, constant, expected):
    """These are the three ways in which lp_solve 5.5 writes the objective 3 n + 10."""
    text = mps(head=head, rest=f"RHS\n RHS obj {constant} r 1").replace("obj 1 ", f"obj {slope} ")
    comments = f"*<meta creator='lp_solve v5.5'>\n*<meta origsense='{sense}'>\n"
    assert optimum(write("a.mps", comments + text)) == expected


@pytest.mark.parametrize("gap", ["  ", "                "])
def test_mps_names_may_hold_spaces_in_fixed_columns_or_between_wide_gaps(write, gap):
    text = (
        "NAME\nROWS\n N  the cost\n N  unused\nCOLUMNS\n"
        f"    my first{gap}the cost  -2.5           unused    1\n"
        f"BOUNDS\n UI           my first{gap}3\nENDATA\nIMPORTANCES\nx 2"
    )
    assert gas.exhaustive(gas.read(write("a.mps", text))).assignment == {"my first": 3}


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.mps", mps().removesuffix("ENDATA"), "line 10: the file has no ENDATA"),
        ("a.mps", mps() + "\nQSECTION\n n n 1", "line 13: .*comes after ENDATA"),
        ("a.mps", mps(columns=" m cost 1"), "line 9: 'cost' is not among the ROWS"),
        ("a.mps", mps(columns=" m obj 1,5"), "line 9: .*decimals with a point"),
        ("a.mps", mps(" L r\n G r"), "line 6: the row r is declared twice"),
        ("a.mps", mps(" N  two  0  1  0  0"), "line 5: .*several objectives"),
        ("a.mps", mps(head="OBJSENSE\n UP"), "line 3: expected MIN or MAX"),
        ("a.mps", mps(rest="RHS\n one r 1\n two r 2"), "line 13: .*second value in RHS"),
        ("a.mps", mps(rest="BOUNDS\n UP one n 1\n UP two n 2"), "line 13: .*second set"),
        ("a.mps", mps(rest="BOUNDS\n XX b n 1"), "line 12: expected 'KIND SET COLUMN"),
        ("a.mps", mps(rest="PWLOBJ\n n 0 0"), "line 11: the section PWLOBJ is not supported"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_files_give_the_line_and_the_cause(write, name, text, cause):
    with pytest.raises(gas.InputError, match=f"{name}: .*{cause}"):
        gas.read(write(name, text))
