"""Building detection objectives and simulating the link, and their plain peers."""

from __future__ import annotations

import numpy as np

import afdm
from benchmarks._speed.timing import Run
from problems.detection import draw_frame, formulate

_FADING = afdm.Fading(paths=3, max_delay=3, max_doppler=3)
# The Eb/N0 of all timed frames. Arbitrary.
_EBN0_DB = 10
# The samples in one run of the simulator, whatever the frame's length. Arbitrary.
_SIMULATED_SAMPLES = 1 << 19
# The frames in one run of the dense peer. Arbitrary.
_DENSE_BATCH = 256
# The frames in one run of assignment, and of its peer. Arbitrary.
_ASSIGNED_FRAMES = 1024
# The codewords that the rows' names give.
_CODEWORDS = 16


def _dense_frame() -> tuple[afdm.Link, np.ndarray, afdm.Channel]:
    """An N = 8, 16QAM frame. Fractional Doppler couples every pair of symbols."""
    link, received, channel, _ = draw_frame(8, "16qam", 1)
    return link, received, afdm.Channel(channel.gains, channel.delays, channel.dopplers + 0.3)


def build_objective() -> Run:
    link, received, channel = _dense_frame()

    def run(seed: int) -> float:
        # Reading the degree, which is 4, makes sure that the objective has been expanded.
        return formulate(link, received, channel).objective.degree / 4

    return run


def sympy_expand() -> Run:
    """Expand |y − Hx|² over the real and imaginary parts of the symbols, as polynomials in bits."""
    import sympy
    from sympy.core.cache import clear_cache

    link, received, channel = _dense_frame()
    # 16QAM's amplitudes, ±1 and ±3 on each axis, have a mean energy of 10.
    mixing = link.channel_matrix(channel) @ link.daft_matrix().conj().T / 10**0.5
    real_mixing = np.block([[mixing.real, -mixing.imag], [mixing.imag, mixing.real]])
    real_received = np.concatenate([received.real, received.imag])
    bits = sympy.symbols("b:32")
    # Of a symbol's four bits, the first two are its axes' signs, and the last two their magnitudes.
    sign_bits = [*range(0, 32, 4), *range(1, 32, 4)]

    def run(seed: int) -> float:
        clear_cache()
        amplitudes = [(1 - 2 * bits[i]) * (1 + 2 * bits[i + 2]) for i in sign_bits]
        rows = zip(real_received, real_mixing, strict=True)
        sympy.expand(sum((sample - row @ amplitudes) ** 2 for sample, row in rows))
        return 1

    return run


def random_link(subcarriers: int) -> afdm.Link:
    """Return a BPSK link with a random codebook."""
    identities = np.tile(np.arange(subcarriers), (_CODEWORDS, 1))
    codebook = np.random.default_rng(0).permuted(identities, axis=1)
    return afdm.Link(subcarriers, "bpsk", codebook, max_doppler=3)


def simulate(subcarriers: int) -> Run:
    link = random_link(subcarriers)
    frames = _SIMULATED_SAMPLES // subcarriers

    def run(seed: int) -> float:
        return afdm.simulate(link, _FADING, ebn0_db=_EBN0_DB, frames=frames, seed=seed).frames

    return run


def dense_errors(link: afdm.Link, frames: int, seed: int) -> int:
    """Count BPSK bit errors with batched dense matrices, and one linear solve a frame."""
    rng = np.random.default_rng(seed)
    noise = link.noise_variance(_EBN0_DB)
    bits = rng.integers(2, size=(frames, link.bits_per_frame))
    matrices = _channel_matrices(link, _FADING.draw(frames, seed=rng), frames)
    received = matrices @ link.modulate(bits)[..., None]
    received += rng.normal(0, (noise / 2) ** 0.5, (frames, link.subcarriers, 2)).view(complex)
    return int((_dense_mmse_ml(link, matrices, received, noise) != bits).sum())


def _channel_matrices(link: afdm.Link, channel: afdm.Channel, frames: int) -> np.ndarray:
    """Return each frame's channel in the time domain, with shape (frames, N, N)."""
    size = link.subcarriers
    samples = np.arange(size)
    each_frame = np.arange(frames)[:, None]
    matrices = np.zeros((frames, size, size), complex)
    paths = zip(channel.gains.T, channel.delays.T, channel.dopplers.T, strict=True)
    for gain, delay, doppler in paths:
        # Where the lag is positive, a sample comes from the prefix, which has a phase of its own.
        lag = delay[:, None] - samples
        prefix_cycles = np.where(lag > 0, link.c1 * size * (size - 2 * lag), 0)
        cycles = doppler[:, None] * samples / size + prefix_cycles
        matrices[each_frame, samples, -lag] += gain[:, None] * np.exp(-2j * np.pi * cycles)
    return matrices


def _dense_mmse_ml(
    link: afdm.Link, matrices: np.ndarray, received: np.ndarray, noise: float
) -> np.ndarray:
    """Equalise once, decide the symbols under each codeword, and keep the codeword that fits best.

    ``received`` has shape (frames, N, 1). The result has each frame's bits.
    """
    size = link.subcarriers
    dafts = np.array([link.daft_matrix(k) for k in range(len(link.codebook))])
    # Codewords differ from the first by a phase on each subcarrier, and BPSK lies at 45 degrees.
    turns = (dafts[:, :, 0] / dafts[0, :, 0]).T * np.exp(-0.25j * np.pi)
    adjoints = matrices.conj().transpose(0, 2, 1)
    equalised = adjoints @ np.linalg.solve(matrices @ adjoints + noise * np.eye(size), received)
    signs = np.sign((turns * (dafts[0] @ equalised)).real)  # (frames, N, K)
    residuals = received - matrices @ (dafts[0].conj().T @ (turns.conj() * signs))
    index = (residuals.real**2 + residuals.imag**2).sum(axis=1).argmin(axis=1)
    symbol_bits = signs[np.arange(len(index)), :, index] < 0
    places = np.arange(link.bits_per_frame - size)[::-1]
    index_bits = (index[:, None] >> places) & 1
    return np.hstack([symbol_bits, index_bits])


def dense_numpy() -> Run:
    link = random_link(32)

    def run(seed: int) -> float:
        dense_errors(link, _DENSE_BATCH, seed)
        return _DENSE_BATCH

    return run


def _full_rate_frames() -> tuple[afdm.Link, np.ndarray, afdm.Channel, float]:
    """Frames with all 32! permutations on offer."""
    link = afdm.Link(32, "bpsk", afdm.Groups(32), max_doppler=3)
    rng = np.random.default_rng(0)
    channel = _FADING.draw(_ASSIGNED_FRAMES, seed=rng)
    noise = link.noise_variance(_EBN0_DB)
    signal = link.modulate(rng.integers(2, size=(_ASSIGNED_FRAMES, link.bits_per_frame)))
    return link, link.propagate(signal, channel, noise, seed=rng), channel, noise


def assignment() -> Run:
    link, received, channel, noise = _full_rate_frames()
    return lambda seed: len(link.detect(received, channel, noise, "mmse"))


def scipy_assignment() -> Run:
    """From the same inputs. It does less: it neither ranks nor keeps to the codebook."""
    from scipy.optimize import linear_sum_assignment

    link, received, channel, noise = _full_rate_frames()
    ridge = noise * np.eye(link.subcarriers)
    # Entry (i, j) turns a BPSK symbol on subcarrier i to the real axis, if it has phase j.
    turns = np.exp(1j * (link.phases[:, None] - link.phases - np.pi / 4))

    def run(seed: int) -> float:
        matrices = link.effective_channel(channel)
        symbols = link.demodulate(received)
        decisions = []
        for matrix, frame in zip(matrices, symbols, strict=True):
            adjoint = matrix.conj().T
            equalised = adjoint @ np.linalg.solve(matrix @ adjoint + ridge, frame)
            scores = (equalised[:, None] * turns).real
            rows, order = linear_sum_assignment(np.abs(scores), maximize=True)
            decisions.append((scores[rows, order] < 0, order))
        return len(decisions)

    return run
