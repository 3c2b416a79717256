"""Compiled passes over every candidate, for the exact backend and exhaustive search."""
