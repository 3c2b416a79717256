"""Kernels that work on eight frames at once, one in each lane of a vector register."""
