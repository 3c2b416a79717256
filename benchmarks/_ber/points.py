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
    points = []
    for tally in tallies:
        own, counts = tally.parameters, afdm.ErrorCounts(**tally.counts)
        namesakes = [t.parameters for t in tallies if t.parameters["curve"] == own["curve"]]
        differing = [n for n in own if n != "ebn0_db" and any(o[n] != own[n] for o in namesakes)]
        label = ", ".join(
            [own["curve"], *(f"{name} {own[name]}" for name in differing if own[name])]
        )
        points.append(
            BerPoint(curve=label, ebn0_db=float(own["ebn0_db"]), counts=counts, parameters=own)
        )
    return points


def row_of(point: BerPoint) -> Row:
    counts = point.counts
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
        "mean_nodes": counts.nodes / counts.frames
        if point.parameters["detector"] == "ml"
        else None,
        "exhausted_frames": counts.exhausted,
        "bits_per_frame": counts.bits // counts.frames,
    }
