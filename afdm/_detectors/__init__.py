"""Detectors. Each is a module whose ``detect`` takes `Frames` and returns a `Decision`.

`registry` lists them by name.
"""
