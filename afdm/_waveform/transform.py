"""The unitary transform from time samples to symbols, before any second chirp."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from _gas_base.errors import InputError
from afdm._arguments import Complex
from afdm._waveform.daft import chirp, fft

# The most subcarriers for work on N × N matrices. Arbitrary: one takes 256 MiB.
MAX_DENSE = 4096


@dataclass(frozen=True)
class Transform:
    """(F ⊗ I_M) Λ: a chirp, then a Fourier transform across blocks of M samples.

    AFDM, OCDM and OFDM have M = 1. OTFS has no chirp and M delay bins, which is the Zak transform.

    Attributes:
        first_chirp: The diagonal of Λ.
        prefix_rate: The c1 of the chirp-periodic prefix; 0 for a cyclic one.
        delay_bins: M.
    """

    first_chirp: Complex
    prefix_rate: float
    delay_bins: int = 1

    @classmethod
    def affine(cls, subcarriers: int, c1: float) -> Transform:
        return cls(chirp(c1, subcarriers), c1)

    @property
    def is_fourier(self) -> bool:
        return self.delay_bins == 1 and bool((self.first_chirp == 1).all())

    def to_symbols(self, samples: Complex) -> Complex:
        return self._across_blocks(samples * self.first_chirp, inverse=False)

    def to_samples(self, symbols: Complex) -> Complex:
        """Invert `to_symbols`. The input may be overwritten."""
        samples = self._across_blocks(symbols, inverse=True)
        samples *= self.first_chirp.conj()
        return samples

    def matrix(self) -> Complex:
        check_dense(len(self.first_chirp))
        return self.to_symbols(np.eye(len(self.first_chirp), dtype=complex)).T

    def _across_blocks(self, values: Complex, inverse: bool) -> Complex:
        if self.delay_bins == 1:
            return fft(values, inverse)
        blocks = values.reshape(-1, values.shape[-1] // self.delay_bins, self.delay_bins)
        by_delay_bin = fft(blocks.swapaxes(1, 2), inverse)
        return by_delay_bin.swapaxes(1, 2).reshape(values.shape)


def check_dense(subcarriers: int) -> None:
    if subcarriers > MAX_DENSE:
        raise InputError(f"dense matrices are built up to a limit of {MAX_DENSE} subcarriers")
