"""Every example in the manual runs, and prints what the page shows."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest
from shared_data import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# Long runs are shown without output, and run here at a small size.
SHORTENED = {
    "query_counts": "--trials 2 --workers 1",
    "ber": "--frames 2 --workers 1",
    "paper": "--effort 0.0001 --workers 1",
    "resources": "--sizes 2",
    "speed": "--only build",
}
SLOW_PAGES = ("benchmarks.md", "compare.md", "estimates.md", "paper.md")
# These need an install or a cluster, which CI and the sweep tests provide.
RUN_ELSEWHERE = ("make ", "pip ", "dask ", "python -m benchmarks.ber --frames 10000000 --scheduler")


def blocks(page):
    return re.findall(
        r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def words_of(command):
    return shlex.split(command.removeprefix("python -m benchmarks."), comments=True)


def squeezed(text):
    return "\n".join(line.rstrip() for line in text.strip().splitlines()) + "\n"


def with_examples():
    for page in PAGES:
        if page.name in ("api.md", "architecture.md"):
            continue
        marks = [pytest.mark.slow] if page.name in SLOW_PAGES else []
        yield pytest.param(page, id=page.name, marks=marks)


def save_script(text):
    """A script's first line is a comment with its file's name."""
    name = text.splitlines()[0].removeprefix("# ")
    Path(name).write_text(text)


def check_python_prompts(text, namespace, name):
    """Return the names that the prompts leave behind, for the page's later blocks."""
    test = doctest.DocTestParser().get_doctest(text, namespace, name, None, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    report = []
    outcome = runner.run(test, out=report.append, clear_globs=False)
    assert not outcome.failed, "".join(report)
    return test.globs


def check_shown_output(text, run):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        outcome = run(*words_of(command))
        assert (outcome.status, squeezed(outcome.out)) == (0, squeezed(shown)), outcome.err


def check_commands_succeed(text, run):
    for command in text.splitlines():
        if command.startswith(RUN_ELSEWHERE):
            continue
        words = words_of(command)
        outcome = run(*words, *SHORTENED.get(words[0], "").split())
        assert outcome.status == 0, outcome.err


@pytest.mark.parametrize("page", list(with_examples()))
def test_examples_run_as_shown(page, run, monkeypatch):
    # No flag shortens these two.
    monkeypatch.setattr("benchmarks._resources.quadratic_form.CASES", [(4, 0)])
    monkeypatch.setattr("benchmarks._speed.timing._SECONDS", 0)
    shutil.copytree(ROOT / "examples", "examples")
    assert any(kind in ("pycon", "console", "sh") for kind, _ in blocks(page))
    namespace = {}
    for kind, text in blocks(page):
        if kind == "python":
            save_script(text)
        elif kind == "pycon":
            namespace = check_python_prompts(text, namespace, page.name)
        elif kind == "console":
            check_shown_output(text, run)
        elif kind == "sh":
            check_commands_succeed(text, run)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_expression_on_the_formats_page_is_the_example_file():
    assert ("text", (ROOT / "examples" / "cubic.txt").read_text()) in blocks(
        ROOT / "docs" / "formats.md"
    )
