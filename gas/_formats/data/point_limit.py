"""The largest matrix that a data file may give."""

from __future__ import annotations

from _gas_base.errors import LimitError
from gas._formats.text.lines import Line

# The most points, cities or facilities. Derived: their pairs, 979,300, are within MAX_TERMS.
MAX_POINTS = 1400


def check_point_count(line: Line, count: int) -> None:
    if count > MAX_POINTS:
        raise line.error(f"{count:,} points is beyond the limit of {MAX_POINTS:,}", kind=LimitError)
