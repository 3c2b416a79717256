"""The two compiled solvers are required only where they have wheels."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
SOLVERS = {"ortools", "pytoulbar2"}


def solvers_among(requirements, python, system, machine):
    environment = {"python_version": python, "sys_platform": system, "platform_machine": machine}
    parsed = map(Requirement, requirements)
    return SOLVERS & {r.name for r in parsed if not r.marker or r.marker.evaluate(environment)}


@pytest.mark.parametrize(
    ("python", "system", "machine", "expected"),
    [
        ("3.11", "linux", "x86_64", SOLVERS),
        ("3.14", "linux", "aarch64", SOLVERS),
        ("3.14", "darwin", "arm64", {"ortools"}),
        ("3.12", "win32", "AMD64", {"ortools"}),
        ("3.12", "win32", "ARM64", set()),
        ("3.12", "linux", "ppc64le", set()),
        ("3.15", "linux", "x86_64", set()),
        ("3.15", "darwin", "arm64", set()),
    ],
)
def test_solvers_are_required_where_they_have_wheels_and_by_their_extra_everywhere(
    python, system, machine, expected
):
    assert solvers_among(PROJECT["dependencies"], python, system, machine) == expected
    extra = PROJECT["optional-dependencies"]["solvers"]
    assert solvers_among(extra, python, system, machine) == SOLVERS
