"""The flags of ``python -m benchmarks.ber``."""

from __future__ import annotations

import argparse
from pathlib import Path

from _gas_base import defaults
from _gas_commands.console import at_least
from benchmarks._ber.collecting import DEFAULT_FRAMES
from benchmarks._ber.curves import DETECTORS
from benchmarks._ber.setups import DEFAULT_SUBCARRIERS, WAVEFORMS


def add_link_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("link")
    add = group.add_argument
    add(
        "--subcarriers",
        type=at_least(1),
        metavar="N",
        help=f"default: the codebook's, or {DEFAULT_SUBCARRIERS}",
    )
    add("--modulation", metavar="M", help="bpsk ... 1024qam (default: the codebook's, or bpsk)")
    codebooks = group.add_mutually_exclusive_group()
    codebooks.add_argument(
        "--codewords",
        type=at_least(1),
        nargs="+",
        metavar="K",
        help="design a codebook of each size by the symbol metric (default: 1, plain AFDM)",
    )
    codebooks.add_argument(
        "--codebook", type=Path, nargs="+", metavar="FILE.json", help="or load codebooks"
    )
    add(
        "--group",
        type=at_least(1),
        nargs="+",
        metavar="G",
        help="permute within groups of G subcarriers, beside plain AFDM at the same bits a frame",
    )
    add("--mapping", choices=("gray", "lexicographic"), help="default: gray where it applies")
    add("--distinct", type=at_least(2), metavar="D", help="phases in a group (default: G)")
    add(
        "--apart",
        type=at_least(2),
        metavar="A",
        help="subcarriers in which a group's codewords differ",
    )
    second_chirp = group.add_mutually_exclusive_group()
    second_chirp.add_argument(
        "--c2", type=float, help="default: the codebook's, 0.618..., or even phases in a group"
    )
    second_chirp.add_argument(
        "--phases", nargs="+", metavar="RADIANS", help="the second chirp's phases, or: even"
    )
    add("--waveform", nargs="+", default=["afdm"], choices=WAVEFORMS)
    add("--delay-bins", type=at_least(1), metavar="M", help="of otfs (default: enough, from √N up)")
    add("--guard", type=at_least(0), default=0, help="guard width for fractional Doppler")


def add_channel_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the paper's channel").add_argument
    add("--paths", type=at_least(1), metavar="P", help="default: 3")
    add("--max-delay", type=at_least(0), metavar="L", help="default: 3")
    add("--max-doppler", type=at_least(0), metavar="F", help="default: 3")
    add("--doppler", choices=("integer", "jakes"), help="default: integer")
    add = parser.add_argument_group("another channel").add_argument
    add(
        "--channel",
        metavar="NAME",
        help="epa, eva, etu, tdl-a ... tdl-e; or a sampler as file.py:name, with --max-doppler",
    )
    add("--speed", type=float, metavar="KMH", help="default: 0")
    add("--carrier", type=float, metavar="HZ", help="default: 4e9")
    add("--spacing", type=float, metavar="HZ", help="of the subcarriers (default: 15e3)")
    add("--delay-spread", type=float, metavar="SECONDS", help="of tdl (default: 100e-9)")


def add_simulation_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("simulation").add_argument
    add(
        "--ebn0",
        type=float,
        nargs="+",
        default=[0, 5, 10, 15],
        metavar="DB",
        help="default: 0 5 10 15",
    )
    add(
        "--frames",
        type=at_least(1),
        metavar="N",
        help=f"a point (default: {DEFAULT_FRAMES:,}; with --channel, at most 2^21 samples)",
    )
    add("--errors", type=at_least(1), metavar="N", help="stop a point once it has N frame errors")
    add(
        "--detector",
        nargs="+",
        metavar="NAME",
        help=f"{', '.join(DETECTORS)}, or file.py:name for a function of a whole batch; one-tap "
        f"is for ofdm, and leaves other waveforms to mmse (default: {defaults.DETECTOR}, or mmse "
        "with --group)",
    )
    add(
        "--max-nodes",
        type=at_least(1),
        default=defaults.MAX_NODES,
        metavar="N",
        help="ml's budget a frame",
    )
    add("--estimation-error", type=float, default=0.0, metavar="E", help="gain error power, 0 to 1")
