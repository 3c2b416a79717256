"""What ``python -m benchmarks.query_counts`` reports."""

import math
import shutil
from statistics import fmean

import pytest
from shared_data import FIXTURES, ROOT

from benchmarks import collect_queries, read_queries

ALONE = "--workers", 1, "--json"


@pytest.mark.slow
def test_the_main_job_covers_both_problems_and_shows_where_gas_loses(run, saved_figures):
    rows = run("query_counts", "--trials", 3, *ALONE).json
    for modulation in ("bpsk", "qpsk", "16qam", "64qam"):
        largest = [row for row in rows if row["problem"] == f"detection {modulation}"][-1]
        assert largest["sphere_nodes"] < largest["mean_queries"] < 8 * largest["candidates"] ** 0.5
    assert max(row["candidates"] for row in rows) >= 2**64
    for row in rows:
        assert row["success_rate"] == 1
        assert row["mean_queries_to_optimum"] < row["mean_queries"]
        assert (row["candidates"] > 2**26) == (row["mean_predicted_queries"] > 0)
    penalty = next(row for row in rows if row["problem"] == "codebook penalty")
    pairs = math.comb(24, 2)  # Of the 4! permutations.
    assert penalty["mean_queries_to_optimum"] > penalty["exhaustive_evaluations"] == pairs
    detection, codebook = ([name.get_text() for name in a.texts] for a in saved_figures[0].axes)
    exhaustive, by_gas, sphere = detection
    assert (exhaustive, sphere) == ("exhaustive search", "sphere decoder")
    assert by_gas.startswith("GAS, slope 0.5")  # Queries grow as the root of the candidates.
    assert codebook == ["exhaustive search", "GAS, bottleneck", "GAS, ranks", "GAS, penalty"]


@pytest.mark.slow
def test_the_sphere_decoder_scores_a_large_frame_and_can_fail_a_search():
    (counts,) = collect_queries("detection", [32], trials=3, options={"max_jobs": 5})
    assert counts.successes == 0
    assert counts.sphere_nodes > 32


@pytest.mark.slow
def test_a_plugin_and_schedules_from_files_reach_workers_and_give_figures(run, write, rendered):
    shutil.copy(ROOT / "examples" / "knapsack.py", ".")
    own = write(
        "own.py", "import gas\ndef slow(s):\n    print(s)\n    return gas.schedules.paper(s)"
    )
    words = "--problem knapsack.py:knapsack --sizes 4 6 --fill 0.5 --trials 5 --instances 2".split()
    schedules = "--schedule", "default", "own.py:slow", "--schedule", "paper"
    rows = run("query_counts", *words, *schedules, "--workers", 2, "--json").json
    assert [(row["problem"], row["schedule"], row["size"], row["trials"]) for row in rows] == [
        ("knapsack fill=0.5", schedule, size, 10)
        for schedule in ("default", "own.py:slow", "paper")
        for size in (4, 6)
    ]
    assert [path.read_bytes()[1:4] for path in own.parent.glob("results/*.png")] == [b"PNG"] * 3


def test_measurements_are_drawn_as_well_as_queries(run, saved_figures):
    run("query_counts", "--problem", "labs", "--sizes", 4, "--trials", 3, *ALONE)
    assert {axes.get_xlabel() for axes in saved_figures[1].axes} == {
        f"{cost}, to the {end}"
        for cost in ("queries / √S", "measurements")
        for end in ("optimum", "stop")
    }


def test_a_problem_with_no_optimum_is_drawn_and_redrawn(run, write, saved_figures):
    code = """
import gas

def never(size: int, need: int):
    x = gas.binaries("x", size)
    return gas.Problem(sum(x), constraints=[x[0] * x[1] + x[1] * x[2] >= need])
"""
    write("own.py", code)
    words = "query_counts", "--problem", "own.py:never", *ALONE
    (row,) = run(*words, "--need", 3, "--sizes", 4, "--trials", 2).json
    assert (row["success_rate"], row["mean_queries_to_optimum"]) == (1, None)
    saved_figures[0].draw_without_rendering()
    assert run(*words, "--redraw").json == [row]


@pytest.mark.parametrize(
    ("words", "kept"),
    [
        ("--sizes 32 --schedule gone/mine.py:mine", [(32, "mine.py:mine", 2)]),
        ("--problem detection --instances 1 --sizes 2 --schedule default", [(2, "default", 1)]),
        ("--seed 1", "seed has 0"),
        ("--failure-probability 0.1", "failure_probability has 0.001"),
        ("--problem gone.py:mine", "problem has detection"),
        ("--problem detection --modulation bpsk", "problem has detection"),
    ],
)
def test_a_redraw_honours_the_filter_flags(run, words, kept):
    shutil.copy(FIXTURES / "query_counts-v2.csv", "log.csv")
    outcome = run("query_counts", "--redraw", "--out", "log.csv", "--json", *words.split())
    if isinstance(kept, str):
        outcome.assert_refused(kept)
    else:
        assert [(row["size"], row["schedule"], row["instances"]) for row in outcome.json] == kept


def test_the_table_keeps_predicted_queries_apart_from_counted_ones(run):
    shutil.copy(FIXTURES / "query_counts-v2.csv", "log.csv")
    lines = run("query_counts", "--redraw", "--out", "log.csv").out.splitlines()
    end = lines[0].index("predicted") + len("predicted")
    cells = [line[:end].split()[-1] for line in lines[3:7]]
    small, large = read_queries("log.csv", schedule="default")
    assert not any(small.predicted_queries)
    assert cells == ["-", f"{fmean(large.predicted_queries):.3g}"] * 2


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--problem labs --sizes 38", "2^36"),
        ("--schedule fast", "unknown schedule"),
        ("--schedule absent.py:mine", "no schedule file"),
        ("--problem labs --vary depth", "no parameter depth"),
        ("--problem labs --instances 2", "no parameter seed"),
        ("--trials 2.5", "whole number"),
        ("--failure-probability 2", "failure_probability"),
    ],
)
def test_bad_input_exits_2_with_one_message(run, words, cause):
    run("query_counts", *words.split()).assert_refused(cause)
