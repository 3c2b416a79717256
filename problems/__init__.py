"""Formulations: `codebook`, `detection`, `dispersion`, `graphs` and `labs`.

Each module holds plugins: functions with typed keyword parameters that return a ``gas.Problem``.
"""
