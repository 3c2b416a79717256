"""Problems that are typed as expressions."""

import pytest

import gas


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("integer n in 0..7\nmaximize n", 7),
        ("A title\nspin a b\nminimize a + b", -2),
        ("max a + b\nsubject to\nc1: a + b <= 1.9999", 1),
        ("-a^2 - 2^2 b", -5),
        ("2 a b - 3(a + b)(a - 1/2)", -1.5),
        ("max: a**2 * -3 + 1e1 b", 10),
        ("minimize x[1] + x[2]\ns.t. x[1] + x[2] != 0", 1),
        ("a +\nb - 1; a + b >= 1", 0),
        ("min a\nsubject to\n-a - b\n  <= -2\n-b <= 0", 1),
    ],
)
def test_expressions_read_as_mathematics(write, text, expected):
    assert gas.exhaustive(gas.read(write("model.txt", text))).value == expected


def test_with_no_feasibility_tolerance_a_decimal_counts_to_its_last_digit(write):
    path = write("model.txt", "max a + b\nsubject to\na + b <= 1.9999999999999999")
    assert gas.exhaustive(gas.read(path)).value == 2
    assert gas.exhaustive(gas.read(path, feasibility_tolerance=0)).value == 1


@pytest.mark.parametrize("text", ["2x1x2x3 - x1", "ab - a - b"])
def test_names_that_look_run_together_get_a_warning(write, text):
    with pytest.warns(UserWarning, match="is one variable; a product is"):
        gas.read(write("model.txt", text))


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.txt", "__import__('os').getcwd()", "line 1: .*function"),
        ("a.txt", "My model\n3 a - b", "line 2: .*must start with #"),
        ("a.txt", "maximize a + b\nwhere a + b <= 1", "line 2: where a reads as words"),
        ("a.txt", "Max cut\n-a - b", "line 1: this could be a title"),
        ("a.txt", "maximize ½a", "no name"),
        ("a.txt", "a / b", "not a polynomial"),
        ("a.txt", "a^-1", "whole number"),
        ("a.txt", "2 3 a", "expected an operator"),
        ("a.txt", "nan * a", "finite"),
        ("a.txt", "1e999999999 a", "limits"),
        ("a.txt", "(" + "+".join("abcdefghijklmnopqrstuvwxyz") + ")^1000", "limit of 64"),
        ("a.txt", "(" + "+".join(f"x{i}" for i in range(300)) + ")^9", "limit of 2,000,000"),
        ("a.txt", "((9^64)^64)^64", "limit of 1e150"),
        ("a.txt", "(" * 5000 + "a" + ")" * 5000, "nested"),
        ("a.txt", "Budget model\n-3 a + b", "line 1: this could be a title"),
    ],
    ids=lambda value: value[:24],
)
def test_bad_files_give_the_line_and_the_cause(write, name, text, cause):
    with pytest.raises(gas.InputError, match=f"{name}: .*{cause}"):
        gas.read(write(name, text))
