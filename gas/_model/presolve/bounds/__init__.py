"""Bounds for the integers that a model leaves unbounded.

`from_objective` adds the objective as a row and chooses among the methods in the other files.
Throughout, a direction is 1 for a variable's upper bound and −1 for its lower bound.
"""
