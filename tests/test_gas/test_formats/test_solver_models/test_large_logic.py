"""Extrema and ordered sets: as products wherever those can be expanded, or else with selectors."""

import itertools

import pytest

import gas
from gas._formats.solver_models import expansion_size
from gas._model.polynomials import algebra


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


def bounded_by_rows(count, upper, sense="Minimize"):
    names = [f"x{i}" for i in range(count)]
    rows = [f" {name} <= {upper}" for name in names]
    total = f" total: {' + '.join(names)} >= {count + 1}"
    lines = [sense, "r", "Subject To", total, *rows, "Generals", *names]
    return "\n".join([*lines, extremum("MAX", count), "End"])


def makespan(machines, jobs, shared):
    """Each operand is defined as a weighted sum of binaries, its own or the same for all."""
    rows = []
    binaries = {}
    for machine in range(machines):
        names = [f"y{0 if shared else machine}_{job}" for job in range(jobs)]
        load = " + ".join(f"{1 + (machine + job) % 5} {name}" for job, name in enumerate(names))
        rows.append(f" {load} - x{machine} = 0")
        binaries |= dict.fromkeys(names)
    lines = ["Minimize", "r", "Subject To", *rows, " r <= 60", "Binaries", *binaries]
    loads = [f"x{machine}" for machine in range(machines)]
    return "\n".join([*lines, "Generals", *loads, extremum("MAX", machines), "End"])


def in_one_section(uppers, section):
    return lp(" + ".join(f"x{i}" for i in range(len(uppers))), uppers, section)


def ordered_set(count):
    return "SOS\n s: S2:: " + " ".join(f"x{i}:{i}" for i in range(count))


def many_extrema(count):
    rows = [f" g{i}: r{i} = MIN ( x0 , x1 , x2 , x3 , x4 )" for i in range(count)]
    return "\n".join(["General Constraints", *rows])


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


FILES = {
    "five operands": in_one_section([3] * 5, extremum("MAX", 5)),
    "no stated bounds": bounded_by_rows(6, 3),
    "shared bits": makespan(5, 6, shared=True),
    "fixed operands": in_one_section([3, 3, *[0] * 10], extremum("MAX", 12)),
    "set of 130": in_one_section([1] * 130, ordered_set(130)),
    "15 binaries": in_one_section([1] * 15, extremum("MAX", 15)),
    "many extrema": in_one_section([7] * 5, many_extrema(21)),
    "the widest that fit": in_one_section([3] * 10, extremum("MAX", 10)),
}


@pytest.mark.parametrize(
    ("name", "size", "fingerprint"),
    [
        ("five operands", 12, "de8ba77130d82601"),
        ("no stated bounds", 14, "790272d45c6574c0"),
        ("shared bits", 12, "77f3f2baa05e7c1e"),
        ("fixed operands", 6, "365aa6ef4c22aad6"),
        ("set of 130", 130, "4bb9cc275cbc3cda"),
        slow("15 binaries", 16, "985d01cc4a03716c"),
        slow("many extrema", 78, "186c6fb17e2361bb"),
        slow("the widest that fit", 22, "90de7f3a1cc83155"),
    ],
)
def test_a_file_keeps_the_bits_and_rows_of_release_0_2(write, name, size, fingerprint):
    """The sizes and fingerprints are those that release 0.2 gives, which had no selectors."""
    problem = gas.read(write("a.lp", FILES[name]))
    assert (problem.size, problem.fingerprint) == (size, fingerprint)


@pytest.mark.parametrize(
    ("text", "selector"),
    [
        (in_one_section([3] * 11, extremum("MAX", 11)), "attains[r,10]"),
        (in_one_section([7] * 9, extremum("MAX", 9)), "attains[r,8]"),
        (makespan(6, 20, shared=False), "attains[r,5]"),
        (in_one_section([255] * 260, ordered_set(260)), "window[0,258]"),
    ],
    ids=["11 of two bits", "9 of three bits", "defined operands", "set of wide members"],
)
def test_a_file_whose_products_cannot_be_expanded_takes_selectors(write, text, selector):
    assert gas.read(write("a.lp", text)).variables[-1] == selector


@pytest.mark.parametrize(("sense", "expected"), [("Minimize", 2), ("Maximize", 3)])
def test_selectors_give_the_result_the_bounds_that_rows_give_its_operands(
    write, few_products, sense, expected
):
    problem = gas.read(write("a.lp", bounded_by_rows(5, 3, sense)))
    assert problem.size == 2 * 6 + 5
    assert gas.exhaustive(problem).value == expected


@pytest.fixture
def few_products(monkeypatch):
    """Lower the limit, so that small files take selectors."""
    for module in (algebra, expansion_size):
        monkeypatch.setattr(module, "MAX_PRODUCTS", 1000)


@pytest.mark.parametrize(
    ("nonzero", "allowed"),
    [((), True), ((0, 1), True), ((39,), True), ((38, 39), True), ((5, 7), False)],
)
def test_a_large_ordered_set_admits_only_neighbours(write, few_products, nonzero, allowed):
    problem = gas.read(write("a.lp", in_one_section([1] * 40, ordered_set(40))))
    values = [(int(i in nonzero),) for i in range(40)]
    assert bool(completions(problem, values, 39)) == allowed
