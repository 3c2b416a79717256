"""The race between solvers, with small scripts in place of the real ones."""

import subprocess
import sys
from contextlib import closing

import psutil
import pytest
from listing_cases import scripted_solver

import gas
from gas._listing.solvers.messages import Finished, Subproblem, Update
from gas._listing.solvers.portfolio import SOLVERS, installed_portfolio
from gas._listing.solvers.process import Solver
from gas._listing.solvers.program import ONE, Program
from gas._listing.solvers.race import NoSolver, OutOfMemory, OutOfTime, Received, race

QUICK = scripted_solver("quick", "return Finished(exhausted=True)")
SILENT = scripted_solver("silent", "time.sleep(600)")
CRASHING = scripted_solver("crashing", "raise ValueError('out of order')")
# A bare interpreter holds about 15 MiB, so only this one passes MEMORY_LIMIT.
GREEDY = scripted_solver("greedy", "held = b'x' * (100 << 20); time.sleep(600)")
MEMORY_LIMIT = 80 << 20


@pytest.fixture(autouse=True)
def no_process_is_left():
    before = psutil.Process().children()
    yield
    assert psutil.Process().children() == before


def until_finished(solvers, head_start=600, seconds=60):
    """Return the messages of a race, up to the first that says that a solver has finished."""
    program = Program(size=1, objectives=[{ONE: 0}], forbidden=[], negative=[], zero=[])
    subproblem = Subproblem(program, level=None, max_solutions=None, seconds=seconds)
    events = race(solvers, subproblem, head_start=head_start, memory_limit=MEMORY_LIMIT)
    received = []
    with closing(events):
        for event in events:
            if isinstance(event, Received):
                received.append(event)
                if isinstance(event.message, Finished):
                    break
    return received


def winner(solvers, **options):
    return until_finished(solvers, **options)[-1].solver


def test_no_other_solver_starts_during_a_head_start():
    slow = scripted_solver("slow", "time.sleep(0.4); return Finished(exhausted=True)")
    assert winner([slow, QUICK]) == slow


def test_the_next_solver_joins_after_the_head_start():
    assert winner([SILENT, QUICK], head_start=0.05) == QUICK


@pytest.mark.parametrize("first", [CRASHING, GREEDY], ids=lambda solver: solver.name)
def test_the_next_solver_takes_over_at_once_from_one_that_is_lost(first):
    assert winner([first, QUICK]) == QUICK


def test_the_memory_limit_stops_the_largest_process_only():
    steady = scripted_solver("steady", "time.sleep(0.6); return Finished(exhausted=True)")
    assert winner([steady, GREEDY], head_start=0) == steady


def test_what_a_solver_prints_does_not_disturb_its_messages():
    body = """
        print("a banner", flush=True)
        send(Update(b"\\x01", bound=7))
        return Finished(exhausted=True, steps=3)
    """
    update, finished = (event.message for event in until_finished([scripted_solver("loud", body)]))
    assert update == Update(b"\x01", bound=7)
    assert (finished.exhausted, finished.steps) == (True, 3)


def test_a_race_without_an_answer_says_why():
    with pytest.raises(OutOfTime):
        winner([SILENT], seconds=0.1)
    with pytest.raises(OutOfMemory):
        winner([GREEDY])
    with pytest.raises(NoSolver):
        winner([QUICK._replace(accepts=lambda subproblem: False)])


def test_each_solver_that_crashed_is_named_with_its_last_words():
    missing = Solver("missing", "gas", ("-m", "gas.no_such_solver"))
    with pytest.raises(gas.BackendError, match=r"crashing: .*out of order; missing: .*No module"):
        winner([CRASHING, missing])


def test_a_crash_is_explained_even_if_the_interpreter_is_slow_to_end():
    body = """
        import sys
        sys.excepthook = lambda *error: time.sleep(600)
        raise ValueError("out of order")
    """
    with pytest.raises(gas.BackendError, match="slow: ValueError: out of order"):
        winner([scripted_solver("slow", body)])


def test_a_solver_that_was_stopped_for_its_memory_is_named_too():
    with pytest.raises(gas.BackendError, match="greedy: stopped at the memory limit; crashing"):
        winner([GREEDY, CRASHING])


# Gives a real solver a dense QUBO that will keep it busy, and then waits to be killed.
PARENT = """
import itertools, pickle, queue, random, sys, time
from gas._listing.solvers.messages import Subproblem
from gas._listing.solvers.portfolio import SOLVERS
from gas._listing.solvers.process import SolverProcess
from gas._listing.solvers.program import Program, Term

random.seed(0)
objective = {Term(pair): random.randint(-99, 99) for pair in itertools.combinations(range(90), 2)}
subproblem = Subproblem(Program(90, [objective], [], [], []), None, None, seconds=600)
inbox = queue.SimpleQueue()
SolverProcess(SOLVERS[int(sys.argv[1])], pickle.dumps(subproblem), inbox)
_, message = inbox.get()
print(type(message).__name__, flush=True)
time.sleep(600)
"""


def ends_within_ten_seconds(process):
    try:
        for _ in range(100):
            _, alive = psutil.wait_procs([process], timeout=0.1)
            if not alive or process.status() == psutil.STATUS_ZOMBIE:
                return True
    except psutil.NoSuchProcess:
        return True
    return False


@pytest.mark.parametrize("number", [0, 1], ids=lambda number: SOLVERS[number].name)
def test_a_solver_ends_when_its_parent_is_killed(number):
    if SOLVERS[number] not in installed_portfolio().solvers:
        pytest.skip("that solver is not installed")
    command = [sys.executable, "-c", PARENT, str(number)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as parent:
        try:
            assert parent.stdout.readline() == "Loaded\n"
            (solver,) = psutil.Process(parent.pid).children()
        finally:
            parent.kill()
    if not ends_within_ten_seconds(solver):
        solver.kill()
        pytest.fail("the solver outlived its parent")
