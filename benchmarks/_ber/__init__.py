"""The parts of ``python -m benchmarks.ber``, which the paper's figures use too."""
