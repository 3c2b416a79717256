"""`gas.compare`, its fits, its report and its command."""

import itertools
import json
import math
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

import gas
from gas._comparison.growth import GrowthFits
from gas._comparison.surface_code import run_time
from problems.labs import labs


def ring(size, **options):
    """An odd antiferromagnetic ring, whose least energy is 2 − size."""
    terms = {(i, (i + 1) % size): 1 for i in range(size)}
    return gas.Problem(gas.Polynomial(terms, spin=True), **options)


def alternating(size):
    def by_alternation(seconds):
        return [i % 2 for i in range(size)], size, True

    return ring(size, classical=by_alternation)


def test_the_three_methods_agree_and_say_what_was_measured():
    found = gas.compare(labs(11), seed=3)
    quantum, exhaustive, classical = found.methods
    assert (found.value, found.agree) == (5, True)
    assert [row.value for row in found.methods] == [5, 5, 5]
    assert [row.measured for row in found.methods] == [False, True, True]
    assert quantum.steps == gas.solve(labs(11), seed=3).queries
    rotation = gas.estimate(labs(11), construction="arithmetic").rotation
    assert quantum.toffolis == pytest.approx(quantum.steps * rotation.toffoli, rel=0.3)
    assert exhaustive.steps == 2**11
    assert classical.name in ("toulbar2", "CP-SAT")


def test_past_the_limit_exhaustive_search_is_predicted_and_the_skipped_queries_are_marked():
    found = gas.compare(alternating(41), seed=1)
    quantum, exhaustive, classical = found.methods
    assert (found.value, found.agree) == (-39, True)
    assert 0 < quantum.predicted_steps < quantum.steps
    assert (exhaustive.measured, exhaustive.value, exhaustive.steps) == (False, None, 2**41)
    assert exhaustive.seconds > 0
    assert (classical.name, classical.steps) == ("by alternation", 41)
    assert "simulated +" in str(found)


def test_a_problem_that_nothing_solves_in_time_is_still_priced():
    rng = np.random.default_rng(0)
    terms = {pair: int(rng.choice([-1, 1])) for pair in itertools.combinations(range(70), 2)}
    found = gas.compare(gas.Polynomial(terms, spin=True), time_limit=0.1)
    quantum = found.methods[0]
    assert [row.finished for row in found.methods] == [False] * 3
    assert found.agree is None
    assert quantum.steps == quantum.predicted_steps > 2**35
    assert quantum.seconds > 1e6


def test_a_wrong_classical_answer_is_called_a_disagreement():
    found = gas.compare(ring(7, classical=lambda seconds: ([0] * 7, 1, True)), seed=1)
    assert (found.value, found.agree) == (-5, False)
    assert "DISAGREE" in str(found)


def test_an_infeasible_problem_is_agreed_on():
    x = gas.binaries("x", 3)
    found = gas.compare(gas.Problem(sum(x), constraints=[x[0] * x[1] >= 1, x[0] * x[1] <= 0]))
    assert (found.value, found.agree, found.assignment) == (None, True, None)


@pytest.mark.slow
def test_the_general_solver_is_exact_on_costs_that_it_must_round():
    x = gas.binaries("x", 6)
    objective = sum((2**56 + i) * bit for i, bit in enumerate(x))
    problem = gas.Problem(objective, maximize=True, constraints=[sum(x) <= 2], space="all")
    found = gas.compare(problem)
    assert found.methods[2].value == 2**57 + 9


def test_the_closed_form_time_is_what_qdk_finds():
    found = gas.estimate(
        labs(20), construction="arithmetic", hardware=gas.Hardware(error_rate=1e-3)
    )
    assert run_time(found.physical.hardware, found, 20) == pytest.approx(
        found.physical.seconds, rel=0.1
    )


def rows(method, sizes, steps, each):
    return [
        gas.Method(
            method=method,
            name=method,
            value=0,
            finished=True,
            steps=round(steps(n)),
            seconds=round(steps(n)) * each(n),
            measured=True,
        )
        for n in sizes
    ]


@pytest.mark.parametrize(
    ("classical", "exponent"),
    [(lambda n: 2 ** (0.75 * n), 0.75), (lambda n: 2 ** (0.4 * n), 0.4), (lambda n: n**3, 0)],
)
def test_fits_recover_known_laws_and_where_they_cross(classical, exponent):
    sizes = [20, 24, 28, 32]
    laws = {
        "gas": (lambda n: 4 * 2 ** (n / 2), lambda n: 1e-5 * n**2),
        "exhaustive": (lambda n: 2**n, lambda n: 1e-9),
        "classical": (classical, lambda n: 1e-7),
    }
    curves = GrowthFits(
        sizes, [2**n for n in sizes], [rows(m, sizes, *law) for m, law in laws.items()]
    )
    assert [g.exponent for g in curves.growth.values()] == pytest.approx(
        [0.5, 1, exponent], abs=2e-3
    )
    assert curves.growth["gas"].degree == pytest.approx(2)
    for level in curves.break_even():
        seconds = {m: [s(n) * e(n) for n in range(20, 400)] for m, (s, e) in laws.items()}
        pairs = enumerate(zip(seconds["gas"], seconds[level.method], strict=True), 20)
        size, time = next(((n, own) for n, (own, other) in pairs if own <= other), (None, None))
        assert (level.size, level.seconds) == (size, time and pytest.approx(time, rel=0.01))


def test_factorial_growth_is_extrapolated_as_such():
    sizes = [6, 8, 10, 12]
    columns = [
        rows("gas", sizes, lambda n: 4 * math.sqrt(math.factorial(n)), lambda n: 1e-2),
        rows("exhaustive", sizes, math.factorial, lambda n: 1e-10),
    ]
    (level,) = GrowthFits(sizes, list(map(math.factorial, sizes)), columns).break_even()
    assert level.size == next(n for n in range(6, 99) if math.factorial(n) >= 4e8**2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sizes": [3, 5, 5]}, "at least 3 different"),
        ({"sizes": [3, 5, 0]}, "a size"),
        ({"sizes": [3, 5, 7], "time_limit": 0}, "time_limit"),
        ({"sizes": [3, 5, 7], "trials": 0}, "trials"),
        ({"sizes": [3, 5, 7], "construction": "best"}, "unknown construction"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(gas.InputError, match=message):
        gas.compare(alternating, **options)


@pytest.mark.slow
def test_the_command_fits_over_sizes_and_prints_the_fixed_names(run):
    outcome = run(*"gas compare clique --sizes 6 9 12 15 --seed 1 --json --out r.html".split())
    found = json.loads(outcome.out)
    assert outcome.status == 0
    assert [row["method"] for row in found["methods"]] == ["gas", "exhaustive", "classical"]
    assert all({"steps", "seconds", "measured"} <= row.keys() for row in found["methods"])
    assert [each["size"] for each in found["by_size"]] == [6, 9, 12, 15]
    assert found["value"] == found["methods"][1]["value"]
    assert found["growth"][1]["exponent"] == pytest.approx(1)
    assert Path("r.html").read_text(encoding="utf-8").count("data:image/svg+xml") == 2


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_report_is_self_contained_and_names_stay_text():
    def method(seconds):
        return [1, 0], 1, True

    method.__name__, names = r"<u>$\oops$", ["<script>alert(1)</script>", "a&amp;b"]
    problem = gas.Problem(gas.Polynomial({(0,): -1, (1,): 1}), variables=names, classical=method)
    page = Page(gas.compare(problem, seed=1).report("</title><b>"))
    assert not page.tags & {"script", "u", "b", "link"}
    assert all(source.startswith("data:") for source in page.sources)
    assert all(name in page.text for name in [*names, method.__name__, "</title><b>", "numpy"])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("labs --size 5 --out mine.html", "did not write it"),
        ("labs --size 5 --out report.pdf", "must end in .html"),
        ("codebook --sizes 3 4 5", "use --vary with one of subcarriers"),
        ("mine.html --sizes 3 4 5", "needs a plugin"),
        ("labs --size 5 --vary seed", "needs --sizes"),
    ],
)
def test_the_command_refuses_before_it_works(run, words, message):
    Path("mine.html").write_text("mine")
    outcome = run("gas", "compare", *words.split())
    assert (outcome.status, Path("mine.html").read_text()) == (2, "mine")
    assert message in outcome.err
