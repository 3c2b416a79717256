"""The public surface is pinned, documented, and works from a read-only install."""

import importlib
import os
import re
import runpy
import shutil
from importlib.metadata import entry_points

import pytest
from commands import python
from shared_data import FIXTURES, ROOT

import gas

API = runpy.run_path(str(ROOT / "docs" / "write_api.py"))
DERIVED = {("gas.estimate", "synthesis_error=1e-10")}
"""Defaults that were wrong, and are now worked out. The arguments mean what they did."""
BENCHMARKS = ("query_counts", "ber", "paper", "resources", "speed")


def pinned(name):
    return (FIXTURES / name).read_text(encoding="utf-8").splitlines()


def test_public_names_signatures_and_flags_are_the_pinned_ones(run):
    """PIN_SURFACE=1 pins them anew."""
    lines = [f"{name}{API['signature'](item)}" for name, item in API["public_items"]()]
    commands = [f"gas {name}" for name in ("solve", "estimate", "circuit", "compare", "list")]
    ours = [e.name for e in entry_points(group="gas.problems") if e.value.startswith("problems.")]
    for command in [*commands, *(f"gas run {name}" for name in sorted(set(ours))), *BENCHMARKS]:
        flags = re.findall(r"^  (--[\w-]+)", run(*command.split(), "--help").out, re.MULTILINE)
        lines.append(f"{command}: {' '.join(sorted(flags))}")
    if os.environ.get("PIN_SURFACE"):
        (FIXTURES / "surface.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
    assert lines == pinned("surface.txt")


def parts_of(line):
    """Return a line's name, its positional parameters, and its keywords or flags."""
    name, mark, rest = re.match(r"([^(:]*)(.?)(.*)", line).groups()
    if mark != "(":
        return name, [], set(rest.split())
    parameters = re.findall(r"(?:[^,(]|\([^)]*\))+", rest[:-1].replace(", ", ","))
    count = next((i for i, p in enumerate(parameters) if p.startswith("*")), len(parameters))
    return name, parameters[:count], set(parameters[count:]) - {"*"}


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_the_surface_has_only_grown_since_each_release(release):
    today = {name: rest for name, *rest in map(parts_of, pinned("surface.txt"))}
    tuples = {"gas.Step", "afdm.Decision"}
    for name, positional, keywords in map(parts_of, pinned(f"surface-{release}.txt")):
        now_positional, now_keywords = today[name]
        assert now_positional[: len(positional)] == positional, name
        assert {k for k in keywords if (name, k) not in DERIVED} <= now_keywords, name
        added = [*now_positional[len(positional) :], *(now_keywords - keywords)]
        assert all("=" in new or new.startswith(("--", "**")) for new in added), name
        assert not (added and name in tuples), name


def test_every_module_without_an_underscore_declares_its_names():
    for package in ("gas", "afdm", "problems", "benchmarks"):
        assert (ROOT / package / "py.typed").exists()
        for path in (ROOT / package).glob("[a-z]*"):
            if path.name != "py.typed":
                assert hasattr(importlib.import_module(f"{package}.{path.stem}"), "__all__")
    assert sorted(name for names in gas._HOMES.values() for name in names) == sorted(gas.__all__)


def test_the_api_reference_is_current_and_nothing_lacks_a_docstring():
    assert (ROOT / "docs" / "api.md").read_text(encoding="utf-8") == API["render"]()
    assert all(item.__doc__ for _, item in API["public_items"]())


@pytest.mark.parametrize(
    ("absent", "code"),
    [
        ("dimod", "import gas.dimod"),
        ("distributed", "from benchmarks.ber import _main; sys.exit(_main(['--scheduler', 'x']))"),
    ],
)
def test_a_missing_extra_gives_the_install_command(tmp_path, absent, code):
    outcome = python("-c", f"import sys; sys.modules[{absent!r}] = None; {code}", cwd=tmp_path)
    assert outcome.status and f"pip install {absent}" in outcome.err


@pytest.mark.parametrize("has_home", [True, False])
@pytest.mark.slow
def test_kernels_work_where_the_install_cannot_be_written(tmp_path, has_home):
    # A file where the cache folder would go blocks it even for root.
    for package in ("gas", "afdm", "_gas_base"):
        shutil.copytree(
            ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__")
        )
        for marker in (tmp_path / package).rglob("__init__.py"):
            marker.with_name("__pycache__").touch()
    home = tmp_path / "home"
    home.mkdir() if has_home else home.touch()
    environment = os.environ | {
        "HOME": str(home),
        "XDG_CACHE_HOME": str(home),
        "NUMBA_CACHE_DIR": "",
    }
    code = (
        "import afdm, gas, numpy; from gas._circuits.depth_kernel import add_layers;"
        "layers = numpy.zeros(2, int); add_layers(numpy.array([[0, 0, 1, -1]] * 3), layers);"
        "print(gas.__file__, layers.max(),"
        "afdm.Link(1).channel_matrix(afdm.Channel([2], [0], [0])).real)"
    )
    outcome = python("-c", code, cwd=tmp_path, env=environment)
    assert outcome.out == f"{tmp_path / 'gas' / '__init__.py'} 3 [[2.]]\n", outcome.err
    assert bool(list(tmp_path.rglob("*.nbi"))) == has_home
