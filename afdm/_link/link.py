"""The link: a transmitter, and the receiver that knows it."""

from __future__ import annotations

import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from _gas_base import defaults
from _gas_base.errors import InputError
from _gas_base.sphere.system import Axis
from _gas_base.validation import checked_float, checked_integer
from afdm._arguments import Bits, Complex, Floats, numeric
from afdm._channels.channel import Channel, check_fits
from afdm._detectors import custom, registry
from afdm._detectors.custom import Detector
from afdm._detectors.interface import Decision, Frames
from afdm._link import likelihoods
from afdm._link.transmitter import Transmitter

# The least error variance of a symbol. Arbitrary: anything below it is rounding.
_LEAST_VARIANCE = 1e-14
# Frames count as noisy if the decided ones leave more than this share of the received energy
# unexplained. Arbitrary: far above rounding, and far below any real noise.
_NOISY_SHARE = 1e-9
# The largest budget of nodes. Derived: the counts are 64-bit integers.
_LARGEST_BUDGET = 2**62


class _Omitted(float):
    """A noise variance of zero that the caller did not ask for."""


_NO_NOISE = _Omitted()


class Equalised(NamedTuple):
    """Unbiased ``symbols``, and the ``variances`` of the noise and interference left on each."""

    symbols: Complex
    variances: Floats


class Link(Transmitter):
    """An AFDM-CPIM link, or a baseline. Methods take one frame, or a batch on a leading axis.

    A frame is N·log2 M symbol bits, then log2 K index bits, most significant first. It is sent as
    s = A_k^H x, with A_k = diag(λ_c2[π_k]) F Λ_c1 and F unitary.

    Args:
        subcarriers: N.
        modulation: "bpsk", "pi/2-bpsk", "qpsk", "16qam", "64qam", "256qam" or "1024qam". By
            default the `Codebook`'s, or else "qpsk".
        codebook: K permutations, or a `Codebook`; K is a power of two. Or `Groups`, for the full
            rate. By default the identity alone, which is plain AFDM.
        max_doppler: The largest Doppler shift, f_max, for the default c1. It is rounded up.
        guard: The guard width ξ against fractional Doppler, for the default c1.
        c1: By default (2(⌈f_max⌉ + ξ) + 1)/(2N).
        c2: By default the `Codebook`'s, or else (√5 − 1)/2.
        phases: The second chirp as exp(−j·phases), in place of c2: N angles in radians, or fewer
            to repeat. "even", the default with `Groups`, spreads a group's phases evenly over the
            least turn that maps the constellation onto itself.
        waveform: "afdm", or a baseline without index bits: "ofdm", "ocdm" or "otfs".
        delay_bins: For OTFS, a divisor of N; by default the least from √N up.
        bits_per_frame: In place of a modulation and codebook, shares this many bits among the
            subcarriers, on rectangular grids of one step: the plain link at a CPIM link's rate.

    >>> link = Link(subcarriers=4, modulation="bpsk", codebook=[[0, 1, 2, 3], [2, 0, 3, 1]])
    >>> channel = Channel(gains=[0.8, 0.5j], delays=[0, 1], dopplers=[0, 0])
    >>> received = link.propagate(link.modulate([1, 0, 0, 1, 1]), channel)
    >>> link.detect(received, channel, detector="ml")
    array([1, 0, 0, 1, 1], dtype=uint8)
    """

    @property
    def axes(self) -> tuple[Axis, ...]:
        """How the symbol bits choose the symbols x: one or two real axes for each subcarrier.

        A subcarrier's symbol is the sum, over its axes, of ``direction * amplitudes[label]``, where
        the label is the frame's bits at ``positions``.

        >>> [(axis.symbol, axis.direction, axis.positions) for axis in Link(1, "16qam").axes]
        [(0, (1+0j), (0, 2)), (0, 1j, (1, 3))]
        """
        return self._waveform.alphabet.axes

    def decide(
        self,
        received: ArrayLike,
        channel: Channel,
        noise_variance: float = _NO_NOISE,
        detector: str | Detector[Link] = defaults.DETECTOR,
        *,
        max_nodes: int = defaults.MAX_NODES,
    ) -> Decision:
        """Detect frames, and report the work done.

        Args:
            received: Samples, (..., N).
            channel: The channel as the receiver knows it.
            noise_variance: N0, for the MMSE filter. At 0 that is zero-forcing, which makes far
                more errors, so leaving it out for a noisy frame brings a warning. The decisions
                of "ml" and "one-tap" do not depend on it.
            detector: "mmse-ml", the paper's; "mmse", the same with unbiased symbols; "one-tap",
                for OFDM; or "ml", by sphere decoding. With `Groups`, the first two are both MMSE
                and assignment. A function is called for each frame as
                ``detector(link, received, channel, noise_variance)`` and returns bits; a
                `Batched` one is called once. If a detector has a method ``decide``, that is called
                in its place, and returns the frame's `Decision`.
            max_nodes: The sphere decoder's budget for each frame.
        """
        frames = self._frames(received, channel, noise_variance, max_nodes)
        if callable(detector):
            decision = custom.detect(detector, self, frames)
        else:
            decision = registry.detect(detector, frames)
            if noise_variance is _NO_NOISE and registry.DETECTORS[detector].uses_mmse_filter:
                self._warn_if_noisy(frames, decision.bits)
        if np.ndim(received) == 2:
            return decision
        return Decision(decision.bits[0], decision.nodes[0], decision.exhausted[0])

    def detect(
        self,
        received: ArrayLike,
        channel: Channel,
        noise_variance: float = _NO_NOISE,
        detector: str | Detector[Link] = defaults.DETECTOR,
        *,
        max_nodes: int = defaults.MAX_NODES,
    ) -> Bits:
        """Return the bits (..., B) of `decide`, with a warning if the node budget ran out."""
        decision = self.decide(received, channel, noise_variance, detector, max_nodes=max_nodes)
        exhausted = int(np.sum(decision.exhausted))
        if exhausted:
            ran_out = f"ran out on {exhausted} frame(s), whose bits may not be the ML ones"
            if callable(detector):
                message = f"the detector's budget {ran_out}"
            else:
                message = f"the budget of {max_nodes:,} nodes {ran_out}; raise max_nodes"
            warnings.warn(message, stacklevel=2)
        return decision.bits

    def demodulate(self, received: ArrayLike, codeword: int = 0) -> Complex:
        """Return A_k r, (..., N): the inverse of `modulate_symbols`."""
        samples = numeric(received, "the received samples", complex, self.subcarriers)
        return self._waveform.transform.to_symbols(samples) * self._second_chirp(codeword)

    def equalise(
        self, received: ArrayLike, channel: Channel, noise_variance: float, *, codeword: int = 0
    ) -> Equalised:
        """Return the unbiased MMSE symbols under a codeword, and their error variances.

        With G the effective channel and W = G^H (GG^H + N0·I)⁻¹, symbol n is (W A_k r)_n/μ_n, where
        μ = diag(WG). Its variance is 1/μ_n − 1, if all symbols have unit power.
        """
        from afdm._detectors.equaliser import equalise

        chirp = self._second_chirp(codeword)
        frames = self._frames(received, channel, noise_variance)
        soft, gains = equalise(frames, with_gains=True)
        symbols = soft * chirp / gains
        variances = np.maximum(1 / gains - 1, _LEAST_VARIANCE)
        shape = np.shape(received)
        return Equalised(symbols.reshape(shape), variances.reshape(shape))

    def llrs(
        self,
        received: ArrayLike,
        channel: Channel,
        noise_variance: float,
        *,
        codeword: int | None = None,
    ) -> Floats:
        """Return ln P(0)/P(1) for all bits (..., B), or for the symbol bits given a ``codeword``.

        They are exact if what `equalise` leaves on the symbols is independent and Gaussian.
        """
        symbols, variances = self.equalise(received, channel, noise_variance)
        return self._llrs_of(symbols, variances, codeword)

    def demap(self, symbols: ArrayLike) -> Bits:
        """Return the bits (..., B) of the frame nearest to symbols equalised under codeword 0."""
        from afdm._detectors.demapping import demap

        points = numeric(symbols, "the symbols", complex, self.subcarriers)
        soft = np.atleast_2d(points) * self._second_chirp(0).conj()

        def squared_distances(sliced: Complex) -> Floats:
            return (np.abs(sliced - soft) ** 2).sum(axis=1)

        bits = demap(self._waveform, soft, np.ones(soft.shape), squared_distances)
        return bits if points.ndim == 2 else bits[0]

    def soft_demap(self, symbols: ArrayLike, variances: ArrayLike) -> Floats:
        """Return the ratios of `llrs` for your own equaliser's symbols and error variances."""
        points = numeric(symbols, "the symbols", complex, self.subcarriers)
        given = numeric(np.atleast_1d(variances), "the variances", float)
        if (given <= 0).any():
            raise InputError(f"the variances must be positive, got {given.min()}")
        try:
            by_symbol = np.broadcast_to(given, points.shape)
        except ValueError:
            raise InputError(
                f"variances of shape {given.shape} do not fit symbols of shape {points.shape}"
            ) from None
        return self._llrs_of(points, np.maximum(by_symbol, _LEAST_VARIANCE), codeword=None)

    def _llrs_of(self, symbols: Complex, variances: Floats, codeword: int | None) -> Floats:
        """Return the ratios for symbols that were equalised under codeword 0."""
        soft = np.atleast_2d(symbols) * self._second_chirp(0).conj()
        variances = np.atleast_2d(variances)
        if codeword is None:
            ratios = likelihoods.of_all_bits(self._waveform, soft, variances)
        else:
            turns = self._second_chirp(codeword).conj() * self._waveform.alphabet.turns
            ratios = likelihoods.given_turns(self._waveform, soft, variances, turns)
        return ratios if symbols.ndim == 2 else ratios[0]

    def _frames(
        self,
        received: ArrayLike,
        channel: Channel,
        noise_variance: float,
        max_nodes: int = defaults.MAX_NODES,
    ) -> Frames:
        """Check a receiver's arguments, and make a batch of them."""
        batch = np.atleast_2d(numeric(received, "the received samples", complex, self.subcarriers))
        noise_variance = checked_float(noise_variance, "noise_variance", 0)
        check_fits(channel, len(batch), self.subcarriers)
        max_nodes = checked_integer(max_nodes, "max_nodes", 1, _LARGEST_BUDGET)
        return Frames(self._waveform, batch, channel, noise_variance, max_nodes)

    def _warn_if_noisy(self, frames: Frames, bits: Bits) -> None:
        unexplained = frames.metrics(self._waveform.symbols(bits)).sum()
        energy = np.vdot(frames.received, frames.received).real
        if unexplained > _NOISY_SHARE * energy:
            warnings.warn(
                "the frame is noisy, and without noise_variance the filter is zero-forcing "
                "rather than MMSE; pass N0, or 0 to mean that",
                stacklevel=3,
            )
