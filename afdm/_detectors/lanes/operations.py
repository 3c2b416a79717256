"""Eight complex numbers as one value in a kernel: compiled, or plain with NUMBA_DISABLE_JIT=1."""

from numba import config

from afdm._detectors.lanes import plain as plain_lanes
from afdm._detectors.lanes import vector as vector_lanes

_chosen = plain_lanes if config.DISABLE_JIT else vector_lanes

LANES = plain_lanes.LANES
empty_lanes, load, store = _chosen.empty_lanes, _chosen.load, _chosen.store
broadcast, snap = _chosen.broadcast, _chosen.snap
times_conjugate, over_real_part = _chosen.times_conjugate, _chosen.over_real_part
