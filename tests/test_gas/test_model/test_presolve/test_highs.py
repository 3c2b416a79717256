"""HiGHS may be wrong, print, crash or hang, and none of that reaches the caller."""

import os
import signal
import threading
import warnings
from types import SimpleNamespace

import psutil
import pytest

import gas
from gas._model.presolve.programs.isolation import isolated

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="HiGHS runs in this process")


@pytest.mark.parametrize("proposal", [None, [0, 0], [-5, 10**30]])
def test_a_wrong_word_from_highs_changes_no_answer(read, monkeypatch, proposal):
    point = None if proposal is None else [float(value) for value in proposal]
    answer = SimpleNamespace(x=point, status=2)  # SciPy's status for "infeasible".
    monkeypatch.setattr("scipy.optimize.milp", lambda *_, **__: answer)
    problem = read("3 x + 4 y", ["2 x + 3 y >= 7", "x - y >= 1"], "Generals\n x y")
    assert problem.evaluate({"x": 2, "y": 1}) == 10
    assert problem.is_feasible({"x": 2, "y": 1})


@pytest.mark.parametrize("forks", [True, False])
def test_highs_writes_nothing_to_standard_output(read, capfd, monkeypatch, forks):
    if not forks:
        monkeypatch.delattr("os.fork", raising=False)
    objective = "- 2 n1 + [ - 0.00000002 b ^ 2 - 0.000002 b * n1 ] / 2"
    rest = "Bounds\n n0 free\n -6 <= n1 <= -3\nBinaries\n b\nGenerals\n n0 n1"
    problem = read(objective, ["n0 + 0.5 z = 2.5"], rest, sense="Maximize")
    assert gas.exhaustive(problem).value == pytest.approx(12.00000599)
    assert capfd.readouterr().out == ""


@needs_fork
def test_a_model_that_crashes_highs_is_solved(read):
    rows = ["3 y + 5 z >= 5", "2 x - 10000 y <= 11", "x + 3 y - 6 z = -15"]
    problem = read("x + y + z", rows, "Bounds\n y >= -3\n z >= 2\nGenerals\n x y z")
    assert gas.exhaustive(problem).value == 4  # At x = 0, y = 1, z = 3.


@needs_fork
def test_a_call_that_hangs_is_ended_and_leaves_no_process():
    before = psutil.Process().children()
    assert isolated(threading.Event().wait, seconds=0.05) is None
    assert psutil.Process().children() == before


@needs_fork
def test_the_warning_of_newer_pythons_about_forks_is_not_shown(monkeypatch, recwarn):
    def fork_as_in_3_12(fork=os.fork):
        message = "This process (pid=1) is multi-threaded, use of fork() may lead to deadlocks"
        warnings.warn(message, DeprecationWarning, stacklevel=2)
        return fork()

    monkeypatch.setattr("os.fork", fork_as_in_3_12)
    assert isolated(lambda: 7, seconds=30) == 7
    assert not [caught for caught in recwarn if caught.filename.endswith("isolation.py")]


@needs_fork
def test_a_call_that_hangs_is_ended_though_its_thread_blocks_alarms():
    def hang():
        threading.Event().wait(30)
        return "too late"

    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])
    try:
        assert isolated(hang, seconds=0.05) is None
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
