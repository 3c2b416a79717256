"""Fortran's exponents and $ comments in MPS files, and the names that look like them."""

import highspy
import pytest

import gas

# With x = 3 and y = 4 the value is -11.
MPS = """NAME t
ROWS
 N obj
 L cap
COLUMNS
 M1 'MARKER' 'INTORG'
 x obj -1 cap 1
 y obj -2 cap 1
 M2 'MARKER' 'INTEND'
RHS
 rhs cap 7
RANGES
 range cap 6
BOUNDS
 UP set x 5
 UP set y 4
ENDATA
"""


def optimum(path):
    return gas.exhaustive(gas.read(path)).value


def highs_optimum(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getInfo().objective_function_value


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("obj -2", "obj -2.0D+01", -83),
        ("obj -2", "obj -25d-1", -13),
        ("cap 7", "cap .5D1", -9),
        ("cap 6", "cap 1D+30", -11),
        ("y 4", "y 2.D0", -9),
        ("y 4", "y 1D30", -14),
        ("UP set x 5", "BV set x 1D0", -9),
        ("rhs cap 7", "rhs cap 7 $ limit", -11),
        ("rhs cap 7", "cap 7 $ limit", -11),
        ("x obj -1 cap 1", "x obj -1 $cap 1", -13),
        ("UP set x 5", "BV set x $ one", -9),
        ("UP set x 5", "BV x $one", -9),
        *((" x ", f" {name} ", -11) for name in ("$x", "$", "x$1", "1D2", "D")),
        *((" cap", f" {name}", -11) for name in ("$cap", "$", "1D2")),
        (" rhs ", " $rhs ", -11),
        (" set ", " $set ", -11),
    ],
)
def test_exponents_comments_and_names_are_read_as_highs_reads_them(write, old, new, expected):
    path = write("a.mps", MPS.replace(old, new))
    assert optimum(path) == expected
    assert highs_optimum(path) == pytest.approx(expected)


@pytest.mark.parametrize("comment", [" $ a note", "  $note", "\n$ a line of its own", "\n$"])
def test_every_line_may_end_in_a_comment(write, comment):
    assert optimum(write("a.mps", MPS.replace("\n", f"{comment}\n"))) == -11


def test_the_sense_may_share_its_line_with_a_comment(write):
    path = write("a.mps", MPS.replace("ROWS", "OBJSENSE MAX $ the most\nROWS"))
    assert optimum(path) == -1


def test_the_further_sections_take_exponents_and_comments(write):
    sections = "QUADOBJ\n y y 0.2D1 $ y squared\nSOS\n S1 SOS\n    x 1D0 $ first\n    y 2D0\n"
    assert optimum(write("a.mps", MPS.replace("ENDATA", f"{sections}ENDATA"))) == -5


def test_a_column_that_only_bounds_declare_may_start_with_a_dollar(write):
    path = write("a.mps", MPS.replace("ENDATA", " BV set $z\nENDATA"))
    assert gas.read(path).variables == ("x", "y", "$z")


def test_half_an_exponent_is_refused_as_it_was_written(write):
    with pytest.raises(gas.InputError, match="line 8: expected a finite number, found '-2D'"):
        gas.read(write("a.mps", MPS.replace("obj -2", "obj -2D")))
