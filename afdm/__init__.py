"""AFDM with chirp-permutation-index modulation: waveform, channel, detectors and simulation."""

from afdm._channel import Channel, Fading
from afdm._codebook import Codebook
from afdm._constellation import constellation
from afdm._daft import DEFAULT_C2
from afdm._detectors.interface import Decision
from afdm._distances import distance
from afdm._link import Link
from afdm._permutations import rank, unrank
from afdm._simulation import ErrorCounts, simulate

__all__ = [
    "DEFAULT_C2",
    "Channel",
    "Codebook",
    "Decision",
    "ErrorCounts",
    "Fading",
    "Link",
    "constellation",
    "distance",
    "rank",
    "simulate",
    "unrank",
]
