"""Which of a log's points the typed flags ask to see again.

The aim is that a run's own flags, with --redraw, show that run alone. Flags with a column of their
own filter on it. The others are looked for in the words that `columns` writes, and in the labels
that `setups` gives.
"""

from __future__ import annotations

import re
import warnings
from argparse import Namespace
from pathlib import Path

from _gas_base.errors import InputError
from benchmarks._ber import columns
from benchmarks._ber.points import BerPoint, points_of
from benchmarks._ber.setups import OTHER_WAVEFORMS
from benchmarks._sweep import command
from benchmarks._sweep.reader import read_log
from benchmarks._sweep.task import Tally

_COLUMN_OF_FLAG = {
    "ebn0": "ebn0_db",
    "seed": "seed",
    "subcarriers": "subcarriers",
    "paths": "paths",
    "max_delay": "max_delay",
    "doppler": "doppler",
    "estimation_error": "estimation_error",
}
# How each flag of a group stands in the codebook's column.
_GROUP_WORDS = {"mapping": "{}", "distinct": "{} phases", "apart": "{} apart"}
# The label of plain AFDM that accompanies a link with groups, at the same bits a frame.
_COMPANION_LABEL = re.compile(r"AFDM, [\d,]+ bits,")


def matching_points(options: Namespace) -> list[BerPoint]:
    filters = command.filters(options, _COLUMN_OF_FLAG)
    if options.channel is None:  # With a user's sampler, this flag describes only the link.
        filters |= command.filters(options, {"max_doppler": "max_doppler"})
    if "guard" in options.typed:
        warnings.warn("--guard does not narrow a redraw", stacklevel=1)
    tallies = [
        tally
        for tally in read_log(options.out, columns.LAYOUT, filters)
        if _channel_matches(tally, options) and _detector_matches(tally, options)
    ]
    kept = _with_matching_links(tallies, options)
    if not kept:
        message = f"{options.out} holds no such results"
        if tallies:
            labels = dict.fromkeys(tally.parameters["curve"] for tally in tallies)
            message += f", but has {'; '.join(labels)}"
        raise InputError(message)
    return points_of(kept)


def _with_matching_links(tallies: list[Tally], options: Namespace) -> list[Tally]:
    """Keep the links that match, and the companions of those among them that have groups."""
    matching = [t for t in tallies if not _is_companion(t) and _link_matches(t, options)]
    rates = {_bits_per_frame(tally) for tally in matching if _has_groups(tally)}
    companions = [t for t in tallies if _is_companion(t) and _bits_per_frame(t) in rates]
    return [tally for tally in tallies if tally in matching or tally in companions]


def _is_companion(tally: Tally) -> bool:
    return _COMPANION_LABEL.match(tally.parameters["curve"]) is not None


def _has_groups(tally: Tally) -> bool:
    return tally.parameters["codebook"].startswith("groups")


def _bits_per_frame(tally: Tally) -> int:
    return tally.counts["bits"] // tally.counts["frames"]


def _codebook_words(tally: Tally) -> list[str]:
    return tally.parameters["codebook"].split(", ")


def _waveform(tally: Tally) -> str:
    """The codebook's column names any waveform but AFDM. In early logs, only the label does."""
    for column in ("codebook", "curve"):
        name = tally.parameters[column].split(",")[0].lower()
        if name in OTHER_WAVEFORMS:
            return name
    return "afdm"


def _channel_matches(tally: Tally, options: Namespace) -> bool:
    description = tally.parameters["doppler"]
    if options.channel is not None:
        name = Path(options.channel).name
        if not description.lower().startswith(f"{name.lower()} "):
            return False
    return all(
        columns.quantity_words(flag, getattr(options, flag)) in description
        for flag in columns.PROFILE_QUANTITIES
        if flag in options.typed
    )


def _detector_matches(tally: Tally, options: Namespace) -> bool:
    detector = tally.parameters["detector"].partition(" x")[0]  # Without a function's checksum.
    has_budget = detector == "ml" and "max_nodes" in options.typed
    if has_budget and int(tally.parameters["max_nodes"]) != options.max_nodes:
        return False
    if options.detector is None:
        return True
    names = [Path(name).name for name in options.detector]
    if detector in names:
        return True
    # Where one-tap alone is asked of several waveforms, MMSE stands in on all but OFDM.
    has_stand_in = names == ["one-tap"] and len(options.waveform) > 1
    return has_stand_in and detector == "mmse" and _waveform(tally) != "ofdm"


def _link_matches(tally: Tally, options: Namespace) -> bool:
    """Each flag of the link narrows only the waveforms that it applies to."""
    if options.modulation is not None:
        modulation = options.modulation.lower().replace("-qam", "qam")
        if tally.parameters["modulation"] != modulation:
            return False
    waveform = _waveform(tally)
    # Asking for an index asks for a waveform too: the default, AFDM, if none was typed.
    asks_for_waveform = "waveform" in options.typed or _asks_for_index(options)
    if asks_for_waveform and waveform not in options.waveform:
        return False
    if waveform == "otfs" and options.delay_bins:
        return f"{options.delay_bins} delay bins" in _codebook_words(tally)
    if waveform != "afdm":
        return True
    return (
        _second_chirp_matches(tally, options)
        and _group_shape_matches(tally, options)
        and _index_matches(tally, options)
    )


def _second_chirp_matches(tally: Tally, options: Namespace) -> bool:
    c2 = tally.parameters["c2"]
    if options.phases:
        return c2.startswith("x")  # Phases are stored as a digest, and any will do.
    return options.c2 is None or c2 == str(options.c2)


def _group_shape_matches(tally: Tally, options: Namespace) -> bool:
    if not _has_groups(tally):
        return True
    return all(
        template.format(getattr(options, flag)) in _codebook_words(tally)
        for flag, template in _GROUP_WORDS.items()
        if flag in options.typed
    )


def _asks_for_index(options: Namespace) -> bool:
    return bool(options.group or options.codewords or options.codebook)


def _index_matches(tally: Tally, options: Namespace) -> bool:
    """Say whether the link has one of the groups or codebooks that were asked for, if any were."""
    if not _asks_for_index(options):
        return True
    codewords = tally.parameters["codewords"]
    # Beside another waveform, groups bring plain AFDM too.
    if options.group and len(options.waveform) > 1 and codewords == "1":
        return True
    return (
        any(_codebook_words(tally)[0] == f"groups of {size}" for size in options.group or ())
        or any(codewords == str(count) for count in options.codewords or ())
        or any(f"{path.name}," in tally.parameters["curve"] for path in options.codebook or ())
    )
