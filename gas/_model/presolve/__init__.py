"""Exact simplification of a model, so that few bits are searched."""
