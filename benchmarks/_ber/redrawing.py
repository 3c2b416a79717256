"""Which of a log's points the typed flags ask to see again."""

from __future__ import annotations

import re
import warnings
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from benchmarks._ber import columns
from benchmarks._ber.points import BerPoint, points_of
from benchmarks._sweep import command, runner
from benchmarks._sweep.task import Tally

_OWN_COLUMNS = "seed subcarriers paths max_delay doppler estimation_error".split()
_SAME_RATE = re.compile(r"AFDM, [\d,]+ bits,")


def narrowed(options: Namespace) -> list[BerPoint]:
    where = command.filters(options, {"ebn0": "ebn0_db"} | {name: name for name in _OWN_COLUMNS})
    if options.channel is None:
        where |= command.filters(options, {"max_doppler": "max_doppler"})
    if "guard" in options.given:
        warnings.warn("--guard does not narrow a redraw", stacklevel=1)
    tallies = [t for t in runner.read(options.out, columns.LAYOUT, where) if all(_run(t, options))]
    kept = [t for t in tallies if _SAME_RATE.match(t.parameters["curve"]) is None]
    kept = [t for t in kept if all(_link(t, options))]
    rates = {_bits(t) for t in kept if t.parameters["codebook"].startswith("groups")}
    kept += [t for t in tallies if _SAME_RATE.match(t.parameters["curve"]) and _bits(t) in rates]
    if not kept:
        held = "; ".join(dict.fromkeys(tally.parameters["curve"] for tally in tallies))
        raise ValueError(f"{options.out} holds no such results" + f", but has {held}" * bool(held))
    return points_of([tally for tally in tallies if tally in kept])


def _bits(tally: Tally) -> int:
    return tally.counts["bits"] // tally.counts["frames"]


def _run(tally: Tally, options: Namespace) -> Iterator[bool]:
    """Yield, for each typed flag of the channel and detector, whether it matches."""
    channel, detector = tally.parameters["doppler"], tally.parameters["detector"].split(" x")[0]
    if options.channel is not None:
        yield channel.lower().startswith(f"{Path(options.channel).name.lower()} ")
    for name in columns.PROFILE_WORDS.keys() & options.given:
        yield columns.profile_words(name, getattr(options, name)) in channel
    if options.detector is not None:
        names = [Path(name).name for name in options.detector]
        stands_in = names == ["one-tap"] and _waveform(tally) != "ofdm"
        yield detector in names or (stands_in and detector == "mmse" and len(options.waveform) > 1)
    if "max_nodes" in options.given and detector == "ml":
        yield int(tally.parameters["max_nodes"]) == options.max_nodes


def _waveform(tally: Tally) -> str:
    names = (tally.parameters[column].split(",")[0].lower() for column in ("codebook", "curve"))
    return next((name for name in names if name in ("ofdm", "ocdm", "otfs")), "afdm")


def _link(tally: Tally, options: Namespace) -> Iterator[bool]:
    """Likewise for the flags of the link, each on the waveforms that it applies to."""
    stored, waveform = tally.parameters, _waveform(tally)
    parts = stored["codebook"].split(", ")
    if options.modulation is not None:
        yield stored["modulation"] == options.modulation.lower().replace("-qam", "qam")
    indexed = options.group or options.codewords or options.codebook
    if "waveform" in options.given or indexed:
        yield waveform in options.waveform
    if waveform == "otfs" and options.delay_bins:
        yield f"{options.delay_bins} delay bins" in parts
    if waveform != "afdm":
        return
    if options.c2 is not None or options.phases:
        yield stored["c2"][0] == "x" if options.phases else stored["c2"] == str(options.c2)
    grouped = parts[0].startswith("groups")
    for name, words in (("mapping", "{}"), ("distinct", "{} phases"), ("apart", "{} apart")):
        if name in options.given and grouped:
            yield words.format(getattr(options, name)) in parts
    if indexed:
        plain = stored["codewords"] == "1" and len(options.waveform) > 1 and bool(options.group)
        yield (
            plain
            or any(f"groups of {size}" == parts[0] for size in options.group or ())
            or any(str(count) == stored["codewords"] for count in options.codewords or ())
            or any(f"{path.name}," in stored["curve"] for path in options.codebook or ())
        )
