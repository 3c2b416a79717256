"""The half of a link that sends: bits to samples, and samples through a channel."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from _gas_base.errors import InputError
from _gas_base.validation import checked_float, checked_integer
from afdm._arguments import MAX_SUBCARRIERS, Complex, Floats, Seed, binary, numeric
from afdm._channels.channel import (
    Channel,
    checked_channel,
    complex_normal,
    dense_channels,
    is_batch,
    taps_for,
)
from afdm._codebooks.codebook import Codebook
from afdm._codebooks.groups import Groups
from afdm._link.waveform_arguments import afdm_chirps, baseline_chirps, make_alphabet, make_waveform
from afdm._waveform.daft import default_c1, subcarriers_for_full_diversity
from afdm._waveform.waveform import Codewords

# The lowest Eb/N0, in decibels. Arbitrary: it keeps the noise far below `MAX_MAGNITUDE`.
_MIN_EBN0_DB = -300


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
        alphabet = make_alphabet(size, modulation, codebook, bits_per_frame)
        max_shift = math.ceil(checked_float(max_doppler, "max_doppler", 0))
        doppler_reach = max_shift + checked_integer(guard, "guard")
        # The shift up to which c1 keeps paths apart. It is known only for the default c1.
        self._doppler_reach: int | None = None
        if waveform == "afdm":
            if c1 is None:
                self._doppler_reach = doppler_reach
                c1 = default_c1(size, doppler_reach)
            else:
                c1 = checked_float(c1, "c1")
            self._chirps = afdm_chirps(alphabet, codebook, c1, c2, phases)
        else:
            self._chirps = baseline_chirps(
                waveform, size, delay_bins, codebook=codebook, c1=c1, c2=c2, phases=phases
            )
        if delay_bins is not None and waveform != "otfs":
            raise InputError(f"{waveform} takes no delay_bins; that is for otfs")
        self._waveform = make_waveform(self._chirps, alphabet, codebook)
        self._name = waveform
        self._groups = codebook if isinstance(codebook, Groups) else None
        self._codebook: Sequence[tuple[int, ...]]
        if self._groups is None:
            rows = self._waveform.mapping.listed("a list")
            self._codebook = tuple(map(tuple, rows.tolist()))
        else:
            self._codebook = Codewords(self._waveform)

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
        if self.waveform != "afdm":
            kind = self.waveform.upper()
        elif self.groups is not None:
            kind = f"G = {self.groups.size}"
        else:
            kind = f"K = {1 << self.index_bits}"
        return f"<Link: N = {self.subcarriers}, {self.modulation}, {kind}>"

    def noise_variance(self, ebn0_db: float) -> float:
        """Return N0 = N/(B·Eb/N0). The prefix's energy is not counted."""
        decibels = checked_float(ebn0_db, "ebn0_db", _MIN_EBN0_DB)
        energy_per_bit = self.subcarriers / self.bits_per_frame
        return energy_per_bit * 10 ** (-decibels / 10)

    def modulate(self, bits: ArrayLike) -> Complex:
        """Map bits (..., B) to time samples (..., N), without the prefix."""
        frames = binary(bits, "bits", self.bits_per_frame)
        symbols = self._waveform.symbols(np.atleast_2d(frames))
        signal = self._waveform.transform.to_samples(symbols)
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
        batch = np.atleast_2d(samples)
        prefix_rate = self._waveform.transform.prefix_rate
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
        if is_batch(checked_channel(channel)):
            raise InputError(
                "a matrix needs a single channel; pick one from the batch with channel[i]"
            )
        return dense_channels(channel, self.subcarriers, self._waveform.transform.prefix_rate)[0]

    def effective_channel(self, channel: Channel, codeword: int = 0) -> Complex:
        """Return A_k H A_k^H, (..., N, N), which takes sent symbols to demodulated ones."""
        transform = self._waveform.transform
        chirp = self._second_chirp(codeword)
        matrices = dense_channels(channel, self.subcarriers, transform.prefix_rate)
        for _ in range(2):  # Each pass turns M into (A M)^H, so two give A M A^H.
            matrices = (transform.to_symbols(matrices.swapaxes(1, 2)) * chirp).conj()
        return matrices if channel.gains.ndim == 2 else matrices[0]

    def _second_chirp(self, codeword: int) -> Complex:
        codeword = checked_integer(codeword, "codeword")
        if codeword.bit_length() > self.index_bits:
            raise InputError(f"codeword is beyond the limit of this link's 2^{self.index_bits}")
        return self._waveform.second_chirp[self._waveform.permutation(codeword)]

    def _warn_of_lost_diversity(self, channel: Channel) -> None:
        if self._doppler_reach is None:
            return
        shift = round(np.abs(channel.dopplers).max())
        if shift > self._doppler_reach:
            warnings.warn(
                f"full diversity needs a link made with max_doppler={shift} for this channel",
                stacklevel=3,
            )
        needed = subcarriers_for_full_diversity(int(channel.delays.max()), self._doppler_reach)
        if needed > self.subcarriers:
            warnings.warn(
                f"full diversity needs (2(max_doppler + guard) + 1)(max_delay + 1) = {needed:g} "
                f"subcarriers, and the link has {self.subcarriers}",
                stacklevel=3,
            )
