"""Exact simplification of a model, so that few bits are searched. `pipeline` runs the steps.

A row is one `Relation` of the model, and an image is the polynomial that replaces a variable.
"""
