"""The link: bits to samples, through a channel, and back."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from afdm._arguments import MAX_SUBCARRIERS, Bits, Complex, Seed, count, numeric, real
from afdm._channel import Channel, complex_normal
from afdm._codebook import Codebook, warn_if_confusable
from afdm._constellation import modulation_named
from afdm._daft import DEFAULT_C2, chirp, default_c1
from afdm._detectors.interface import DETECTORS, Decision, Frames, run, without_nodes
from afdm._permutations import distinct_permutations
from afdm._waveform import Waveform, dense_channel, dense_daft

_MAX_CODEBOOK_ENTRIES = 1 << 22
_MAX_NODES = 10**7


class Link:
    """An AFDM-CPIM link. Methods take one frame, or a batch on a leading axis.

    A frame is N·log2 M symbol bits, then log2 K index bits, most significant first. It is sent as
    s = A_k^H x, with A_k = diag(λ_c2[π_k]) F Λ_c1 and F unitary.

    Args:
        subcarriers: N.
        modulation: "bpsk", "pi/2-bpsk", "qpsk", "16qam", "64qam", "256qam" or "1024qam". By
            default the `Codebook`'s, or else "qpsk".
        codebook: K permutations, or a `Codebook`; K is a power of two. By default the identity
            alone, which is plain AFDM.
        max_doppler: The largest Doppler shift, f_max, for the default c1.
        guard: The guard width ξ against fractional Doppler, for the default c1.
        c1: By default (2(f_max + ξ) + 1)/(2N). With c1 = c2 = 0 the link is OFDM, and with
            c1 = c2 = 1/(2N) OCDM.
        c2: By default the `Codebook`'s, or else (√5 − 1)/2.

    >>> link = Link(subcarriers=4, modulation="bpsk", codebook=[[0, 1, 2, 3], [2, 0, 3, 1]])
    >>> channel = Channel(gains=[0.8, 0.5j], delays=[0, 1], dopplers=[0, 0])
    >>> received = link.propagate(link.modulate([1, 0, 0, 1, 1]), channel)
    >>> link.detect(received, channel, detector="ml")
    array([1, 0, 0, 1, 1], dtype=uint8)
    """

    def __init__(
        self,
        subcarriers: int,
        modulation: str | None = None,
        codebook: Any = None,
        *,
        max_doppler: float = 0,
        guard: int = 0,
        c1: float | None = None,
        c2: float | None = None,
    ) -> None:
        size = count(subcarriers, "subcarriers", 1, MAX_SUBCARRIERS)
        designed_for = codebook.modulation if isinstance(codebook, Codebook) else None
        scheme = modulation_named(modulation or designed_for or "qpsk")
        if (
            designed_for
            and codebook.metric == "symbol"
            and modulation_named(designed_for) != scheme
        ):
            warnings.warn(f"the codebook was designed for {designed_for}", stacklevel=2)
        rows = distinct_permutations([range(size)] if codebook is None else codebook, size)
        count(rows.size, "codewords times subcarriers", 1, _MAX_CODEBOOK_ENTRIES)
        if len(rows) & (len(rows) - 1):
            raise ValueError(f"the codebook has {len(rows)} codewords; bits need a power of two")
        matched = default_c1(size, real(max_doppler, "max_doppler", 0), count(guard, "guard"))
        self._doppler_reach = max_doppler + guard if c1 is None else None
        c1 = matched if c1 is None else real(c1, "c1")
        stored = codebook.c2 if isinstance(codebook, Codebook) else DEFAULT_C2
        self._c2 = stored if c2 is None else real(c2, "c2")
        self._codebook = tuple(map(tuple, rows.tolist()))
        self._second_chirps = chirp(self._c2, size)[rows]
        phases = self._second_chirps.conj() * scheme.turns(size)
        self._waveform = Waveform(scheme, c1, chirp(c1, size), phases)
        warn_if_confusable(rows, scheme.name, self._c2)

    @property
    def subcarriers(self) -> int:
        """N."""
        return self._waveform.subcarriers

    @property
    def modulation(self) -> str:
        """The modulation's name."""
        return self._waveform.modulation.name

    @property
    def codebook(self) -> tuple[tuple[int, ...], ...]:
        """The permutations."""
        return self._codebook

    @property
    def c1(self) -> float:
        """The first chirp rate."""
        return self._waveform.c1

    @property
    def c2(self) -> float:
        """The second chirp rate."""
        return self._c2

    @property
    def bits_per_frame(self) -> int:
        """B, index bits included."""
        return self.subcarriers * self._waveform.modulation.bits + self._waveform.index_bits

    def __repr__(self) -> str:
        return f"<Link: N = {self.subcarriers}, {self.modulation}, K = {len(self.codebook)}>"

    def noise_variance(self, ebn0_db: float) -> float:
        """Return N0 = N/(B·Eb/N0). The prefix's energy is not counted."""
        return self.subcarriers / self.bits_per_frame * 10 ** (-real(ebn0_db, "ebn0_db", -300) / 10)

    def modulate(self, bits: Any) -> Complex:
        """Map bits (..., B) to time samples (..., N), without the prefix."""
        frames = numeric(bits, "bits", int, self.bits_per_frame)
        if (frames >> 1).any():
            raise ValueError("bits must be 0 or 1")
        signal = self._waveform.synthesise(*self._waveform.split(np.atleast_2d(frames)))
        return signal if frames.ndim == 2 else signal[0]

    def propagate(
        self, signal: Any, channel: Channel, noise_variance: float = 0.0, *, seed: Seed = None
    ) -> Complex:
        """Return r = H s + w, with w of variance N0. It warns where full diversity is lost."""
        from afdm._channel_kernel import convolve

        samples = numeric(signal, "the signal", complex, self.subcarriers)
        real(noise_variance, "noise_variance", 0)
        batch = np.atleast_2d(samples)
        taps, delays = _checked(channel)._taps(len(batch), self.subcarriers, self.c1)
        self._warn_of_lost_diversity(channel)
        received = convolve(taps, delays, batch).reshape(samples.shape)
        if noise_variance:
            received += complex_normal(np.random.default_rng(seed), samples.shape, noise_variance)
        return received

    def _warn_of_lost_diversity(self, channel: Channel) -> None:
        if self._doppler_reach is None:
            return
        if (shift := round(np.abs(channel.dopplers).max())) > math.ceil(self._doppler_reach):
            warnings.warn(
                f"full diversity needs a link made with max_doppler={shift} for this channel",
                stacklevel=3,
            )
        needed = (2 * self._doppler_reach + 1) * (channel.delays.max() + 1)
        if needed > self.subcarriers:
            warnings.warn(
                f"full diversity needs (2(max_doppler + guard) + 1)(max_delay + 1) = {needed:g} "
                f"subcarriers, and the link has {self.subcarriers}",
                stacklevel=3,
            )

    def decide(
        self,
        received: Any,
        channel: Channel,
        noise_variance: float = 0.0,
        detector: str | Callable[..., Any] = "mmse-ml",
        *,
        max_nodes: int = _MAX_NODES,
    ) -> Decision:
        """Detect frames, and report the work done.

        Args:
            received: Samples, (..., N).
            channel: The channel as the receiver knows it.
            noise_variance: N0, for the MMSE filter. The decisions of "ml" do not depend on it.
            detector: "mmse-ml"; "ml", by sphere decoding; or a function that is called for each
                frame as ``detector(link, received, channel, noise_variance)`` and returns bits.
            max_nodes: The sphere decoder's budget for each frame.
        """
        samples = numeric(received, "the received samples", complex, self.subcarriers)
        batch = np.atleast_2d(samples)
        variance = real(noise_variance, "noise_variance", 0)
        count(max_nodes, "max_nodes", 1, 2**62)
        _checked(channel)._check_fits(len(batch), self.subcarriers)
        if callable(detector):
            found = [detector(self, frame, channel[i], variance) for i, frame in enumerate(batch)]
            bits = numeric(found, "the detector's bits", np.uint8, self.bits_per_frame)
            decision = without_nodes(bits)
        elif detector in DETECTORS:
            decision = run(detector, Frames(self._waveform, batch, channel, variance, max_nodes))
        else:
            raise ValueError(
                f"unknown detector {detector!r}; choose from {', '.join(DETECTORS)}, or pass a "
                "function, such as problems.detection.detector() for GAS"
            )
        return decision if samples.ndim == 2 else Decision(*(part[0] for part in decision))

    def detect(
        self,
        received: Any,
        channel: Channel,
        noise_variance: float = 0.0,
        detector: str | Callable[..., Any] = "mmse-ml",
        *,
        max_nodes: int = _MAX_NODES,
    ) -> Bits:
        """Return the bits (..., B) of `decide`, with a warning if the node budget ran out."""
        decision = self.decide(received, channel, noise_variance, detector, max_nodes=max_nodes)
        if cut_short := int(np.sum(decision.exhausted)):
            warnings.warn(
                f"the budget of {max_nodes:,} nodes ran out on {cut_short} frame(s), whose bits "
                "may not be the ML ones; raise max_nodes",
                stacklevel=2,
            )
        return decision.bits

    def daft_matrix(self, codeword: int = 0) -> Complex:
        """Return A_k, (N, N)."""
        index = count(codeword, "codeword", 0, len(self.codebook) - 1)
        return self._second_chirps[index, :, None] * dense_daft(self.subcarriers, self.c1)

    def channel_matrix(self, channel: Channel) -> Complex:
        """Return H, (N, N). The effective channel of codeword k is A_k H A_k^H."""
        return dense_channel(_checked(channel), self.subcarriers, self.c1)


def _checked(channel: Any) -> Channel:
    if not isinstance(channel, Channel):
        raise ValueError(f"channel must be an afdm.Channel, got a {type(channel).__name__}")
    return channel
