"""The cells of the number of better candidates, against the plain mean over rotation counts."""

import numpy as np
import pytest

from gas._search.count_grid import CountGrid, Window

SIZE = 20_000


@pytest.mark.parametrize("integer", [True, False])
@pytest.mark.parametrize(("low", "high"), [(0, 0), (3, 8), (40, 40), (95, 105), (0, 130)])
def test_each_cells_bound_covers_all_that_lies_in_it(low, high, integer):
    cells = CountGrid(SIZE, integer).cells
    inside = np.linspace(cells.first, cells.last, 9)
    counts = np.where(cells.mirrored, SIZE - inside, inside)
    angles = np.arcsin(np.sqrt(counts / SIZE))
    misses = [np.cos((2 * rotations + 1) * angles) ** 2 for rotations in range(low, high + 1)]
    means = np.mean(misses, axis=0)

    window = Window(low, high)
    assert (means <= cells.miss_bound(window) + 1e-9).all()
    np.testing.assert_allclose(cells.miss_at_ends(window), means[[0, -1]], atol=1e-9)


def test_every_count_lies_in_just_one_cell():
    cells = CountGrid(SIZE, integer=True).cells
    covered = []
    for first, last, mirrored in zip(cells.first, cells.last, cells.mirrored, strict=True):
        counts = np.arange(first, last + 1)
        covered.extend(SIZE - counts if mirrored else counts)
    assert sorted(covered) == list(range(SIZE + 1))


def test_the_cells_of_a_biased_start_are_as_long_as_the_space():
    cells = CountGrid(SIZE, integer=False).cells
    assert (cells.last - cells.first).sum() == pytest.approx(SIZE)
