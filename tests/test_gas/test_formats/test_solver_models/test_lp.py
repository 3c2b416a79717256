"""The features of LP files, one by one."""

import pytest

import gas

GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
SEVENTHS = " 0.142857142857 a + 0.285714285714 b + 0.571428571428 c"
CHOICES = " + ".join(f"x{i}" for i in range(20))


def optimum(path):
    return gas.exhaustive(gas.read(path)).value


def lp(objective, rows="", rest="Binaries\n a b c"):
    return f"{objective}\nSubject To\n{rows}\n{rest}\nEnd\n"


# Each optimum is small enough to see.
SMALL = {
    "inexact equality.lp": (lp("max\n a + b + c", SEVENTHS + " = 1"), 3),
    "inexact bound.lp": (lp("min\n a + b + c", SEVENTHS + " >= 1"), 3),
    "bracketed names.lp": (lp("max\n y[a-b,1.5] + y[2+2]", "", "bin\n y[a-b,1.5] y[2+2]"), 2),
    "spaced tokens.lp": (
        GUROBI
        + lp("max\n a-b + 2 1x + [ 6 a-b * 1x ] / 2", " r-1: a-b - 1x >= -1", "bin\n a-b 1x"),
        6,
    ),
    "lazy.lp": (lp("max\n a + b + c", "Lazy Constraints 2\n a + b <= 1\nUser Cuts\n a <= 1"), 2),
    "indicator.lp": (lp("max\n a + 2 b + 2 c", " i: a = 0 -> b + c = 1\n a = 1 -> b + c <= 0"), 2),
    "equivalence.lp": (lp("max\n b + c - 3 a", " a = 1 <-> b + c >= 2"), 1),
    "reverse indicator.lp": (lp("max\n b + c - 3 a", " a = 1 <- b + c = 2"), 1),
    "fixed switch.lp": (
        lp("max\n b + c", " a = 1 -> b + c <= 1", "bounds\n a = 1\nbin\n a b c"),
        1,
    ),
    "no objective.lp": ("Subject To\n a + b = 2\nBinary\n a b\nEnd", 0),
    "fixed binary.lp": (lp("max\n a + b + c", "", "bounds\n 0 <= a <= 0\nbin\n a b c"), 2),
    "objective variable.lp": (
        lp("min\n a + q", " - q + [ -5 a * b ] <= 0", "bounds\n q free\nbin\n a b"),
        -4,
    ),
    "makespan.lp": (lp("min\n t", " 3 a + 4 b + 5 c - t <= 0\n 3 a + 4 b + 5 c + t >= 12"), 7),
    "unbounded integers.lp": (lp("min\n 4 m + 7 n", " m + 2 n >= 5", "general\n m n"), 18),
    "at most one.lp": (
        lp(f"max\n {CHOICES} + 2 x7", f" {CHOICES} <= 1", "bin\n" + CHOICES.replace("+", "")),
        3,
    ),
    "ordered sets.lp": (
        lp(
            "max\n 3 a + b + 2 c",
            "",
            "bin\n a b c\nsos\n s: S2 :: a : 1 c : 3\n b : 2\n S1:: a:1 b:2",
        ),
        3,
    ),
    "semi-integer.lp": (
        lp("min\n n + m", " n >= 1", "bounds\n 3 <= n <= 5\n 2 <= m <= 4\ngen\n n m\nsemi\n n m"),
        3,
    ),
    "functions.lp": (
        GUROBI
        + lp(
            "max\n t + u - 2 c + a + b",
            "",
            "bounds\n -3 <= n <= 2\n t free\nbin\n a b c\ngen\n n\nGeneral Constraints\n"
            " g: c = AND ( a , b )\n t = MIN ( n , 1 )\n u = ABS ( n )",
        ),
        4,
    ),
    "long integers.lp": (
        lp("min\n a + b", f" {10**21} a + b = {10**21 + 1}", "bin\n a b"),
        2,
    ),
    "lp_solve.lp": (
        "/* two\nlines */ max: 2x + 3 y - z + 1; // all whole\nc1: x + y <= 4; c1: >= 4;\n"
        "-y >= -3; 3 z >= -6; z <= 0;\n-1 <= x - y <= 5;\nint x, y z;",
        13,
    ),
    "lp_solve sets.lp": (
        "max: a + 2b + 3c;\nr: 2a >= a;\nbin a,b,c;\nsos2\ns: a:1,c:3,b:4;\nsos\nt: b:1,c:2 <= 1;",
        4,
    ),
}


@pytest.mark.parametrize("name", SMALL)
def test_each_feature_of_a_solver_file_gives_the_right_optimum(write, name):
    text, expected = SMALL[name]
    assert optimum(write(name, text)) == expected


def test_missing_bounds_are_inferred_and_continuous_slacks_substituted(write):
    text = "max\n n + m\nst\n 2 n + 3 m + s = 7.5\n n - m <= 1\ngeneral\n n m\nend"
    result = gas.exhaustive(gas.read(write("model.lp", text)))
    assert result.assignment == {"n": 2, "m": 1, "s": 0.5}


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.lp", "min\n x\nst\n x >= 1\nbinary\n x", "line 6: the file has no End"),
        ("a.lp", "min\n x + [ x * y ]\nbinary\n x y\nend", "line 2: .*/2"),
        ("a.lp", "min\n 2,5 x\nbinary\n x\nend", "line 2: .*decimals with a point"),
        ("a.lp", "min\n x y\nend", r"line 2: expected \+, -"),
        ("a.lp", "min\n x\nst\n x >= 2 y\nend", "line 4"),
        ("a.lp", "min\n [ x^2 ]/2 - x\nend", "x is continuous"),
        ("a.lp", "min\n -x\ngeneral\n x\nend", "x needs an upper bound"),
        ("a.lp", "min\n x\npwl\n p: y = x 0 (0, 0) 1\nend", "line 3: .*not supported"),
        ("a.lp", "max\n x\nst\nbound:\n x <= 5\nend", "line 4: .*heading or a row's name"),
        ("a.lp", lp("min\n a", " n = 1 -> a >= 1", "gen\n n a"), "line 4: n .* must be binary"),
        ("a.lp", lp("min\n a", " a = EXP ( b )"), "line 4: the function EXP is not supported"),
        ("a.lp", lp("Minimize multi-objectives"), "line 1: .*several objectives"),
        ("a.lp", "3 x;\nint x;", "line 1: this is lp_solve's dialect; .*min: or max:"),
        ("a.lp", "max: x;\n/* x <= 1;\nint x;", "line 2: this comment is never closed"),
        ("a.lp", "max: x;\nx <= 1\nint x", "line 3: expected a ; .*lp_solve"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_files_give_the_line_and_the_cause(write, name, text, cause):
    with pytest.raises(gas.InputError, match=f"{name}: .*{cause}"):
        gas.read(write(name, text))
