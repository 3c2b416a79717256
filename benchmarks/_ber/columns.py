"""What identifies a link, a channel and a detector in the results file.

The columns are those of version 1, so that any release's file can be read and added to. What has
no column of its own is written in words in the nearest one.
"""

from __future__ import annotations

import inspect
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, fields
from functools import partial

import afdm
from benchmarks._report import Row
from benchmarks._sweep.layout import Layout
from benchmarks._sweep.task import seed_of
from benchmarks._sweep.user_function import UserFunction

LAYOUT = Layout(
    "ber",
    parameters=(
        "curve",
        "ebn0_db",
        "subcarriers",
        "modulation",
        "codewords",
        "codebook",
        "c1",
        "c2",
        "paths",
        "max_delay",
        "max_doppler",
        "doppler",
        "detector",
        "max_nodes",
        "estimation_error",
        "seed",
        "release",
    ),
    counts=tuple(field.name for field in fields(afdm.ErrorCounts)),
)

PROFILE_WORDS = {
    "speed": (" at {} km/h", 1),
    "carrier": (", {} GHz", 1e9),
    "spacing": (", {} kHz spacing", 1e3),
    "delay_spread": (", {} ns spread", 1e-9),
}

AnyChannel = afdm.Fading | afdm.Profile | afdm.Channel | Callable[..., afdm.Channel]


def _digest(*content: object) -> str:
    return f"x{seed_of(*content):016x}"


def of_link(link: afdm.Link) -> Row:
    if link.groups:
        size, mapping, distinct = link.groups.size, link.groups.mapping, link.groups.distinct
        named = mapping if isinstance(mapping, str) else _digest(mapping)
        codebook = f"groups of {size}, {distinct} phases, {link.groups.apart} apart, {named}"
    elif link.waveform == "afdm":
        codebook = _digest(link.codebook)
    else:
        codebook = link.waveform + f", {link.delay_bins} delay bins" * (link.waveform == "otfs")
    loaded = link.modulation == "loaded"
    return {
        "subcarriers": link.subcarriers,
        "modulation": f"{link.bits_per_frame} bits" if loaded else link.modulation,
        "codewords": f"2^{link.index_bits}" if link.groups else len(link.codebook),
        "codebook": codebook,
        "c1": link.c1,
        "c2": _digest(link.phases.round(12).tolist()) if link.c2 is None else link.c2,
    }


def profile_words(name: str, value: float) -> str:
    template, unit = PROFILE_WORDS[name]
    return template.format(f"{value / unit:.12g}")


def of_channel(channel: AnyChannel) -> Row:
    if isinstance(channel, afdm.Fading):
        return asdict(channel)
    if isinstance(channel, afdm.Profile):
        given = [name for name in PROFILE_WORDS if getattr(channel, name) is not None]
        words = channel.name.upper() + "".join(profile_words(n, getattr(channel, n)) for n in given)
    elif isinstance(channel, afdm.Channel):
        words = f"channel {_digest(repr(channel))}"
    elif callable(channel):
        words = of_function(channel)
    else:
        raise ValueError(f"a channel is a Fading, Profile, Channel or function, got {channel!r}")
    return {"paths": "", "max_delay": "", "max_doppler": "", "doppler": words}


def of_function(function: Callable[..., object]) -> str:
    """Name a function, with a checksum of its source, or else of how it is shown."""
    if isinstance(function, afdm.Batched):
        return of_function(function.function)
    if isinstance(function, UserFunction):
        return str(function)
    if isinstance(function, partial):
        return f"{of_function(function.func)} {_digest(repr((function.args, function.keywords)))}"
    name = getattr(function, "__name__", type(function).__name__)
    try:
        return f"{name} x{zlib.crc32(inspect.getsource(function).encode()):08x}"
    except (OSError, TypeError):
        return f"{name} {_digest(repr(function))}"


def title_of(parameters: Sequence[Mapping[str, str]]) -> str:
    """Name the settings that all curves share."""
    templates = {
        "subcarriers": "N = {}",
        "modulation": "{}",
        "paths": "{} paths",
        "max_delay": "delays to {}",
        "max_doppler": "Doppler to ±{}",
    }
    first = parameters[0]
    if first["paths"] == "":
        templates["doppler"] = "{}"
    shared = [name for name in templates if {row[name] for row in parameters} == {first[name]}]
    return ", ".join(templates[name].format(first[name]) for name in shared if first[name] != "")
