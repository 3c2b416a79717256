"""What a result says of a search that a classical solver's list stood behind."""

from __future__ import annotations

import math
import sys

from _gas_base.formatting import describe_count
from gas._backends.interface import Opening
from gas._encoding.encoding import Encoding
from gas._search.result import Listing

# Both are measured for the default schedule, as multiples of 1/√p for a set of weight p.
_QUERIES_TO_REACH = 1.6
"""To get into the set from a random start, through all the thresholds above it."""
_QUERIES_TO_FIND = 0.8
"""To get into it from the threshold that marks just this set."""


def listing_of(encoding: Encoding, opening: Opening, skipped: bool, lightest: float) -> Listing:
    """``skipped`` says that the search began at the list's threshold, below its own."""
    return Listing(
        solver=opening.solver,
        listed=opening.listed or opening.optima_seen,
        threshold=encoding.threshold(opening.level) if skipped else None,
        predicted_queries=_skipped_queries(opening, lightest) if skipped else 0,
    )


def _skipped_queries(opening: Opening, lightest: float) -> int:
    """Predict what a search from a random start takes, beyond one from the list's threshold.

    A search from a random start first reaches the list or the ties that follow it. From those ties
    it goes on as the simulated search does. If it lands in the list, it is spared that first find.
    """
    if opening.optimum is not None:
        # This is stated as a bound, so optima that are lighter than a resolution count as they are.
        return round(_QUERIES_TO_REACH / math.sqrt(max(opening.weight_of_ties, sys.float_info.min)))
    listed = max(opening.weight, lightest) if opening.listed else 0.0
    reached = max(listed + opening.weight_of_ties, lightest)
    spared = _QUERIES_TO_FIND * math.sqrt(listed) / reached
    return round(_QUERIES_TO_REACH / math.sqrt(reached) - spared)


def note_on(listing: Listing, opening: Opening, has_answer: bool) -> str:
    solver = f"A classical solver ({listing.solver})"
    candidates = f"{describe_count(listing.listed)} candidate{'' if listing.listed == 1 else 's'}"
    predicted = describe_count(listing.predicted_queries)
    if opening.optimum is not None and not has_answer:
        return (
            f"{solver} proved that the optimum only ties with the threshold. The queries are those "
            "that the search spends once nothing is marked."
        )
    if opening.optimum is not None:
        proved = f"optimal to within {opening.gap:.2g}" if opening.gap else "optimal"
        return (
            f"{solver} supplied this answer and proved it {proved}. It found {candidates} of that "
            "value without listing them all, so another run may show another. The queries are "
            "those that the search spends once it holds an optimum. To reach one from a random "
            f"start is predicted to take at most {predicted} more, on average."
        )
    supplied = f"{solver} supplied the marked set, by listing {candidates}."
    if listing.threshold is None:
        return f"{supplied} The search began at its own start, and every query was counted."
    return (
        f"{supplied} The search began at the threshold {listing.threshold:.10g}, and the queries "
        f"are counted from there. One from a random start is predicted to take {predicted} more."
    )
