"""No command loses a file to its standard output, or its result to a file."""

import errno
import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from commands import python
from matplotlib.figure import Figure
from shared_data import FIXTURES

pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs /dev/full")

LABS = "labs --size 4 --seed 1"
SAVING = [
    (f"gas run {LABS} --out r.json --plot r.png", "r.json r.png"),
    ("gas run codebook --subcarriers 4 --codewords 2 --out book.json", "book.json"),
    (f"gas circuit {LABS} --out c.qpy", "c.qpy"),
    ("ber --redraw --out ber-v1.csv", "ber-v1-summary.csv ber-v1.png"),
    ("query_counts --redraw --out query_counts-v2.csv", "query_counts-v2-summary.csv"),
    pytest.param(f"gas compare {LABS} --out r.html", "r.html", marks=pytest.mark.slow),
    pytest.param("resources --sizes 2 --out r.csv", "r.csv r.png", marks=pytest.mark.slow),
    ("paper --only papr --out p.csv", "p-papr.png"),
]
NOISY = """
import atexit, ctypes, os
import gas

def noise(when):
    print(f"python-{when}")
    ctypes.CDLL(None).puts(f"c-{when}".encode())
    os.system(f"echo child-{when}")

class Solution:
    def __str__(self):
        noise("showing")
        return "a solution"

    def save(self, path):
        noise("saving")
        path.write_text("saved")

def noisy():
    noise("building")
    return gas.Problem(gas.Polynomial({(0,): -1, (1,): 1}), decoder=lambda bits: Solution())

def schedule(candidates):
    noise("searching")
    while True:
        yield range(2)

atexit.register(noise, "leaving")
"""


def short_part(run):
    run.rows.append({"figure": "papr"})
    run.table(["figure"], [["papr"]])
    return Figure()


@pytest.fixture(autouse=True)
def little_work(monkeypatch, tmp_path):
    monkeypatch.setattr(Figure, "savefig", lambda _, buffer, **__: buffer.write(b"a figure"))
    monkeypatch.setattr("benchmarks._resources.quadratic_form.CASES", [(4, 0)])
    monkeypatch.setattr("benchmarks._resources.predictions.MODULATIONS", ["bpsk"])
    monkeypatch.setattr("benchmarks._paper.full_rate.papr", short_part)
    for name in ("ber-v1.csv", "query_counts-v2.csv"):
        shutil.copy(FIXTURES / name, tmp_path)


def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    return writing


def full_disk():
    return os.open("/dev/full", os.O_WRONLY)


def unbuffered(descriptor):
    return io.TextIOWrapper(io.FileIO(descriptor, "w"), "utf-8", write_through=True)


@pytest.mark.parametrize(("command", "files"), SAVING)
def test_files_are_saved_though_both_streams_are_closed_pipes(run, monkeypatch, command, files):
    out, err = unbuffered(closed_pipe()), unbuffered(closed_pipe())
    with out, err, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", out)
        patch.setattr(sys, "stderr", err)
        assert run(*command.split()).status == 1
    assert all(Path(name).stat().st_size for name in files.split())


@pytest.mark.parametrize(("command", "files"), [c for c in SAVING if "circuit" not in c[0]])
def test_the_result_is_printed_though_a_file_cannot_be_saved(run, monkeypatch, command, files):
    lost, *others = files.split()

    def failing_for_one(write):
        def attempt(path, *arguments, **options):
            if lost in path.name:
                raise OSError(errno.ENOSPC, "No space left on device")
            return write(path, *arguments, **options)

        return attempt

    for name in ("write_bytes", "write_text"):
        monkeypatch.setattr(Path, name, failing_for_one(getattr(Path, name)))
    outcome = run(*command.split(), "--json")
    assert outcome.status == 2
    assert json.loads(outcome.out)
    assert lost in outcome.err and "No space left" in outcome.err
    assert all(Path(name).stat().st_size for name in others)


def test_the_file_is_there_before_a_slow_reader_can_hold_the_command_up(run, monkeypatch):
    saved_at_each_write = []

    class Reader(io.StringIO):
        def write(self, text):
            saved_at_each_write.append(Path("r.json").exists())

    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Reader())
        run(*f"gas run {LABS} --out r.json".split())
    assert set(saved_at_each_write) == {True}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stdout", "status", "message"),
    [
        (closed_pipe, 1, ""),
        (full_disk, 2, "error: cannot write to standard output: [Errno 28]"),
    ],
)
def test_a_real_process_saves_and_ends_with_one_line_at_most(tmp_path, stdout, status, message):
    words = [sys.executable, *f"-m gas run {LABS} --out r.json".split()]
    with unbuffered(stdout()) as out:
        done = subprocess.run(words, stdout=out, stderr=subprocess.PIPE, text=True, cwd=tmp_path)
    assert (done.returncode, len(done.stderr.splitlines())) == (status, bool(message))
    assert done.stderr.startswith(message)
    assert json.loads((tmp_path / "r.json").read_text())["value"] == 2


@pytest.mark.slow
def test_nothing_that_a_plugin_prints_reaches_the_json(write, tmp_path):
    write("own.py", NOISY)
    words = "run own.py:noisy --schedule own.py:schedule --json --out r.json --seed 1"
    outcome = python("-m", "gas", *words.split(), cwd=tmp_path)
    assert outcome.json["value"] == -1
    for when in ("building", "searching", "showing", "saving", "leaving"):
        assert {f"python-{when}", f"c-{when}", f"child-{when}"} <= set(outcome.err.split())


def test_a_result_is_saved_through_a_link(run):
    Path("kept").mkdir()
    Path("latest.json").symlink_to("kept/r.json")
    for size, value in ((4, 2), (3, 1)):  # The target is made, and then replaced.
        assert run(*f"gas run labs --size {size} --seed 1 --out latest.json".split()).status == 0
        assert json.loads(Path("kept/r.json").read_text())["value"] == value
    assert Path("latest.json").is_symlink()


def test_a_link_into_a_missing_folder_is_refused_before_the_search(run):
    Path("latest.json").symlink_to("missing/r.json")
    outcome = run(*f"gas run {LABS} --out latest.json".split())
    assert (outcome.status, outcome.out) == (2, "")
