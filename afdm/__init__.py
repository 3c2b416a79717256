"""AFDM with chirp-permutation-index modulation: waveform, channel, detectors and simulation."""

from afdm._channel import Channel, Fading
from afdm._codebook import Codebook
from afdm._constellation import constellation
from afdm._counts import ErrorCounts
from afdm._daft import DEFAULT_C2
from afdm._detectors.custom import Batched
from afdm._detectors.interface import Decision
from afdm._distances import distance
from afdm._groups import Groups
from afdm._link import Equalised, Link
from afdm._permutations import rank, unrank
from afdm._profile import Profile
from afdm._simulation import simulate

__all__ = [
    "DEFAULT_C2",
    "Batched",
    "Channel",
    "Codebook",
    "Decision",
    "Equalised",
    "ErrorCounts",
    "Fading",
    "Groups",
    "Link",
    "Profile",
    "constellation",
    "distance",
    "rank",
    "simulate",
    "unrank",
]
