"""The defaults of options that more than one function or command takes."""

FAILURE_PROBABILITY = 1e-3
"""Arbitrary. The queries to the stop grow only with its logarithm."""

RESOLUTION = 1e-9
"""Arbitrary. To rule out this much of a biased start takes about 100,000 queries."""

ERROR_BUDGET = 1e-3
"""Arbitrary: the synthesis of rotation gates may add as much risk as the stop rule does."""

FEASIBILITY_TOLERANCE = 1e-9
"""Solvers write 1/3 with 12 or more digits, so this covers the rounding of a long row of them."""

TIME_LIMIT = 60.0
"""In seconds. Arbitrary: about as long as one waits at a terminal."""

MEMORY_LIMIT = 1 << 30
"""In bytes. Arbitrary: any laptop can spare it."""

BACKEND = "exact"
SCHEDULE = "default"
ENCODING = "integer"
CONSTRUCTION = "auto"
ROTATIONS = 1
PART = "all"
OPTIMA = 1

COMPARED_CONSTRUCTION = "arithmetic"
"""A comparison prices a fault-tolerant machine, on which this oracle is the cheapest."""

CLASSICAL_TIME_LIMIT = 20.0
"""The seconds for each classical method of a comparison. Arbitrary."""

TRIALS_FOR_A_FIT = 8
"""The searches that are averaged at each size, since one search's queries are noisy. Arbitrary."""

DETECTOR = "mmse-ml"
"""The paper's own."""

MAX_NODES = 10**7
"""The sphere decoder's budget for a frame of a link. Arbitrary: about half a second."""

# The machine of a physical estimate. These are the numbers of the gate-based qubit model
# "qubit_gate_ns_e4" in Microsoft's resource estimator.
PHYSICAL_ERROR_RATE = 1e-4
GATE_TIME = 50e-9
MEASUREMENT_TIME = 100e-9

LOGICAL_ERROR_BUDGET = 0.01
"""Arbitrary: a search that a fault spoils once in a hundred can simply be run again."""
