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
