"""TSPLIB's distance functions. Published optima hold only with exactly this rounding."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_PI = 3.141592
_EARTH_RADIUS = 6378.388


def _gaps(points: Array) -> Array:
    return np.abs(points[:, None] - points)


def _squared(points: Array) -> Array:
    return np.square(_gaps(points)).sum(axis=-1)


def _nearest(values: Array) -> Array:
    """Halves go up, where NumPy would take them to the even side."""
    return np.floor(values + 0.5)


def _geographic(points: Array) -> Array:
    """A coordinate is degrees.minutes, and a distance is in kilometres, plus 1, cut to whole."""
    degrees = np.trunc(points)
    latitude, longitude = (_PI * (degrees + 5 * (points - degrees) / 3) / 180).T
    along = np.cos(np.abs(longitude[:, None] - longitude))
    across, summed = (
        np.cos(np.abs(latitude[:, None] - latitude)),
        np.cos(latitude[:, None] + latitude),
    )
    cosine = ((1 + along) * across - (1 - along) * summed) / 2
    return np.floor(_EARTH_RADIUS * np.arccos(np.clip(cosine, -1, 1)) + 1)


def _diffractometer(speeds: tuple[float, float, float], points: Array) -> Array:
    """The time of the slowest of three motors, of which the first turns full circle."""
    gaps = _gaps(points)
    gaps[..., 0] = np.minimum(gaps[..., 0], np.abs(gaps[..., 0] - 360))
    return _nearest(100 * (gaps / speeds).max(axis=-1))


_NORMS: dict[str, Callable[[Array], Array]] = {
    "EUC": lambda points: _nearest(np.sqrt(_squared(points))),
    "MAN": lambda points: _nearest(_gaps(points).sum(axis=-1)),
    "MAX": lambda points: _nearest(_gaps(points).max(axis=-1)),
}
METRICS: dict[str, tuple[int, Callable[[Array], Array]]] = {
    **{f"{name}_{count}D": (count, norm) for name, norm in _NORMS.items() for count in (2, 3)},
    "CEIL_2D": (2, lambda points: np.ceil(np.sqrt(_squared(points)))),
    "ATT": (2, lambda points: np.ceil(np.sqrt(_squared(points) / 10))),
    "GEO": (2, _geographic),
    "XRAY1": (3, partial(_diffractometer, (1, 1, 1))),
    "XRAY2": (3, partial(_diffractometer, (1.25, 1.5, 1.15))),
}
"""EDGE_WEIGHT_TYPE -> the coordinates that a city has, and the function that gives the matrix."""
