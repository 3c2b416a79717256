"""Repeated searches: what they cost, the log that holds them, and their figures.

`collecting` pairs `cases` with `methods`, and `trials` makes a sweep's task of each pair, scored
against its `optimum`. `pooling` turns the tasks' totals into `counts`, which the rest show.
"""
