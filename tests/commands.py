"""Runs the toolkit's commands, in this process or as a user would."""

import importlib
import json
import subprocess
import sys
from typing import NamedTuple

from gas._cli.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    def assert_refused(self, cause):
        errors = [line for line in self.err.splitlines() if not line.startswith("warning")]
        assert (self.status, self.out, len(errors)) == (2, "", 1), self.err
        assert cause in errors[0]


def in_process(capsys, name, *words):
    run = main if name == "gas" else importlib.import_module(f"benchmarks.{name}")._main
    try:
        status = run([str(word) for word in words])
    except SystemExit as leaving:
        status = leaving.code
    return Outcome(status, *capsys.readouterr())


def python(*words, **options):
    done = subprocess.run(
        [sys.executable, *map(str, words)], capture_output=True, text=True, **options
    )
    return Outcome(done.returncode, done.stdout, done.stderr)
