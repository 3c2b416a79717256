"""The links, channel and detectors that the command's flags ask for."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import afdm
from _gas_base.loading import names_a_file
from benchmarks._ber.columns import AnyChannel
from benchmarks._ber.curves import Curve
from benchmarks._sweep.user_function import UserFunction

_FRAMES = 10_000
_FADING = ("paths", "max_delay", "max_doppler", "doppler")
_PROFILE = ("speed", "carrier", "spacing", "delay_spread")


def curves_of(options: Namespace) -> list[Curve]:
    books = {str(path): afdm.Codebook.load(path) for path in options.codebook or ()}
    first = next(iter(books.values()), None)
    size = options.subcarriers or (len(first.permutations[0]) if first else 32)
    modulation = options.modulation or (first and first.modulation) or "bpsk"
    channel = _channel(options, size)
    if not options.group:
        _refuse(options, ("mapping", "distinct", "apart"), "needs --group")
    if "otfs" not in options.waveform:
        _refuse(options, ("delay_bins",), "needs --waveform otfs")
    links: dict[str, afdm.Link] = {}
    if "afdm" in options.waveform:
        reach = getattr(channel, "max_doppler", options.max_doppler or 0)
        links |= _chirped(options, books, size, modulation, reach)
    elif books or options.group or options.codewords not in (None, [1]):
        raise ValueError("a codebook or --group needs --waveform afdm; the others carry no index")
    for name in ("ofdm", "ocdm", "otfs"):
        if name in options.waveform:
            bins = options.delay_bins or _delay_bins(size, channel) if name == "otfs" else None
            links[name.upper()] = afdm.Link(size, modulation, waveform=name, delay_bins=bins)
    rest = _given(options, ("estimation_error", "max_nodes"))
    return [
        Curve(f"{label}, {name}", link, channel, detector, **rest)
        for label, link in links.items()
        for name, detector in _detectors(options, link)
    ]


def _given(options: Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def _refuse(options: Namespace, names: tuple[str, ...], reason: str) -> None:
    if given := _given(options, names):
        raise ValueError(f"--{next(iter(given)).replace('_', '-')} {reason}")


def _channel(options: Namespace, size: int) -> AnyChannel:
    if options.channel is None:
        _refuse(options, _PROFILE, "needs a profile, such as --channel eva")
        fading = afdm.Fading(**_given(options, _FADING))
        if fading.max_delay >= size:
            raise ValueError(f"--max-delay {fading.max_delay} must be below the {size} subcarriers")
        return fading
    if names_a_file(options.channel):
        unused = "paths", "max_delay", "doppler", *_PROFILE
        _refuse(options, unused, "does not apply to a sampler of your own")
        return UserFunction.named(options.channel, "channel")
    _refuse(options, _FADING, "is for the paper's channel; a profile has its own paths")
    return afdm.Profile(options.channel, size, **_given(options, _PROFILE))


def _delay_bins(size: int, channel: AnyChannel) -> int:
    """Return the least divisor of N that is past both √N and the channel's delays."""
    least = max(size**0.5, getattr(channel, "max_delay", 0) + 1)
    return next(bins for bins in range(1, size + 1) if bins >= least and size % bins == 0)


def _chirped(
    options: Namespace, books: dict[str, afdm.Codebook], size: int, modulation: str, reach: float
) -> Iterator[tuple[str, afdm.Link]]:
    first_chirp: dict[str, Any] = {"max_doppler": reach, "guard": options.guard}
    chirps: dict[str, Any] = first_chirp | {"c2": options.c2, "phases": _phases(options.phases)}
    for group in options.group or ():
        shape = _given(options, ("mapping", "distinct", "apart")) if group > 1 else {}
        groups = afdm.Groups(group, **shape)
        link = afdm.Link(size, modulation, groups, **chirps)
        if link.index_bits:
            bits = link.bits_per_frame
            yield f"AFDM-CPIM G = {group}, {bits:,} bits", link
            yield f"AFDM, {bits:,} bits", afdm.Link(size, bits_per_frame=bits, **first_chirp)
        else:
            yield "AFDM", link
    for name, book in books.items():
        label = name if len(books) > len({Path(n).name for n in books}) else Path(name).name
        yield label, afdm.Link(size, modulation, book, **chirps)
    # Beside another waveform, groups bring plain AFDM at that waveform's constellation too.
    plain = not books and (not options.group or set(options.waveform) != {"afdm"})
    for count in options.codewords or [1] * plain:
        label = "AFDM" if count == 1 else f"AFDM-CPIM K = {count}"
        designed = _designed(size, count, modulation, options)
        yield label, afdm.Link(size, modulation, designed, **chirps)


def _phases(words: list[str] | None) -> str | list[float] | None:
    if words is None or words == ["even"]:
        return "even" if words else None
    try:
        return [float(word) for word in words]
    except ValueError:
        raise ValueError(
            f"--phases takes radians or the word even, got {' '.join(words)}"
        ) from None


def _designed(size: int, count: int, modulation: str, options: Namespace) -> afdm.Codebook | None:
    if count == 1:
        return None
    if count & (count - 1):
        raise ValueError(f"--codewords must be a power of two to carry bits, got {count}")
    _refuse(options, ("phases",), "does not go with --codewords, which designs for a c2")
    from problems.codebook import design

    c2 = afdm.DEFAULT_C2 if options.c2 is None else options.c2
    return design(size, count, modulation=modulation, c2=c2, seed=options.seed)


def _detectors(options: Namespace, link: afdm.Link) -> Iterator[tuple[str, str | afdm.Batched]]:
    asked = options.detector or ["mmse" if options.group else "mmse-ml"]
    if link.waveform != "ofdm" and "one-tap" in asked:
        if "ofdm" not in options.waveform:
            raise ValueError("--detector one-tap needs --waveform ofdm")
        asked = [name for name in asked if name != "one-tap"] or ["mmse"]
    if link.modulation == "loaded":  # It has no objective for GAS, and ml decides the same.
        asked = ["ml" if name == "gas" else name for name in asked]
    for name in dict.fromkeys(asked):
        if names_a_file(name):
            code = UserFunction.named(name, "detector")
            yield code.name, afdm.Batched(code)
        else:
            yield name, name


def frames_of(options: Namespace, subcarriers: int) -> int:
    """Return the frames a point. Long frames on a real channel are slow, and hold many bits."""
    most = (1 << 21) // subcarriers if options.channel else _FRAMES
    return options.frames or min(_FRAMES, most)
