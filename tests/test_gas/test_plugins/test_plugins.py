"""Finding, building and checking plugins."""

import os
import pickle
import shutil

import numpy as np
import pytest
from commands import python
from shared_data import ROOT

import gas
from gas import plugins

KNAPSACK = f"{ROOT / 'examples' / 'knapsack.py'}:knapsack"


@pytest.mark.slow
def test_an_installed_plugin_is_found_and_a_broken_one_takes_no_other_down(tmp_path):
    source = shutil.copytree(ROOT / "examples" / "partition_plugin", tmp_path / "source")
    site = tmp_path / "site"
    options = "--no-deps", "--no-index", "--no-build-isolation", "--target", site
    assert python("-m", "pip", "install", *options, source).status == 0
    (site / "bad-1.dist-info").mkdir()
    (site / "bad-1.dist-info" / "METADATA").write_text("Name: bad\nVersion: 1\n")
    (site / "bad-1.dist-info" / "entry_points.txt").write_text("[gas.problems]\nbad = gone:f\n")
    environment = os.environ | {"PYTHONPATH": str(site)}
    listed = {
        row["name"]: row for row in python("-m", "gas", "list", "--json", env=environment).json
    }
    assert "No module named 'gone'" in listed["bad"]["error"]
    assert (
        listed["partition"]["summary"].startswith("Split numbers") and not listed["labs"]["error"]
    )
    words = "-m gas run partition --numbers 4 5 6 7 8 --seed 0 --json".split()
    assert python(*words, env=environment).json["value"] == 0


@pytest.mark.parametrize("name", [*plugins.names(), KNAPSACK])
def test_our_plugins_conform(name):
    assert plugins.check(name, **({} if name == "codebook" else {"size": 6})) is None


def test_the_conformance_check_catches_unseeded_and_undocumented_plugins():
    def unseeded() -> gas.Problem:
        """Draws from nowhere."""
        return gas.Problem(gas.Polynomial({(0,): np.random.default_rng().random()}))

    with pytest.raises(AssertionError, match="two different problems"):
        plugins.check(unseeded)
    with pytest.raises(AssertionError, match="docstring"):
        plugins.check(lambda: gas.Problem(0))


def decode_with_promise(assignment, converged):
    return assignment["x0"], converged


def plugin_with_a_decoder():
    return gas.Problem(gas.Polynomial({(0,): -1}), decoder=decode_with_promise)


def test_a_built_problem_can_be_pickled_and_its_decoder_is_still_told_of_the_promise():
    problem = pickle.loads(pickle.dumps(plugins.build(plugin_with_a_decoder)))
    assert gas.solve(problem, seed=0).solution == (1, True)
    assert gas.solve(problem, start=[0], max_queries=0).solution == (0, False)
