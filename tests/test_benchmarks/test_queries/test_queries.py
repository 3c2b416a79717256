"""Repeated searches as a library: what they count, and what they keep apart."""

import shutil
from dataclasses import replace
from functools import partial
from statistics import fmean
from types import ModuleType

import numpy as np
import pytest
from matplotlib.figure import Figure
from shared_data import FIXTURES

import benchmarks
import gas
from benchmarks import collect_queries, read_queries


def ramp(size: int, free: int = 0):
    """Every value once, times 2^free."""
    return gas.Problem(gas.Polynomial({(i,): 2**i for i in range(free, size)}, size=size))


def tied_by_seed(size: int, seed: int = 0):
    return ramp(size, free=seed % 3)


def guessing(candidates):
    while True:
        yield 0


def capped(cap):
    def schedule(candidates):
        while True:
            yield range(min(cap, candidates))

    return schedule


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log.csv"


@pytest.fixture(scope="module")
def compared():
    return collect_queries(ramp, [3, 4, 6, 8], schedules=["default", "paper"], trials=12)


def axes():
    return Figure().subplots()


def lines(drawn):
    return {line.get_label(): line.get_xydata() for line in drawn.lines}


def test_guessing_meets_the_optimum_as_the_geometric_law_says():
    (counts,) = collect_queries(ramp(3), schedules=guessing, trials=300, failure_probability=1e-4)
    assert counts.schedule == "guessing"
    assert set(counts.queries) == {0}
    # One of 8 candidates is optimal, so the wait has mean 8 and variance 8 · 7.
    assert fmean(counts.measurements_to_optimum) == pytest.approx(8, abs=4 * (56 / 300) ** 0.5)
    assert (counts.exhaustive_to_optimum, counts.optima) == (4.5, 1)


def test_failures_are_scored_against_the_true_optimum():
    (counts,) = collect_queries(ramp, [3], trials=200, options={"max_jobs": 0})
    # The first candidate is optimal one time in 8; 19 is four standard deviations.
    assert counts.successes == len(counts.queries_to_optimum) == pytest.approx(25, abs=19)
    assert counts.variant == "max_jobs=0"


def test_instances_are_drawn_through_the_seed_and_more_of_them_add_to_the_log(log):
    (one,) = collect_queries(tied_by_seed, [6], trials=5, log=log)
    (nine,) = collect_queries(tied_by_seed, [6], trials=5, instances=9, log=log)
    assert (nine.instances, len(nine.queries), nine.queries[:5]) == (9, 45, one.queries)
    assert one.optima == 1 < nine.optima < 4
    assert nine.standard_error >= 0.999 * np.std(nine.queries, ddof=1) / 45**0.5
    assert read_queries(log) == [nine]
    assert read_queries(log, instance_number=0) == [one]
    assert len(log.read_text().splitlines()) == 1 + 9


def test_a_schedules_counts_do_not_depend_on_what_it_runs_beside(compared):
    assert collect_queries(ramp, [6], schedules="paper", trials=12) == [compared[6]]


@pytest.mark.parametrize(
    "schedules",
    [
        [capped(10**9), capped(10**10)],
        [lambda s: gas.schedules.paper(s), lambda s: gas.schedules.durr_hoyer(s)],
        [partial(gas.schedules.paper, growth=g) for g in (1.3, 1.31)],
    ],
)
def test_functions_of_one_name_never_share_counts(log, schedules):
    for schedule in [*schedules, *schedules]:
        collect_queries(ramp, [4], schedules={"mine": schedule}, trials=3, log=log)
    first, second = read_queries(log)
    assert first.variant != second.variant
    assert len(log.read_text().splitlines()) == 1 + 2


def test_two_files_or_edits_of_one_name_never_share_counts(log, tmp_path):
    def counted(folder, rotations):
        (tmp_path / folder).mkdir(exist_ok=True)
        path = tmp_path / folder / "mine.py"
        path.write_text(f"def fixed(candidates):\n    while True:\n        yield {rotations}\n")
        how = {"schedules": f"{path}:fixed", "options": {"max_jobs": 2}, "trials": 3, "log": log}
        return collect_queries(ramp, [9], **how)[0].queries

    asked = ("a", 1), ("b", 2), ("a", 3), ("b", 1)
    assert [counted(*one) for one in asked] == [(2 * rotations,) * 3 for _, rotations in asked]
    assert [counts.queries[0] for counts in read_queries(log)] == [2, 4, 6]
    assert len({counts.variant for counts in read_queries(log)}) == 3


def test_an_edit_to_what_a_schedule_imports_counts_afresh(log):
    library = ModuleType("library")  # It stands for a module of the user's.

    def delegating(candidates):
        return library.schedule(candidates)

    library.schedule = gas.schedules.paper
    collect_queries(ramp, [4], schedules=delegating, trials=3, log=log)
    library.schedule = guessing
    (counts,) = collect_queries(ramp, [4], schedules=delegating, trials=3, log=log)
    assert counts.queries == (0, 0, 0)


def test_an_edited_problem_is_never_pooled_with_its_namesake(log):
    for free, sizes, instances in ((0, [5], 1), (1, [5, 6], 3)):

        def edited(size: int, seed: int = 0, free: int = free):
            return ramp(size, free)

        collect_queries(edited, sizes, instances=instances, trials=2, log=log)
    found = [(counts.instances, counts.optima, counts.variant) for counts in read_queries(log)]
    assert found == [(1, 1, ""), *[(3, 2, "problem's edit 2")] * 2]


@pytest.mark.parametrize("ending", [b"", b"gas-toolkit/query-counts,1,a torn li"])
def test_a_version_1_log_is_read_untouched_and_upgraded_when_added_to(log, ending):
    content = (FIXTURES / "query_counts-v1.csv").read_bytes() + ending
    log.write_bytes(content)
    old = read_queries(log)
    assert log.read_bytes() == content
    # These numbers stand in the stored file.
    assert [(c.size, len(c.queries), c.queries[:2], c.sphere_nodes) for c in old] == [
        (2, 60, (20, 18), 23),
        (3, 60, (45, 41), 14),
    ]
    assert old[0].predicted_queries == (0,) * 60
    assert old[1].trace[-1] == (45, 0.08016529329711015)
    added = collect_queries(ramp, [3], trials=2, log=log)
    assert read_queries(log) == old + added


def test_a_version_2_log_opens_with_all_its_counts(log):
    shutil.copy(FIXTURES / "query_counts-v2.csv", log)
    found = [(c.size, c.schedule, c.instances, any(c.predicted_queries)) for c in read_queries(log)]
    assert found == [(n, s, 2, n == 32) for s in ("default", "mine.py:mine") for n in (2, 32)]


@pytest.mark.parametrize(
    ("problem", "keywords", "cause"),
    [
        (ramp, {"instances": 2}, "no parameter seed"),
        (ramp, {"vary": "depth"}, "no parameter depth"),
        (ramp, {"arguments": {"size": 2}}, "the sweep sets size"),
        (ramp, {"options": {"seed": 2}}, "the sweep sets seed"),
        (ramp, {"options": {"speed": 2}}, "no option speed"),
        (ramp, {"trials": 0}, "trials must be"),
        (ramp, {"sizes": [2.5]}, "a size must be"),
        (ramp, {"workers": 0}, "workers must be"),
        (ramp, {"schedules": "fast"}, "unknown schedule"),
        (ramp, {"schedules": lambda s: 3}, "size 6, schedule <lambda>: .* generator"),
        (ramp, {"sizes": [4, 37]}, r"2\^36"),
        (ramp(3), {"sizes": [4]}, "one instance of one size"),
        (np.eye(2), {}, "got a ndarray"),
    ],
)
def test_bad_input_names_its_cause(problem, keywords, cause):
    with pytest.raises(ValueError, match=cause):
        collect_queries(problem, **keywords)


def test_a_search_that_fails_names_its_place_and_keeps_its_type_and_advice():
    def too_tight(size: int):
        def lister(*_, **__):
            raise TimeoutError

        return gas.Problem(ramp(size).objective, lister=lister)

    options = {"backend": "listing", "time_limit": 0.05}
    with pytest.raises(gas.ListingUnfinished) as alone:
        gas.solve(too_tight(4), seed=0, **options)
    with pytest.raises(gas.ListingUnfinished) as in_sweep:
        collect_queries(too_tight, [4], options=options)
    place = "too_tight at size 4, schedule default"
    assert str(in_sweep.value) == f"{place}: {alone.value.explanation}"
    assert in_sweep.value.advice == alone.value.advice


def test_scaling_names_every_line_and_draws_the_means_on_the_callers_axes(compared):
    mine = axes()
    assert benchmarks.plot_scaling(compared, mine) is mine
    sizes, means = [8, 16, 64, 256], [fmean(counts.queries) for counts in compared[4:]]
    slope = np.polyfit(np.log(sizes), np.log(means), 1)[0]
    drawn = lines(mine)
    assert list(drawn) == [text.get_text() for text in mine.get_legend().get_texts()]
    assert drawn[f"GAS, paper, slope {slope:.2f}"] == pytest.approx(np.c_[sizes, means])
    assert drawn["exhaustive search"] == pytest.approx(np.c_[sizes, sizes])


def test_no_slope_is_fitted_to_few_or_tied_points(compared):
    def names(points, until="stop"):
        return list(lines(benchmarks.plot_scaling(points, axes(), until=until, classical=False)))

    own = compared[:4]
    assert "slope" in names(own, "optimum")[0]
    assert names(own[:3]) == names([replace(counts, candidates=256) for counts in own]) == ["GAS"]
    assert names([replace(counts, optima=counts.size) for counts in own], "optimum") == ["GAS"]


def test_predicted_queries_are_drawn_in_and_marked(compared):
    counted = compared[3]
    listed = replace(counted, queries=(90,) * 12, predicted_queries=(10,) * 12)
    drawn = benchmarks.plot_scaling([compared[0], listed], axes())
    assert lines(drawn)["GAS"][1].tolist() == [256, 100]
    assert drawn.collections[0].get_offsets().tolist() == [[256, 100]]
    assert "10.0% of the queries" in drawn.get_legend().get_texts()[-1].get_text()
    (name,) = lines(benchmarks.plot_distribution(listed, axes(), until="stop"))
    assert "10% predicted" in name


def test_a_distribution_ends_at_the_share_of_searches_that_got_there(compared):
    counts = replace(compared[3], measurements_to_optimum=(9, 3, 5))
    (steps,) = lines(benchmarks.plot_distribution(counts, axes(), cost="measurements")).values()
    assert steps[1:] == pytest.approx(np.array([[3, 1 / 12], [5, 2 / 12], [9, 3 / 12]]))
    (steps,) = lines(benchmarks.plot_distribution(counts, axes(), until="stop")).values()
    assert steps[-1].tolist() == [max(counts.queries) / 16, 1]
    (steps,) = lines(benchmarks.plot_convergence(counts, axes())).values()
    assert steps[-1].tolist() == [counts.queries[0], 0]
    with pytest.raises(ValueError, match="cost must be"):
        benchmarks.plot_distribution(counts, axes(), cost="seconds")
