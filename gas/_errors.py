"""The errors that can end a search. Those for bad input are in `_gas_base.errors`."""

from __future__ import annotations

from typing import Any

from _gas_base.errors import Explained, LimitError


class SearchBlocked(LimitError):
    """A search cannot go on. ``bits`` may be a good candidate that it has not seen."""

    def __init__(self, *arguments: object, advice: str | None = None, bits: Any = None) -> None:
        super().__init__(*arguments, advice=advice)
        self.bits = bits


class ListingUnfinished(SearchBlocked):
    """No classical solver listed the best candidates within the limits on time and memory.

    So the search could not be simulated. This is a `LimitError`, and its ``result`` holds the best
    candidate that was found, which is not proven.
    """

    __module__ = "gas"


class JobsSpent(Exception):
    """A backend has used its budget of jobs, which ends the search without an error."""


class BackendError(Explained, RuntimeError):
    """A backend failed during a search. ``result`` holds the best candidate so far."""

    __module__ = "gas"


class SearchInterrupted(Explained, KeyboardInterrupt):
    """Ctrl-C ended a search. ``result`` holds the best candidate so far."""

    __module__ = "gas"
