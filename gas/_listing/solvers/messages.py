"""What a solver's process is asked, and what it sends back. This needs only the standard library.

The process reads one `Subproblem`. It sends `Loaded`, any number of `Update`s, and then `Finished`.
A solution travels as one byte for each bit, and several are simply joined.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from gas._listing.solvers.program import Program


class Subproblem(NamedTuple):
    """One job for a solver: to list a program's solutions below a level, or to find the best."""

    program: Program
    level: int | None
    """Only solutions that cost less than this are wanted. None admits all."""
    max_solutions: int | None
    """How many to list before stopping. None asks for the optimum instead of a list."""
    seconds: float
    known: tuple[bytes, ...] = ()
    """Some of the solutions, which the solver may send back without finding them again."""
    lifted: Program | None = None
    """The same program with its squares restated, in bits that follow the program's own."""

    @property
    def seeks_optimum(self) -> bool:
        return self.max_solutions is None


class Loaded(NamedTuple):
    """The process has imported its solver, and begins to solve."""


class Update(NamedTuple):
    """More solutions, or a better bound, or both."""

    solutions: bytes = b""
    bound: int | None = None
    """The solver claims that no solution that it has yet to send costs less than this."""


class Finished(NamedTuple):
    """A solver's last message."""

    exhausted: bool
    """Whether its search came to the end, and was not stopped by the clock or ``max_solutions``."""
    steps: int = 0
    """The solver's own count of its work."""
    seconds: float = 0.0
    """Its CPU time, without the start of its process."""


Send = Callable[[Update], None]
