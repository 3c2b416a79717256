"""The links, channel and detectors that the command's flags ask for."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Final

import afdm
from _gas_base import defaults
from _gas_base.errors import InputError
from _gas_base.loading import names_a_file
from _gas_commands.options import flag_of
from benchmarks._ber.collecting import DEFAULT_FRAMES
from benchmarks._ber.columns import AnyChannel
from benchmarks._ber.curves import Curve
from benchmarks._sweep.user_function import UserFunction

OTHER_WAVEFORMS: Final = ("ofdm", "ocdm", "otfs")
WAVEFORMS = ("afdm", *OTHER_WAVEFORMS)
DEFAULT_SUBCARRIERS = 32
"""As in the paper's figure of bit error rates."""

# With --channel, a point has at most this many samples unless --frames is given. Arbitrary.
_MAX_DEFAULT_SAMPLES = 1 << 21
_FADING_FLAGS = ("paths", "max_delay", "max_doppler", "doppler")
_PROFILE_FLAGS = ("speed", "carrier", "spacing", "delay_spread")
_GROUP_FLAGS = ("mapping", "distinct", "apart")

_Labelled = Iterator[tuple[str, afdm.Link]]


@dataclass(frozen=True, kw_only=True)
class _Setup:
    """What all links of a run share, from the flags or else from the first codebook."""

    subcarriers: int
    modulation: str
    channel: AnyChannel
    codebooks: dict[str, afdm.Codebook]
    """Each file's path -> its codebook."""


def curves_of(options: Namespace) -> list[Curve]:
    """Return a curve for each link and each of its detectors."""
    setup = _setup_of(options)
    curves = []
    for label, link in _links(options, setup).items():
        for name, detector in _detectors(options, link):
            curve = Curve(
                f"{label}, {name}",
                link,
                setup.channel,
                detector,
                estimation_error=options.estimation_error,
                max_nodes=options.max_nodes,
            )
            curves.append(curve)
    return curves


def frames_of(options: Namespace, subcarriers: int) -> int:
    """Return the frames a point. Long frames on a real channel are slow, and hold many bits."""
    if options.frames:
        return options.frames
    if options.channel:
        return min(DEFAULT_FRAMES, _MAX_DEFAULT_SAMPLES // subcarriers)
    return DEFAULT_FRAMES


def _given(options: Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    """Return those of these flags that have a value, as keywords."""
    values = {name: getattr(options, name) for name in names}
    return {name: value for name, value in values.items() if value is not None}


def _refuse_if_given(options: Namespace, names: tuple[str, ...], reason: str) -> None:
    for name in names:
        if getattr(options, name) is not None:
            raise InputError(f"{flag_of(name)} {reason}")


def _setup_of(options: Namespace) -> _Setup:
    codebooks = {str(path): afdm.Codebook.load(path) for path in options.codebook or ()}
    subcarriers = DEFAULT_SUBCARRIERS
    modulation = "bpsk"
    if codebooks:
        first = next(iter(codebooks.values()))
        subcarriers = len(first.permutations[0])
        modulation = first.modulation or modulation
    subcarriers = options.subcarriers or subcarriers
    return _Setup(
        subcarriers=subcarriers,
        modulation=options.modulation or modulation,
        channel=_channel(options, subcarriers),
        codebooks=codebooks,
    )


def _channel(options: Namespace, subcarriers: int) -> AnyChannel:
    if options.channel is None:
        _refuse_if_given(options, _PROFILE_FLAGS, "needs a profile, such as --channel eva")
        fading = afdm.Fading(**_given(options, _FADING_FLAGS))
        if fading.max_delay >= subcarriers:
            raise InputError(
                f"--max-delay {fading.max_delay} must be below the {subcarriers} subcarriers"
            )
        return fading
    if names_a_file(options.channel):
        # --max-doppler does apply, since the link is made for it.
        unused = ("paths", "max_delay", "doppler", *_PROFILE_FLAGS)
        _refuse_if_given(options, unused, "does not apply to a sampler of your own")
        return UserFunction.named(options.channel, "channel")
    _refuse_if_given(
        options, _FADING_FLAGS, "is for the paper's channel; a profile has its own paths"
    )
    return afdm.Profile(options.channel, subcarriers, **_given(options, _PROFILE_FLAGS))


def _links(options: Namespace, setup: _Setup) -> dict[str, afdm.Link]:
    """Return each link by its label."""
    if not options.group:
        _refuse_if_given(options, _GROUP_FLAGS, "needs --group")
    if "otfs" not in options.waveform:
        _refuse_if_given(options, ("delay_bins",), "needs --waveform otfs")
    links: dict[str, afdm.Link] = {}
    if "afdm" in options.waveform:
        links.update(_afdm_links(options, setup))
    elif setup.codebooks or options.group or options.codewords not in (None, [1]):
        raise InputError("a codebook or --group needs --waveform afdm; the others carry no index")
    for waveform in OTHER_WAVEFORMS:
        if waveform not in options.waveform:
            continue
        delay_bins = None
        if waveform == "otfs":
            delay_bins = options.delay_bins or _default_delay_bins(setup)
        links[waveform.upper()] = afdm.Link(
            setup.subcarriers, setup.modulation, waveform=waveform, delay_bins=delay_bins
        )
    return links


def _default_delay_bins(setup: _Setup) -> int:
    """Return the least divisor of N that is past both √N and the channel's delays."""
    size = setup.subcarriers
    least = max(size**0.5, getattr(setup.channel, "max_delay", 0) + 1)
    return next(bins for bins in range(1, size + 1) if bins >= least and size % bins == 0)


def _afdm_links(options: Namespace, setup: _Setup) -> _Labelled:
    """Yield the links with groups, then those with loaded codebooks, then the designed ones."""
    max_doppler = getattr(setup.channel, "max_doppler", options.max_doppler or 0)
    phases = _phases(options.phases)

    def link_with(codebook: afdm.Groups | afdm.Codebook | None) -> afdm.Link:
        return afdm.Link(
            setup.subcarriers,
            setup.modulation,
            codebook,
            max_doppler=max_doppler,
            guard=options.guard,
            c2=options.c2,
            phases=phases,
        )

    for size in options.group or ():
        shape = _given(options, _GROUP_FLAGS) if size > 1 else {}
        link = link_with(afdm.Groups(size, **shape))
        if not link.index_bits:
            yield "AFDM", link
            continue
        bits = link.bits_per_frame
        yield f"AFDM-CPIM G = {size}, {bits:,} bits", link
        # `redrawing` knows this companion by its label.
        same_rate = afdm.Link(
            setup.subcarriers, bits_per_frame=bits, max_doppler=max_doppler, guard=options.guard
        )
        yield f"AFDM, {bits:,} bits", same_rate

    names_differ = len({Path(path).name for path in setup.codebooks}) == len(setup.codebooks)
    for path, codebook in setup.codebooks.items():
        label = Path(path).name if names_differ else path
        yield label, link_with(codebook)

    for count in _codeword_counts(options):
        if count == 1:
            yield "AFDM", link_with(None)
        else:
            yield f"AFDM-CPIM K = {count}", link_with(_designed(options, setup, count))


def _codeword_counts(options: Namespace) -> list[int]:
    """Return the sizes of codebook to design, where 1 stands for plain AFDM."""
    if options.codewords:
        return options.codewords
    if options.codebook:
        return []
    # Beside another waveform, groups bring plain AFDM at that waveform's constellation too.
    if options.group and set(options.waveform) == {"afdm"}:
        return []
    return [1]


def _phases(words: list[str] | None) -> str | list[float] | None:
    if words is None:
        return None
    if words == ["even"]:
        return "even"
    try:
        return [float(word) for word in words]
    except ValueError:
        raise InputError(
            f"--phases takes radians or the word even, got {' '.join(words)}"
        ) from None


def _designed(options: Namespace, setup: _Setup, count: int) -> afdm.Codebook:
    if count.bit_count() != 1:
        raise InputError(f"--codewords must be a power of two to carry bits, got {count}")
    _refuse_if_given(options, ("phases",), "does not go with --codewords, which designs for a c2")
    from problems.codebook import design

    c2 = afdm.DEFAULT_C2 if options.c2 is None else options.c2
    return design(setup.subcarriers, count, modulation=setup.modulation, c2=c2, seed=options.seed)


def _detectors(options: Namespace, link: afdm.Link) -> Iterator[tuple[str, str | afdm.Batched]]:
    """Yield each detector for a link, after its name in the curve's label."""
    for name in dict.fromkeys(_detector_names(options, link)):
        if names_a_file(name):
            function = UserFunction.named(name, "detector")
            yield function.name, afdm.Batched(function)
        else:
            yield name, name


def _detector_names(options: Namespace, link: afdm.Link) -> list[str]:
    """Return the detectors that were asked for, with stand-ins where they do not suit the link."""
    default = "mmse" if options.group else defaults.DETECTOR
    names = options.detector or [default]
    if "one-tap" in names and link.waveform != "ofdm":
        if "ofdm" not in options.waveform:
            raise InputError("--detector one-tap needs --waveform ofdm")
        names = [name for name in names if name != "one-tap"]
        if not names:
            names = ["mmse"]
    if link.modulation == "loaded":  # It has no objective for GAS, and ml decides the same.
        names = ["ml" if name == "gas" else name for name in names]
    return names
