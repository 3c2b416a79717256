"""Repeated searches: what they cost, the log that holds them, and their figures."""
