"""The transforms between grid points and time samples, as the link and its detectors share them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from afdm._arguments import Bits, Complex, Ints
from afdm._channel import Channel
from afdm._constellation import Modulation, to_bits, to_labels
from afdm._daft import chirp, fft

MAX_DENSE = 4096


@dataclass(frozen=True)
class Waveform:
    """s = Λ_c1^H F^H (phases[k] ⊙ grid[labels]): a codeword only turns each symbol."""

    modulation: Modulation
    c1: float
    first_chirp: Complex
    phases: Complex

    @property
    def subcarriers(self) -> int:
        return self.phases.shape[1]

    @property
    def index_bits(self) -> int:
        return len(self.phases).bit_length() - 1

    def split(self, bits: np.ndarray) -> tuple[Ints, Ints]:
        """Return each frame's symbol labels and codeword index."""
        symbol_bits = self.subcarriers * self.modulation.bits
        shape = len(bits), self.subcarriers, self.modulation.bits
        return to_labels(bits[:, :symbol_bits].reshape(shape)), to_labels(bits[:, symbol_bits:])

    def join(self, labels: Ints, indices: Ints) -> Bits:
        table = to_bits(np.arange(1 << self.modulation.bits), self.modulation.bits)
        symbol_bits = table.take(labels, axis=0).reshape(len(labels), -1)
        return np.concatenate([symbol_bits, to_bits(indices, self.index_bits)], axis=1)

    def synthesise(self, labels: Ints, indices: Ints) -> Complex:
        signal = fft(self.phases[indices] * self.modulation.grid[labels], inverse=True)
        signal *= self.first_chirp.conj()
        return signal


def dense_channel(channel: Channel, subcarriers: int, c1: float) -> Complex:
    """Return H for a single channel."""
    check_dense(subcarriers)
    if channel.gains.ndim == 2 and len(channel.gains) > 1:
        raise ValueError("a matrix needs a single channel; pick one from the batch with channel[i]")
    taps, delays = channel._taps(1, subcarriers, c1)
    matrix = np.zeros((subcarriers, subcarriers), complex)
    samples = np.arange(subcarriers)
    for tap, delay in zip(taps[0], delays[0], strict=True):
        matrix[samples, samples - delay] += tap
    return matrix


def dense_daft(subcarriers: int, c1: float) -> Complex:
    """Return F Λ_c1, the part of the transform that all codewords share."""
    check_dense(subcarriers)
    return fft(np.diag(chirp(c1, subcarriers))).T


def check_dense(subcarriers: int) -> None:
    if subcarriers > MAX_DENSE:
        raise ValueError(f"dense matrices are built up to a limit of {MAX_DENSE} subcarriers")
