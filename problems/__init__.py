"""Formulations of the field's standard problems, and of AFDM-CPIM design and detection.

Each module holds plugins: functions with typed keyword parameters that return a ``gas.Problem``.
"""
