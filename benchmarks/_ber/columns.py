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
from typing import NamedTuple

import afdm
from _gas_base.errors import InputError
from benchmarks._report import Row
from benchmarks._sweep.layout import Layout
from benchmarks._sweep.task import digest_of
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

AnyChannel = afdm.Fading | afdm.Profile | afdm.Channel | Callable[..., afdm.Channel]


class _Quantity(NamedTuple):
    """How a number is written: in multiples of ``unit``, inside ``template``."""

    template: str
    unit: float


PROFILE_QUANTITIES = {
    "speed": _Quantity(" at {} km/h", 1),
    "carrier": _Quantity(", {} GHz", 1e9),
    "spacing": _Quantity(", {} kHz spacing", 1e3),
    "delay_spread": _Quantity(", {} ns spread", 1e-9),
}

# Phases are rounded to this many decimals before their digest is taken, so that the last bits of a
# float do not change it. Arbitrary, but logs depend on it.
_PHASE_DECIMALS = 12


def of_link(link: afdm.Link) -> Row:
    is_loaded = link.modulation == "loaded"
    c2: float | str | None = link.c2
    if c2 is None:
        c2 = digest_of(link.phases.round(_PHASE_DECIMALS).tolist())
    return {
        "subcarriers": link.subcarriers,
        "modulation": f"{link.bits_per_frame} bits" if is_loaded else link.modulation,
        "codewords": f"2^{link.index_bits}" if link.groups else len(link.codebook),
        "codebook": _codebook_words(link),
        "c1": link.c1,
        "c2": c2,
    }


def _codebook_words(link: afdm.Link) -> str:
    """Describe the groups or the codebook, or else the waveform, which has no column."""
    groups = link.groups
    if groups:
        mapping = groups.mapping if isinstance(groups.mapping, str) else digest_of(groups.mapping)
        return f"groups of {groups.size}, {groups.distinct} phases, {groups.apart} apart, {mapping}"
    if link.waveform == "afdm":
        return digest_of(link.codebook)
    if link.waveform == "otfs":
        return f"otfs, {link.delay_bins} delay bins"
    return link.waveform


def of_channel(channel: AnyChannel) -> Row:
    """A `Fading` has columns of its own. Any other channel is described in the Doppler's."""
    if isinstance(channel, afdm.Fading):
        return asdict(channel)
    if isinstance(channel, afdm.Profile):
        words = _profile_words(channel)
    elif isinstance(channel, afdm.Channel):
        words = f"channel {digest_of(repr(channel))}"
    elif callable(channel):
        words = of_function(channel)
    else:
        raise InputError(f"a channel is a Fading, Profile, Channel or function, got {channel!r}")
    return {"paths": "", "max_delay": "", "max_doppler": "", "doppler": words}


def _profile_words(profile: afdm.Profile) -> str:
    words = profile.name.upper()
    for name in PROFILE_QUANTITIES:
        value = getattr(profile, name)
        if value is not None:
            words += quantity_words(name, value)
    return words


def quantity_words(name: str, value: float) -> str:
    """Write one of a profile's quantities, as it stands in the profile's description."""
    quantity = PROFILE_QUANTITIES[name]
    return quantity.template.format(f"{value / quantity.unit:.12g}")


def of_function(function: Callable[..., object]) -> str:
    """Name a function, with a checksum of its source, or else of how it is shown."""
    if isinstance(function, afdm.Batched):
        return of_function(function.function)
    if isinstance(function, UserFunction):
        return str(function)
    if isinstance(function, partial):
        arguments = repr((function.args, function.keywords))
        return f"{of_function(function.func)} {digest_of(arguments)}"
    name = getattr(function, "__name__", type(function).__name__)
    try:
        source = inspect.getsource(function)
    except (OSError, TypeError):
        return f"{name} {digest_of(repr(function))}"
    return f"{name} x{zlib.crc32(source.encode()):08x}"


def title_of(points: Sequence[Mapping[str, str]]) -> str:
    """Name the settings that all points share, given their columns."""
    templates = {
        "subcarriers": "N = {}",
        "modulation": "{}",
        "paths": "{} paths",
        "max_delay": "delays to {}",
        "max_doppler": "Doppler to ±{}",
    }
    first = points[0]
    if first["paths"] == "":  # The channel is no Fading, and is described in this column.
        templates["doppler"] = "{}"
    shared = []
    for column, template in templates.items():
        value = first[column]
        if value != "" and all(point[column] == value for point in points):
            shared.append(template.format(value))
    return ", ".join(shared)
