"""What ``python -m benchmarks.paper`` reports."""

import math

import pytest
from matplotlib.figure import Figure

from benchmarks._paper import full_rate
from benchmarks._paper.figures import rate_gain_db
from benchmarks._paper.parts import PARTS


@pytest.mark.slow
def test_the_papers_figures_are_drawn(run, saved_figures):
    words = "--only codebooks distances --effort 0.02 --workers 1 --json".split()
    rows = run("paper", *words).json
    at_15 = {row["curve"].split()[0]: row["ber"] for row in rows if row["ebn0_db"] == 15}
    assert at_15["symbol"] < at_15["angular"] < at_15["frobenius"]
    assert len(saved_figures) == 2


def test_index_bits_save_their_share_of_the_energy():
    # As many index bits as symbol bits halve the energy of a bit.
    assert rate_gain_db(2**32, symbol_bits=32) == pytest.approx(10 * math.log10(2))
    # All 32! permutations carry 117.66 bits, and 149.66/32 is 6.70 dB.
    assert rate_gain_db(math.factorial(32), symbol_bits=32) == pytest.approx(6.70, abs=0.005)


@pytest.mark.parametrize("name", PARTS)
def test_every_registered_part_exists(name):
    assert callable(PARTS[name].load())


def test_a_kind_of_link_that_never_reaches_the_target_draws_no_point():
    """At a low --effort, no curve of a kind may have enough errors to cross the target."""
    axes = Figure().subplots()
    full_rate._draw_needs(axes, systems=[], curves={})
    assert [len(line.get_xydata()) for line in axes.lines] == [0, 0, 0]
