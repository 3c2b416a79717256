"""The fits over a family's sizes recover laws that are known."""

import math

import pytest

import gas
from gas._comparison.growth import GrowthFits


def rows(method, sizes, steps, seconds_each):
    """A method whose steps, and the time of each, are these functions of the size."""
    return [
        gas.Method(
            method=method,
            name=method,
            value=0,
            finished=True,
            steps=round(steps(n)),
            seconds=round(steps(n)) * seconds_each(n),
            measured=True,
        )
        for n in sizes
    ]


@pytest.mark.parametrize(
    ("classical", "exponent"),
    [(lambda n: 2 ** (0.75 * n), 0.75), (lambda n: 2 ** (0.4 * n), 0.4), (lambda n: n**3, 0)],
)
def test_fits_recover_known_laws_and_where_they_cross(classical, exponent):
    sizes = [20, 24, 28, 32]
    laws = {
        "gas": (lambda n: 4 * 2 ** (n / 2), lambda n: 1e-5 * n**2),
        "exhaustive": (lambda n: 2**n, lambda n: 1e-9),
        "classical": (classical, lambda n: 1e-7),
    }

    def seconds(method, size):
        steps, seconds_each = laws[method]
        return steps(size) * seconds_each(size)

    columns = [rows(method, sizes, *law) for method, law in laws.items()]
    fits = GrowthFits(sizes, [2**n for n in sizes], columns)
    exponents = [growth.exponent for growth in fits.growth.values()]
    assert exponents == pytest.approx([0.5, 1, exponent], abs=2e-3)
    assert fits.growth["gas"].degree == pytest.approx(2)
    assert [point.method for point in fits.break_even()] == ["exhaustive", "classical"]
    for point in fits.break_even():
        no_slower = [n for n in range(20, 400) if seconds("gas", n) <= seconds(point.method, n)]
        if no_slower:
            assert point.size == no_slower[0]
            assert point.seconds == pytest.approx(seconds("gas", point.size), rel=0.01)
        else:
            assert (point.size, point.seconds) == (None, None)


def test_factorial_growth_is_extrapolated_as_such():
    sizes = [6, 8, 10, 12]
    columns = [
        rows("gas", sizes, lambda n: 4 * math.sqrt(math.factorial(n)), lambda n: 1e-2),
        rows("exhaustive", sizes, math.factorial, lambda n: 1e-10),
    ]
    (point,) = GrowthFits(sizes, [math.factorial(n) for n in sizes], columns).break_even()
    # 4·√S · 1e-2 seconds are at most S · 1e-10 from √S = 4e8 on.
    assert point.size == next(n for n in range(6, 99) if math.factorial(n) >= 4e8**2)
