"""The parts of ``python -m benchmarks.resources``."""
