"""Bit error rates: the library, and the parts of ``python -m benchmarks.ber``.

`collecting` runs the tasks of `curves`, which a log knows by their `columns`. It returns `points`,
which `plots` draws. For the command, `flags` become `setups`, or narrow a log in `redrawing`.
"""
