"""Random files, in the styles that people type, against the lp_solve program."""

import random
import shutil
import subprocess

import pytest

import gas

pytestmark = pytest.mark.skipif(
    shutil.which("lp_solve") is None, reason="lp_solve is absent; Debian's package is lp-solve"
)

NAMES = ["x", "y2", "inflow", "e", "n[1]", "Free_", "a.b", "t/s"]
MIRRORED = {"<=": ">=", ">=": "<=", "<": ">", ">": "<", "=": "="}
INFINITIES = ["Inf", "inf", "INFINITY", "1e30", "1e+30", "1E30"]
WRITERS = {"-wlp": "written.lp", "-wmps": "fixed.mps", "-wfmps": "free.mps"}


class RandomFile:
    """A small integer model. Most statements hold at one point, so that most files are feasible."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.names = self.rng.sample(NAMES, 3)
        self.point = {name: self.rng.randint(-1, 3) for name in self.names}

    def text(self):
        rng = self.rng
        objective, _ = self.with_constant(*self.sum(self.names))
        statements = [self.row(f"c{number}") for number in range(rng.randint(0, 3))]
        for place, name in enumerate(self.names):
            statements.append(f"box{place}: -4 <= {name} <= 5;")
            if self.point[name] < 0:
                statements.append(f"{name} >= {rng.choice(['-3', '-' + rng.choice(INFINITIES)])};")
            statements += [self.bound(name) for _ in range(rng.randint(0, 2))]
        rng.shuffle(statements)
        sense = rng.choice(["max", "min", "MAX", "minimise", "Maximize"])
        return "\n".join([f"{sense}: {objective};", *statements, *self.declarations(), ""])

    def sum(self, names):
        """Return a sum's text, and its value at the point."""
        parts = []
        value = 0
        for name in names:
            size = self.rng.choice([0, 1, 1, 2, 3, 0.5])
            sign, factor = self.rng.choice([("+", 1), ("-", -1), ("- -", 1), ("+ -", -1), ("", 1)])
            parts.append(f"{sign}{size}{self.rng.choice([' ', ' * '])}{name}")
            value += factor * size * self.point[name]
        return " ".join(parts), value

    def with_constant(self, text, value):
        constant = self.rng.choice([0, 0, 1, -2])
        return (f"{text} {constant:+}" if constant else text), value + constant

    def comparison(self, text, value, step=1):
        rng = self.rng
        # lp_solve divides its infinity by a bound's slope, and then fails on the finite result.
        infinite_share = 0.2 if step == 1 else 0
        is_range = rng.random() < 0.5
        if not is_range:  # lp_solve 5.5.2.5 reads 3 >= x - 2 >= -1 as if it ended in -5.
            text, value = self.with_constant(text, value)
        low = value - step * rng.randint(0, 3)
        high = value + step * rng.randint(0, 3)
        if rng.random() < infinite_share:
            low = "-" + rng.choice(INFINITIES)
        if rng.random() < infinite_share:
            high = "+" + rng.choice(INFINITIES)
        if is_range:
            return rng.choice([f"{low} <= {text} <= {high};", f"{high} >= {text} >= {low};"])
        limits = {"<=": high, "<": high, ">=": low, ">": low, "=": value}
        operator, limit = rng.choice(list(limits.items()))
        return rng.choice([f"{text} {operator} {limit};", f"{limit} {MIRRORED[operator]} {text};"])

    def bound(self, name):
        """Return a whole bound, since lp_solve's search can fail on an integer with any other."""
        slope = self.rng.choice([1, 1, -1, 2, -2, 3])
        return self.comparison(f"{slope} {name}", slope * self.point[name], abs(slope))

    def row(self, label):
        rng = self.rng
        count = rng.randint(1, 3)
        left, value = self.sum(rng.choices(self.names, k=count))
        if rng.random() < 0.6:
            may_go_unlabelled = count > 1  # Otherwise it would be a bound.
            prefix = "" if may_go_unlabelled and rng.random() < 0.5 else f"{label}: "
            return prefix + self.comparison(left, value)
        right, other = self.with_constant(*self.sum(rng.choices(self.names, k=rng.randint(1, 2))))
        operator = "<=" if value <= other else ">="
        row = f"{label}: {left} {operator} {right}; // both sides"
        if rng.random() < 0.5:
            row += f"\n{label}: {MIRRORED[operator]} {-5 if operator == '<=' else 5};"
        return row

    def declarations(self):
        first, second, third = self.names
        lines = [f"int {first}, {second};", f"{self.rng.choice(['int', 'int', 'bin'])} {third};"]
        if self.rng.random() < 0.2:
            lines.append(f"free {first};")
        return lines


def lp_solve(*arguments):
    command = ["lp_solve", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=20, check=False).stdout


def lp_solve_optimum(path):
    # Its default gaps and depth limit may end the search early.
    output = lp_solve("-S1", "-ga", 0, "-gr", 0, path)
    if "infeasible" in output:
        return None
    return float(output.partition("Value of objective function:")[2].split()[0])


def optimum(path):
    return gas.exhaustive(gas.read(path)).value


def check_against_lp_solve(path):
    expected = lp_solve_optimum(path)
    assert optimum(path) == pytest.approx(expected), path.read_text()
    for flag, name in WRITERS.items():
        written = path.with_name(name)
        lp_solve("-parse_only", path, flag, written)
        assert optimum(written) == pytest.approx(expected), written.read_text()


@pytest.mark.parametrize(
    "seed", [*range(10), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(10, 90))]
)
def test_typed_files_and_those_that_lp_solve_writes_give_its_optimum(write, seed):
    check_against_lp_solve(write("typed.lp", RandomFile(seed).text()))


@pytest.mark.parametrize(
    "declarations",
    [
        "sec a;",
        "sec a, b, c;",
        "sos1\ns: a:1, b:2, c:3;",
        "sos2\ns: a:3, b:1, c:2, d:4;",
        "sos2\ns: a, unknown, b, c;",
        "sos2\ns: a:5, b, c;",
        "sos\ns: a:1, b:2, c:3, d:4 <= 2;",
        "sos\ns: a:1, b:2, c:3 <= 2:7;\nt: c:1, d:2 <= 1;",
    ],
)
@pytest.mark.parametrize("objective", ["max: 3a + 2b + c + 4d + 1", "min: a - b + c - d - 2"])
def test_sets_and_semi_continuous_variables_give_its_optimum(write, objective, declarations):
    floor = "a >= 2;\nc >= 1;" if declarations.startswith("sec") else ""
    bounds = f"a <= 3;\nb <= 2;\nc <= 4;\nd <= 1;\n{floor}"
    text = f"{objective};\nr: a + b + c + d <= 8;\n{bounds}\nint a, b, c, d;\n{declarations}\n"
    check_against_lp_solve(write("typed.lp", text))
