"""Eight complex numbers as one value in a kernel: compiled, or plain with NUMBA_DISABLE_JIT=1."""

from numba import config

from afdm._detectors.lanes import plain, vector

_chosen = plain if config.DISABLE_JIT else vector

LANES = plain.LANES
empty_lanes = _chosen.empty_lanes
load = _chosen.load
store = _chosen.store
broadcast = _chosen.broadcast
snap = _chosen.snap
times_conjugate = _chosen.times_conjugate
over_real_part = _chosen.over_real_part
