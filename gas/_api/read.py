"""Reading a Problem from a file."""

from __future__ import annotations

import os
from dataclasses import replace

from _gas_base import defaults
from gas._api.problem import Problem, SpaceName
from gas._formats.reading import read_model
from gas._formats.text.lines import with_file_name


def read(
    path: str | os.PathLike[str],
    *,
    maximize: bool | None = None,
    format: str | None = None,
    feasibility_tolerance: float = defaults.FEASIBILITY_TOLERANCE,
    space: SpaceName | None = None,
    grid: float | None = None,
) -> Problem:
    """Read a problem from a file, which may be compressed with gzip, xz or bzip2.

    Args:
        path: The file.
        maximize: Overrides the file's sense. A file that states none is minimised.
        format: "lp", "lp_solve", "mps", "opb", "wbo", "cnf", "wcnf", "qubo", "qs", "coo" or
            "expression". By default the file's ending tells, or else its content.
        feasibility_tolerance: As for `Problem`, as are ``space`` and ``grid``.

    Raises:
        InputError: The file is malformed; the message gives the line and the cause.
    """
    model = read_model(path, format)
    if maximize is not None:
        model = replace(model, maximize=bool(maximize))
    with with_file_name(path):
        return Problem(model, feasibility_tolerance=feasibility_tolerance, space=space, grid=grid)
