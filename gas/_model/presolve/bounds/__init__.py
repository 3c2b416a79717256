"""Bounds for the integers that a model leaves unbounded. Each file is one source of them."""
