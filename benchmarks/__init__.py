"""Commands that compare and plot: ``python -m benchmarks.NAME --help``.

The commands are query_counts, ber, paper, resources and speed. Their flags and files are the
public surface; their Python names are not.
"""
