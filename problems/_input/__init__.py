"""Checks on the data that a formulation is given, and where that data comes from."""
