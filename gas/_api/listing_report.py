"""What a result says of a search that a classical solver's list stood behind."""

from __future__ import annotations

import math
import sys

from _gas_base.formatting import counted, describe_count
from gas._backends.interface import ListSummary
from gas._encoding.encoding import Encoding
from gas._search.result import Listing

# The queries that the default schedule takes to get into a set of weight p, in units of 1/√p.
# Tuned: measured on simulated searches from a random start, through all the thresholds above it.
_QUERIES_TO_REACH = 1.6
# Tuned: measured likewise, from the threshold that marks just this set.
_QUERIES_TO_FIND = 0.8


def listing_of(
    encoding: Encoding, summary: ListSummary, began_at_list: bool, least_weight: float
) -> Listing:
    """Describe a list. ``least_weight`` is that of the lightest set that the search rules out."""
    listed = summary.listed or summary.optima_seen
    if not began_at_list:
        return Listing(solver=summary.solver, listed=listed, threshold=None, predicted_queries=0)
    return Listing(
        solver=summary.solver,
        listed=listed,
        threshold=encoding.threshold(summary.level),
        predicted_queries=_skipped_queries(summary, least_weight),
    )


def _skipped_queries(summary: ListSummary, least_weight: float) -> int:
    """Predict what a search from a random start takes, beyond one from the list's threshold.

    A search from a random start first reaches the list or the ties that follow it. From those ties
    it goes on as the simulated search does. If it lands in the list, it is spared that first find.
    """
    if summary.optimum is not None:
        # This is stated as a bound, so optima that are lighter than a resolution count as they are.
        weight_of_optima = max(summary.weight_of_ties, sys.float_info.min)
        return round(_QUERIES_TO_REACH / math.sqrt(weight_of_optima))

    weight_of_list = 0.0
    if summary.listed:
        weight_of_list = max(summary.weight, least_weight)
    weight_with_ties = max(weight_of_list + summary.weight_of_ties, least_weight)
    to_reach = _QUERIES_TO_REACH / math.sqrt(weight_with_ties)
    # The chance to land in the list, times the queries of the find that this spares.
    spared = _QUERIES_TO_FIND * math.sqrt(weight_of_list) / weight_with_ties
    return round(to_reach - spared)


def note_on(listing: Listing, summary: ListSummary, has_answer: bool) -> str:
    """Say in words which part of the work the solver did, and which queries were counted."""
    solver = f"A classical solver ({listing.solver})"
    candidates = counted(listing.listed, "candidate")
    predicted = describe_count(listing.predicted_queries)
    if summary.optimum is not None and not has_answer:
        return (
            f"{solver} proved that the optimum only ties with the threshold. The queries are those "
            "that the search spends once nothing is marked."
        )
    if summary.optimum is not None:
        proved = f"optimal to within {summary.gap:.2g}" if summary.gap else "optimal"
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
