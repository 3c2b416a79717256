"""TSPLIB's distance functions. Published optima hold only with exactly this rounding.

Every number here is fixed by TSPLIB's definitions, its short value of π included.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_PI = 3.141592
_EARTH_RADIUS_KM = 6378.388


class Metric(NamedTuple):
    """The coordinates that a city has, and the function from all cities' to their matrix."""

    dimensions: int
    distances: Callable[[Array], Array]


def _differences(values: Array) -> Array:
    """Return |values[i] − values[j]| at [i, j]."""
    return np.abs(values[:, None] - values)


def _squared_distances(points: Array) -> Array:
    return np.square(_differences(points)).sum(axis=-1)


def _round_half_up(values: Array) -> Array:
    """NumPy would take halves to the even side."""
    return np.floor(values + 0.5)


def _euclidean(points: Array) -> Array:
    return _round_half_up(np.sqrt(_squared_distances(points)))


def _euclidean_rounded_up(points: Array) -> Array:
    return np.ceil(np.sqrt(_squared_distances(points)))


def _pseudo_euclidean(points: Array) -> Array:
    return np.ceil(np.sqrt(_squared_distances(points) / 10))


def _manhattan(points: Array) -> Array:
    return _round_half_up(_differences(points).sum(axis=-1))


def _maximum(points: Array) -> Array:
    return _round_half_up(_differences(points).max(axis=-1))


def _geographic(points: Array) -> Array:
    """A coordinate is degrees.minutes, and a distance is in kilometres, plus 1, rounded down."""
    degrees = np.trunc(points)
    minutes_in_degrees = 5 * (points - degrees) / 3
    radians = _PI * (degrees + minutes_in_degrees) / 180
    latitude, longitude = radians.T
    cos_longitude_gap = np.cos(_differences(longitude))
    cos_latitude_gap = np.cos(_differences(latitude))
    cos_latitude_sum = np.cos(latitude[:, None] + latitude)
    cos_angle = (
        (1 + cos_longitude_gap) * cos_latitude_gap - (1 - cos_longitude_gap) * cos_latitude_sum
    ) / 2
    return np.floor(_EARTH_RADIUS_KM * np.arccos(np.clip(cos_angle, -1, 1)) + 1)


def _diffractometer(points: Array, speeds: tuple[float, float, float]) -> Array:
    """The time of the slowest of three motors, of which the first turns full circle."""
    angles = _differences(points)
    angles[..., 0] = np.minimum(angles[..., 0], np.abs(angles[..., 0] - 360))
    return _round_half_up(100 * (angles / speeds).max(axis=-1))


METRICS = {
    "EUC_2D": Metric(2, _euclidean),
    "EUC_3D": Metric(3, _euclidean),
    "MAN_2D": Metric(2, _manhattan),
    "MAN_3D": Metric(3, _manhattan),
    "MAX_2D": Metric(2, _maximum),
    "MAX_3D": Metric(3, _maximum),
    "CEIL_2D": Metric(2, _euclidean_rounded_up),
    "ATT": Metric(2, _pseudo_euclidean),
    "GEO": Metric(2, _geographic),
    "XRAY1": Metric(3, partial(_diffractometer, speeds=(1, 1, 1))),
    "XRAY2": Metric(3, partial(_diffractometer, speeds=(1.25, 1.5, 1.15))),
}
"""By EDGE_WEIGHT_TYPE."""
