"""AFDM with chirp-permutation-index modulation: waveform, channel, detectors and simulation."""

import afdm._former_modules as _former_modules
from _gas_base.sphere.system import Axis
from afdm._channels.channel import Channel, Fading
from afdm._channels.profile import Profile
from afdm._codebooks.codebook import Codebook
from afdm._codebooks.distances import distance
from afdm._codebooks.groups import Groups
from afdm._codebooks.permutations import rank, unrank
from afdm._detectors import registry as _registry
from afdm._detectors.custom import Batched
from afdm._detectors.interface import Decision
from afdm._link.counts import ErrorCounts
from afdm._link.link import Equalised, Link
from afdm._link.simulation import simulate
from afdm._waveform.constellation import constellation
from afdm._waveform.daft import DEFAULT_C2

_former_modules.register()

DETECTORS = tuple(_registry.DETECTORS)
"""The names of the built-in detectors."""

__all__ = [
    "DEFAULT_C2",
    "DETECTORS",
    "Axis",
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
