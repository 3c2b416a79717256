"""Maximum-likelihood MIMO detection: the symbols x that minimise ‖r − H x‖², for any H."""

from __future__ import annotations

import zipfile
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import afdm
import gas
from _gas_base.sphere.system import Complex, LinearSystem, SignalSet
from _gas_base.validation import checked_integer
from problems._detection.linear_system import check_symbol_bits, complex_array
from problems._detection.metric_polynomial import problem_of
from problems._input.sources import MAX_RANDOM_SIZE, check_one_source

__all__ = ["mimo"]

# The most that a file may unpack to. Arbitrary: 256 MiB.
_MAX_FILE_BYTES = 1 << 28
# Derived: a link maps the streams' bits, and has at most this many subcarriers.
_MAX_STREAMS = 1 << 16
# A solution's symbols are rounded to this many decimals. Arbitrary: it hides rounding noise.
_DECIMALS = 12


def mimo(
    matrix: ArrayLike | None = None,
    received: ArrayLike | None = None,
    *,
    file: Path | None = None,
    size: int | None = None,
    receivers: int | None = None,
    modulation: str = "qpsk",
    ebn0_db: float = 10.0,
    seed: int = 0,
) -> gas.Problem:
    """Detect the symbols sent through a complex matrix. The solution lists them.

    The bits are each stream's in turn, mapped as by ``afdm.constellation``.

    Args:
        matrix: H, (receivers, streams). It may be singular, or have fewer rows than columns.
        received: r, (receivers,).
        file: Or a NumPy .npz file with the arrays matrix and received.
        size: Or this many streams, with random bits, Rayleigh fading and noise.
        receivers: The rows of a random matrix; by default as many as there are streams.
        modulation: bpsk, pi/2-bpsk, qpsk, 16qam, 64qam, 256qam or 1024qam.
        ebn0_db: Eb/N0 in decibels, with a bit's energy summed over the receivers.
        seed: Fixes the random matrix, bits and noise.

    >>> result = gas.solve(mimo([[1, 0.5j]], [0.4 + 1.1j], modulation="bpsk"), seed=1)
    >>> result.bits, np.round(result.solution, 2).tolist()
    ((0, 0), [(0.71+0.71j), (0.71+0.71j)])
    """
    check_one_source(matrix=matrix, file=file, size=size)
    if (matrix is None) != (received is None):
        raise gas.InputError("matrix and received must be given together")
    if receivers is not None and size is None:
        raise gas.InputError("receivers is for a random instance, so it needs size")
    if file is not None:
        matrix, received = _read(Path(file))
    if size is not None:
        matrix, received = _draw(_mapper(size, modulation), receivers, ebn0_db, seed)
    mixing = complex_array(matrix, "matrix")
    samples = complex_array(received, "received")
    if mixing.ndim != 2 or not mixing.size or samples.shape != mixing.shape[:1]:
        raise gas.InputError(
            "matrix must be (receivers, streams) and received (receivers,), with at least one of "
            f"each; got {mixing.shape} and {samples.shape}"
        )
    streams = mixing.shape[1]
    mapper = _mapper(streams, modulation)
    check_symbol_bits(mapper)
    signals = SignalSet(mapper.axes, turns=np.ones((1, streams), complex))
    decoder = partial(_symbols, mapper.axes, streams)
    return problem_of(LinearSystem(mixing, samples, signals), decoder)


def _mapper(streams: int, modulation: str) -> afdm.Link:
    """Return a link with a subcarrier for each stream, which maps their bits to symbols."""
    return afdm.Link(checked_integer(streams, "streams", 1, _MAX_STREAMS), modulation)


def _symbols(
    axes: tuple[afdm.Axis, ...], streams: int, assignment: dict[str, int]
) -> list[complex]:
    bits = list(assignment.values())
    symbols = [0j] * streams
    for axis in axes:
        label = 0
        for position in axis.positions:
            label = 2 * label + bits[position]
        symbols[axis.symbol] += axis.direction * float(axis.amplitudes[label])
    return np.round(symbols, _DECIMALS).tolist()


def _draw(
    mapper: afdm.Link, receivers: int | None, ebn0_db: float, seed: int
) -> tuple[Complex, Complex]:
    """Return a Rayleigh matrix, and what it makes of random symbols, with noise."""
    rng = np.random.default_rng(seed)
    streams = mapper.subcarriers
    rows = streams if receivers is None else receivers
    if not 1 <= rows <= MAX_RANDOM_SIZE:
        raise gas.InputError(
            f"receivers must be from 1 to the limit of {MAX_RANDOM_SIZE}, got {receivers}"
        )

    def normal(variance: float, *shape: int) -> Complex:
        return rng.normal(scale=(variance / 2) ** 0.5, size=(*shape, 2)) @ np.array([1, 1j])

    matrix = normal(1 / rows, rows, streams)
    bits = rng.integers(2, size=mapper.bits_per_frame)
    symbols = mapper.demodulate(mapper.modulate(bits))
    noise = normal(mapper.noise_variance(ebn0_db), rows)
    return matrix, matrix @ symbols + noise


def _read(path: Path) -> tuple[np.ndarray, np.ndarray]:
    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked > _MAX_FILE_BYTES:
            raise ValueError(f"it unpacks to more than the limit of {_MAX_FILE_BYTES:,} bytes")
        with np.load(path, allow_pickle=False) as arrays:
            return arrays["matrix"], arrays["received"]
    # A damaged archive fails in zipfile, zlib or NumPy's header parser, each in its own way.
    except Exception as error:
        raise gas.InputError(
            f"{path}: cannot read the arrays matrix and received from it as a .npz file: {error}"
        ) from None
