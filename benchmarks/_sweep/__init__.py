"""The runner that Monte Carlo sweeps share: batches, workers, and a file that resumes."""
