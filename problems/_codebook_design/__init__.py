"""Max-min dispersion, and the codebook formulations that stand on it."""
