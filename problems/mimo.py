"""Maximum-likelihood MIMO detection: the symbols x that minimise ‖r − H x‖², for any H."""

from __future__ import annotations

import zipfile
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import afdm
import gas
from problems._detection.axes import axes_of
from problems._detection.linear_system import Complex, LinearSystem, complex_array
from problems._detection.metric_polynomial import problem_of
from problems._input.sources import MAX_RANDOM_SIZE, check_one_source

__all__ = ["mimo"]

_MAX_FILE_BYTES = 1 << 28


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
        matrix, received = _draw(_streams(size, modulation), receivers, ebn0_db, seed)
    mixing, samples = complex_array(matrix, "matrix"), complex_array(received, "received")
    if mixing.ndim != 2 or not mixing.size or samples.shape != mixing.shape[:1]:
        raise gas.InputError(
            "matrix must be (receivers, streams) and received (receivers,), with at least one of "
            f"each; got {mixing.shape} and {samples.shape}"
        )
    streams = _streams(mixing.shape[1], modulation)
    system = LinearSystem(mixing, samples, np.ones((1, mixing.shape[1]), complex), axes_of(streams))
    return problem_of(system, partial(_symbols, system))


def _streams(count: int, modulation: str) -> afdm.Link:
    """Return a link with a subcarrier for each stream, which serves as their mapper."""
    try:
        return afdm.Link(count, modulation)
    except ValueError as error:
        raise gas.InputError(str(error).replace("subcarriers", "streams")) from None


def _symbols(system: LinearSystem, assignment: dict[str, int]) -> list[complex]:
    bits, symbols = list(assignment.values()), [0j] * system.mixing.shape[1]
    for symbol, direction, levels, positions in system.axes:
        label = sum(bits[position] << shift for shift, position in enumerate(positions[::-1]))
        symbols[symbol] += direction * float(levels[label])
    return np.round(symbols, 12).tolist()


def _draw(
    streams: afdm.Link, receivers: int | None, ebn0_db: float, seed: int
) -> tuple[Complex, Complex]:
    rows, rng = streams.subcarriers if receivers is None else receivers, np.random.default_rng(seed)
    if not 1 <= rows <= MAX_RANDOM_SIZE:
        raise gas.InputError(
            f"receivers must be from 1 to the limit of {MAX_RANDOM_SIZE}, got {receivers}"
        )

    def normal(variance: float, *shape: int) -> Complex:
        return rng.normal(scale=(variance / 2) ** 0.5, size=(*shape, 2)) @ np.array([1, 1j])

    matrix = normal(1 / rows, rows, streams.subcarriers)
    symbols = streams.demodulate(streams.modulate(rng.integers(2, size=streams.bits_per_frame)))
    return matrix, matrix @ symbols + normal(streams.noise_variance(ebn0_db), rows)


def _read(path: Path) -> tuple[np.ndarray, np.ndarray]:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _MAX_FILE_BYTES:
                raise ValueError(f"it unpacks to more than the limit of {_MAX_FILE_BYTES:,} bytes")
        with np.load(path, allow_pickle=False) as arrays:
            return arrays["matrix"], arrays["received"]
    # A damaged archive fails in zipfile, zlib or NumPy's header parser, each in its own way.
    except Exception as error:
        raise gas.InputError(
            f"{path}: cannot read the arrays matrix and received from it as a .npz file: {error}"
        ) from None
