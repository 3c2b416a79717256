"""The files that sweep commands read and write: old logs, summaries, and others' files."""

import csv
import shutil
from pathlib import Path

import pytest
from shared_data import FIXTURES

BER = "--subcarriers 8 --max-delay 1 --max-doppler 1 --codewords 2 --ebn0 -2 6 --json".split()


# Each stored log has two points: of 300 frames, and of 60 searches.
@pytest.mark.parametrize(
    ("name", "field", "total"), [("ber", "frames", 600), ("query_counts", "trials", 120)]
)
def test_version_1_results_are_redrawn_from_the_file_alone(
    run, tmp_path, saved_figures, name, field, total
):
    path = shutil.copy(FIXTURES / f"{name}-v1.csv", tmp_path / "old.csv")
    rows = run(name, "--redraw", "--out", path, "--json").json
    assert sum(row[field] for row in rows) == total
    assert saved_figures[0].axes[0].lines
    with (tmp_path / "old-summary.csv").open() as file:
        assert [int(row[field]) for row in csv.DictReader(file)] == [row[field] for row in rows]


@pytest.mark.slow
def test_ber_resumes_to_the_same_counts_and_stops_at_an_error_count(run):
    def counted(out, *words):
        return run("ber", *BER, *words, "--workers", 1, "--out", out).json

    counted("grown.csv", "--frames", 100)
    assert counted("grown.csv", "--frames", "1e3") == counted("fresh.csv", "--frames", 1000)
    stopped = counted("errors.csv", "--frames", "1e9", "--errors", 900)
    assert all(900 <= row["frame_errors"] < 2 * 900 for row in stopped)


@pytest.mark.slow
def test_different_parameters_are_never_merged(run):
    words = *BER, "--frames", 500, "--workers", 1
    first, second = (run("ber", *words, "--seed", seed).json for seed in (0, 1))
    assert first != second
    redrawn = run("ber", "--redraw", "--json").json
    assert [row["ber"] for row in redrawn] == [row["ber"] for row in first + second]
    assert len({row["curve"] for row in redrawn}) == 2


@pytest.mark.parametrize("name", ["mine.csv", "mine.png", "mine-summary.csv"])
def test_a_file_that_is_not_ours_is_left_alone(run, write, name):
    path = write(name, "name,score\nAda,3")
    run("ber", *BER, "--frames", 10, "--out", "mine.csv").assert_refused(name)
    assert path.read_text() == "name,score\nAda,3"


def test_a_figure_cannot_take_the_place_of_the_results(run):
    run("ber", *BER, "--frames", 10, "--out", "curve.png").assert_refused("must end in .csv")


def test_names_from_users_stay_text_in_a_spreadsheet(run, write):
    book = write("=1+1$.json", "[[0, 1, 2, 3], [1, 0, 3, 2]]")
    words = "--codebook", book, "--max-delay", 0, "--max-doppler", 1, "--frames", 9, "--workers", 1
    run("ber", *words, "--ebn0", -3)
    for name in ("ber.csv", "ber-summary.csv"):
        with open(Path("results") / name) as file:
            (row,) = csv.DictReader(file)
        assert row["curve"].startswith("'=1+1")
        assert row["ebn0_db"] == "-3.0"
    assert run("ber", "--redraw", "--json").json[0]["curve"].startswith("=1+1")
