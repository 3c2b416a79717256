"""The parts of ``python -m benchmarks.query_counts``."""
