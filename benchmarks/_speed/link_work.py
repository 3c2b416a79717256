"""Building detection objectives and simulating the link, and their plain peers."""

from __future__ import annotations

import numpy as np

import afdm
from benchmarks._speed.timing import Run
from problems.detection import draw_frame, formulate

_FADING = afdm.Fading(paths=3, max_delay=3, max_doppler=3)
_EBN0_DB = 10
_DENSE_BATCH = 256
_ASSIGNED_FRAMES = 1024


def _dense_frame() -> tuple[afdm.Link, np.ndarray, afdm.Channel]:
    """An N = 8, 16QAM frame. Fractional Doppler couples every pair of symbols."""
    link, received, channel, _ = draw_frame(8, "16qam", 1)
    return link, received, afdm.Channel(channel.gains, channel.delays, channel.dopplers + 0.3)


def build_objective() -> Run:
    frame = _dense_frame()
    return lambda seed: formulate(*frame).objective.degree / 4


def sympy_expand() -> Run:
    import sympy
    from sympy.model.cache import clear_cache

    link, received, channel = _dense_frame()
    mixing = link.channel_matrix(channel) @ link.daft_matrix().conj().T / 10**0.5
    real = np.block([[mixing.real, -mixing.imag], [mixing.imag, mixing.real]])
    target = np.concatenate([received.real, received.imag])
    b = sympy.symbols("b:32")

    def run(seed: int) -> float:
        clear_cache()
        levels = [
            (1 - 2 * b[i]) * (1 + 2 * b[i + 2]) for part in (0, 1) for i in range(part, 32, 4)
        ]
        sympy.expand(sum((y - row @ levels) ** 2 for y, row in zip(target, real, strict=True)))
        return 1

    return run


def _link(subcarriers: int) -> afdm.Link:
    codebook = np.random.default_rng(0).permuted(np.tile(np.arange(subcarriers), (16, 1)), axis=1)
    return afdm.Link(subcarriers, "bpsk", codebook, max_doppler=3)


def simulate(subcarriers: int) -> Run:
    link, frames = _link(subcarriers), (1 << 19) // subcarriers
    return lambda seed: (
        afdm.simulate(link, _FADING, ebn0_db=_EBN0_DB, frames=frames, seed=seed).frames
    )


def dense_errors(link: afdm.Link, frames: int, seed: int) -> int:
    """Count BPSK bit errors with batched dense matrices, and one linear solve a frame."""
    rng, size, noise = np.random.default_rng(seed), link.subcarriers, link.noise_variance(_EBN0_DB)
    dafts = np.array([link.daft_matrix(k) for k in range(len(link.codebook))])
    turns = (dafts[:, :, 0] / dafts[0, :, 0]).T * np.exp(-0.25j * np.pi)
    bits = rng.integers(2, size=(frames, link.bits_per_frame))
    channel, samples = _FADING.draw(frames, seed=rng), np.arange(size)
    matrix = np.zeros((frames, size, size), complex)
    for gain, delay, doppler in zip(
        channel.gains.T, channel.delays.T, channel.dopplers.T, strict=True
    ):
        lag = delay[:, None] - samples
        cycles = doppler[:, None] * samples / size + (lag > 0) * link.c1 * size * (size - 2 * lag)
        matrix[np.arange(frames)[:, None], samples, -lag] += gain[:, None] * np.exp(
            -2j * np.pi * cycles
        )
    received = matrix @ link.modulate(bits)[..., None]
    received += rng.normal(0, (noise / 2) ** 0.5, (frames, size, 2)).view(complex)
    adjoint = matrix.conj().transpose(0, 2, 1)
    equalised = adjoint @ np.linalg.solve(matrix @ adjoint + noise * np.eye(size), received)
    signs = np.sign((turns * (dafts[0] @ equalised)).real)
    errors = received - matrix @ (dafts[0].conj().T @ (turns.conj() * signs))
    index = (errors.real**2 + errors.imag**2).sum(axis=1).argmin(axis=1)
    index_bits = index[:, None] >> np.arange(link.bits_per_frame - size)[::-1] & 1
    return int((np.hstack([signs[np.arange(frames), :, index] < 0, index_bits]) != bits).sum())


def dense_numpy() -> Run:
    link = _link(32)

    def run(seed: int) -> float:
        dense_errors(link, _DENSE_BATCH, seed)
        return _DENSE_BATCH

    return run


def _full_rate_frames() -> tuple[afdm.Link, np.ndarray, afdm.Channel, float]:
    """Frames with all 32! permutations on offer."""
    link, rng = afdm.Link(32, "bpsk", afdm.Groups(32), max_doppler=3), np.random.default_rng(0)
    channel, noise = _FADING.draw(_ASSIGNED_FRAMES, seed=rng), link.noise_variance(_EBN0_DB)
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
    turns = np.exp(1j * (link.phases[:, None] - link.phases - np.pi / 4))

    def run(seed: int) -> float:
        matrices, symbols, found = link.effective_channel(channel), link.demodulate(received), []
        for matrix, frame in zip(matrices, symbols, strict=True):
            adjoint = matrix.conj().T
            equalised = adjoint @ np.linalg.solve(matrix @ adjoint + ridge, frame)
            scores = (equalised[:, None] * turns).real
            rows, order = linear_sum_assignment(np.abs(scores), maximize=True)
            found.append((scores[rows, order] < 0, order))
        return len(found)

    return run
