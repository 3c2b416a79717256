"""Squared penalties in an objective: finding them, and restating them for the solvers."""
