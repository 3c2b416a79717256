"""The half of a link that sends: bits to samples, and samples through a channel."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from _gas_base.validation import checked_float, checked_integer
from afdm._arguments import MAX_SUBCARRIERS, Complex, Floats, Seed, binary, numeric
from afdm._channels.channel import (
    Channel,
    checked_channel,
    complex_normal,
    dense_channels,
    taps_for,
)
from afdm._codebooks.codebook import Codebook
from afdm._codebooks.groups import Groups
from afdm._link import waveform_arguments as _building
from afdm._waveform.daft import default_c1
from afdm._waveform.waveform import Codewords


class Transmitter:
    """See `Link`, which adds the receiver."""

    def __init__(
        self,
        subcarriers: int,
        modulation: str | None = None,
        codebook: Codebook | Groups | ArrayLike | None = None,
        *,
        max_doppler: float = 0,
        guard: int = 0,
        c1: float | None = None,
        c2: float | None = None,
        phases: Literal["even"] | ArrayLike | None = None,
        waveform: Literal["afdm", "ofdm", "ocdm", "otfs"] = "afdm",
        delay_bins: int | None = None,
        bits_per_frame: int | None = None,
    ) -> None:
        size = checked_integer(subcarriers, "subcarriers", 1, MAX_SUBCARRIERS)
        alphabet = _building.alphabet(size, modulation, codebook, bits_per_frame)
        reach = math.ceil(checked_float(max_doppler, "max_doppler", 0)) + checked_integer(
            guard, "guard"
        )
        self._doppler_reach = reach if c1 is None and waveform == "afdm" else None
        if waveform == "afdm":
            rate = default_c1(size, reach) if c1 is None else checked_float(c1, "c1")
            self._chirps = _building.affine(alphabet, codebook, rate, c2, phases)
        else:
            self._chirps = _building.baseline(
                waveform, size, delay_bins, codebook=codebook, c1=c1, c2=c2, phases=phases
            )
        if delay_bins is not None and waveform != "otfs":
            raise ValueError(f"{waveform} takes no delay_bins; that is for otfs")
        self._waveform = _building.waveform(self._chirps, alphabet, codebook)
        self._name = waveform
        self._groups = codebook if isinstance(codebook, Groups) else None
        self._codebook: Sequence[tuple[int, ...]] = Codewords(self._waveform)
        if self._groups is None:
            self._codebook = tuple(map(tuple, self._waveform.mapping.listed("a list").tolist()))

    @property
    def subcarriers(self) -> int:
        """N."""
        return self._waveform.subcarriers

    @property
    def waveform(self) -> str:
        """The waveform's name."""
        return self._name

    @property
    def modulation(self) -> str:
        """The modulation's name, or "loaded" for a mixture."""
        return self._waveform.alphabet.name

    @property
    def codebook(self) -> Sequence[tuple[int, ...]]:
        """The permutations, by their index bits. With `Groups`, each is made when it is read."""
        return self._codebook

    @property
    def groups(self) -> Groups | None:
        """The `Groups` of a full-rate link."""
        return self._groups

    @property
    def delay_bins(self) -> int:
        """Those of OTFS; 1 for other waveforms."""
        return self._waveform.transform.delay_bins

    @property
    def c1(self) -> float:
        """The first chirp rate."""
        return self._chirps.c1

    @property
    def c2(self) -> float | None:
        """The second chirp rate, unless the second chirp was given by its phases."""
        return self._chirps.c2

    @property
    def phases(self) -> Floats:
        """The second chirp is exp(−j·phases), (N,)."""
        return self._chirps.phases.copy()

    @property
    def bits_per_frame(self) -> int:
        """B, index bits included."""
        return self._waveform.alphabet.bits + self._waveform.index_bits

    @property
    def index_bits(self) -> int:
        """log2 K, the bits at the end of a frame that choose its codeword."""
        return self._waveform.index_bits

    def __repr__(self) -> str:
        kind = f"G = {self.groups.size}" if self.groups else f"K = {1 << self.index_bits}"
        kind = kind if self.waveform == "afdm" else self.waveform.upper()
        return f"<Link: N = {self.subcarriers}, {self.modulation}, {kind}>"

    def noise_variance(self, ebn0_db: float) -> float:
        """Return N0 = N/(B·Eb/N0). The prefix's energy is not counted."""
        return (
            self.subcarriers
            / self.bits_per_frame
            * 10 ** (-checked_float(ebn0_db, "ebn0_db", -300) / 10)
        )

    def modulate(self, bits: ArrayLike) -> Complex:
        """Map bits (..., B) to time samples (..., N), without the prefix."""
        frames = binary(bits, "bits", self.bits_per_frame)
        signal = self._waveform.transform.to_samples(self._waveform.symbols(np.atleast_2d(frames)))
        return signal if frames.ndim == 2 else signal[0]

    def modulate_symbols(self, symbols: ArrayLike, codeword: int = 0) -> Complex:
        """Return the samples A_k^H x of any symbols x, (..., N)."""
        points = numeric(symbols, "the symbols", complex, self.subcarriers)
        return self._waveform.transform.to_samples(points * self._second_chirp(codeword).conj())

    def propagate(
        self, signal: ArrayLike, channel: Channel, noise_variance: float = 0.0, *, seed: Seed = None
    ) -> Complex:
        """Return r = H s + w, with w of variance N0. It warns where full diversity is lost."""
        from afdm._channels.channel_kernel import convolve

        samples = numeric(signal, "the signal", complex, self.subcarriers)
        checked_float(noise_variance, "noise_variance", 0)
        batch, prefix_rate = np.atleast_2d(samples), self._waveform.transform.prefix_rate
        taps, delays = taps_for(channel, len(batch), self.subcarriers, prefix_rate)
        self._warn_of_lost_diversity(channel)
        received = convolve(taps, delays, batch).reshape(samples.shape)
        if noise_variance:
            received += complex_normal(np.random.default_rng(seed), samples.shape, noise_variance)
        return received

    def daft_matrix(self, codeword: int = 0) -> Complex:
        """Return A_k, (N, N)."""
        return self._second_chirp(codeword)[:, None] * self._waveform.transform.matrix()

    def channel_matrix(self, channel: Channel) -> Complex:
        """Return H, (N, N), for a single channel."""
        if checked_channel(channel).gains.ndim == 2 and len(channel.gains) > 1:
            raise ValueError(
                "a matrix needs a single channel; pick one from the batch with channel[i]"
            )
        return dense_channels(channel, self.subcarriers, self._waveform.transform.prefix_rate)[0]

    def effective_channel(self, channel: Channel, codeword: int = 0) -> Complex:
        """Return A_k H A_k^H, (..., N, N), which takes sent symbols to demodulated ones."""
        transform, chirp = self._waveform.transform, self._second_chirp(codeword)
        matrices = dense_channels(channel, self.subcarriers, transform.prefix_rate)
        for _ in range(2):
            matrices = (transform.to_symbols(matrices.swapaxes(1, 2)) * chirp).conj()
        return matrices if channel.gains.ndim == 2 else matrices[0]

    def _second_chirp(self, codeword: int) -> Complex:
        if checked_integer(codeword, "codeword") >> self.index_bits:
            raise ValueError(f"codeword is beyond the limit of this link's 2^{self.index_bits}")
        return self._waveform.second_chirp[self._waveform.permutation(int(codeword))]

    def _warn_of_lost_diversity(self, channel: Channel) -> None:
        if self._doppler_reach is None:
            return
        if (shift := round(np.abs(channel.dopplers).max())) > self._doppler_reach:
            warnings.warn(
                f"full diversity needs a link made with max_doppler={shift} for this channel",
                stacklevel=3,
            )
        needed = (2 * self._doppler_reach + 1) * (int(channel.delays.max()) + 1)
        if needed > self.subcarriers:
            warnings.warn(
                f"full diversity needs (2(max_doppler + guard) + 1)(max_delay + 1) = {needed:g} "
                f"subcarriers, and the link has {self.subcarriers}",
                stacklevel=3,
            )
