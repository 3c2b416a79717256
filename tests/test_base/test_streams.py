"""The guards of standard output. Each case has a process of its own, with real descriptors."""

import sys
import textwrap

import pytest
from commands import python
from shared_data import ROOT

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it calls the POSIX C library")

PRELUDE = """
import contextlib, ctypes, io, os, sys, threading
from _gas_base.streams import compiled_output_dropped, stdout_to_stderr
c = ctypes.CDLL(None)
"""
GUARDS = ["stdout_to_stderr", "compiled_output_dropped"]


@pytest.fixture
def words_of(monkeypatch):
    """Run a script, and return the words on its standard output and on its standard error."""
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)

    def run(script):
        outcome = python("-c", PRELUDE + textwrap.dedent(script), cwd=ROOT, timeout=60)
        assert outcome.status == 0, outcome.err
        return sorted(outcome.out.split()), sorted(outcome.err.split())

    return run


def test_python_compiled_code_and_children_are_all_diverted(words_of):
    script = """
        print("before"), c.puts(b"c-before")
        with contextlib.suppress(KeyError), stdout_to_stderr():
            print("python"), print("original", file=sys.__stdout__), c.puts(b"c")
            os.system("echo child")
            raise KeyError
        print("after"), c.puts(b"c-after")
    """
    kept, diverted = words_of(script)
    assert kept == ["after", "before", "c-after", "c-before"]
    assert diverted == ["c", "child", "original", "python"]


def test_the_innermost_guard_decides(words_of):
    script = """
        with stdout_to_stderr():
            c.puts(b"one")
            with compiled_output_dropped():
                c.puts(b"dropped")
            c.puts(b"two")
        c.puts(b"kept")
    """
    assert words_of(script) == (["kept"], ["one", "two"])


@pytest.mark.parametrize("first", GUARDS)
@pytest.mark.parametrize("second", GUARDS)
def test_a_block_may_wait_for_another_threads_and_end_before_it(words_of, first, second):
    script = f"""
        entered, left = threading.Event(), threading.Event()
        def overlap():
            with {second}():
                entered.set(), left.wait()
                c.puts(b"guarded")
        thread = threading.Thread(target=overlap)
        with {first}():
            thread.start(), entered.wait()
        left.set(), thread.join()
        print("python"), c.puts(b"c")
    """
    assert words_of(script)[0] == ["c", "python"]


def test_a_thread_that_is_reading_through_c_holds_up_no_guard(words_of):
    script = """
        c.fdopen.restype = ctypes.c_void_p
        source = ctypes.c_void_p(c.fdopen(os.pipe()[0], b"r"))
        threading.Thread(target=c.fgetc, args=(source,), daemon=True).start()
        while c.ftrylockfile(source) == 0:  # Wait until the reader holds the stream's lock.
            c.funlockfile(source)
        with compiled_output_dropped():
            c.puts(b"dropped")
        print("done", flush=True), os._exit(0)
    """
    assert words_of(script) == (["done"], [])


def test_a_forked_child_is_not_muted_by_a_thread_that_it_lacks(words_of):
    script = """
        entered, forked = threading.Event(), threading.Event()
        def mute():
            with compiled_output_dropped():
                entered.set(), forked.wait()
        threading.Thread(target=mute).start(), entered.wait()
        if os.fork() == 0:
            os.write(1, b"child"), os._exit(0)
        forked.set(), os.wait()
    """
    assert words_of(script)[0] == ["child"]


@pytest.mark.parametrize(
    "damage",
    [
        "os.close(1)",
        "os.close(2)",
        "os.closerange(0, 3)",
        "sys.stdout.close()",
        "sys.stdout = sys.__stdout__ = sys.stderr = None",
        "sys.stdout = io.StringIO()",
    ],
)
def test_closed_or_replaced_streams_put_nothing_into_an_open_file(words_of, damage, tmp_path):
    script = f"""
        {damage}
        before = sys.stdout
        for guard in (compiled_output_dropped, stdout_to_stderr):
            with guard(), open({str(tmp_path / "data")!r}, "a") as file:
                c.puts(b"noise"), c.fflush(None)
                file.write("data ")
        assert sys.stdout is before
    """
    assert words_of(script)[0] == []
    assert (tmp_path / "data").read_text() == "data data "


def test_guards_leave_no_descriptor_open(words_of):
    script = """
        before = os.listdir("/dev/fd")
        with stdout_to_stderr(), compiled_output_dropped():
            pass
        print(os.listdir("/dev/fd") == before)
    """
    assert words_of(script) == (["True"], [])
