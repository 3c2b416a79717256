"""The counts of one curve at one Eb/N0, and the row that reports them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import afdm
from benchmarks._report import Row
from benchmarks._sweep.task import Tally


@dataclass(frozen=True, kw_only=True)
class BerPoint:
    """One point of a BER curve.

    Attributes:
        curve: The curve's label, and whatever tells it from another of that label.
        ebn0_db: Eb/N0 in decibels.
        counts: What was counted, with the rate and its interval.
        parameters: The point's columns in a log, as text.
    """

    curve: str
    ebn0_db: float
    counts: afdm.ErrorCounts
    parameters: Mapping[str, str] = field(repr=False)


def points_of(tallies: Sequence[Tally]) -> list[BerPoint]:
    return [
        BerPoint(
            curve=_distinct_label(tally.parameters, tallies),
            ebn0_db=float(tally.parameters["ebn0_db"]),
            counts=afdm.ErrorCounts(**tally.counts),
            parameters=tally.parameters,
        )
        for tally in tallies
    ]


def _distinct_label(parameters: Mapping[str, str], tallies: Sequence[Tally]) -> str:
    """Return a curve's label, followed by the columns in which others of that label differ."""
    label = parameters["curve"]
    namesakes = [tally.parameters for tally in tallies if tally.parameters["curve"] == label]
    for column, value in parameters.items():
        if column == "ebn0_db" or not value:
            continue
        if any(other[column] != value for other in namesakes):
            label += f", {column} {value}"
    return label


def row_of(point: BerPoint) -> Row:
    """Return a point as a row of ``ber --json``."""
    counts = point.counts
    has_nodes = point.parameters["detector"] == "ml"
    low, high = counts.interval()
    return {
        "curve": point.curve,
        "ebn0_db": point.ebn0_db,
        "frames": counts.frames,
        "bit_errors": counts.bit_errors,
        "ber": counts.ber,
        "standard_error": None if math.isnan(counts.standard_error) else counts.standard_error,
        "ber_low": low,
        "ber_high": high,
        "symbol_bit_errors": counts.symbol_bit_errors,
        "symbol_ber": counts.symbol_bit_errors / counts.symbol_bits,
        "index_errors": counts.index_errors,
        "index_error_rate": counts.index_errors / counts.frames,
        "frame_errors": counts.frame_errors,
        "frame_error_rate": counts.frame_errors / counts.frames,
        "mean_nodes": counts.nodes / counts.frames if has_nodes else None,
        "exhausted_frames": counts.exhausted,
        "bits_per_frame": counts.bits // counts.frames,
    }
