"""``gas compare``."""

import json
from pathlib import Path

import pytest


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
