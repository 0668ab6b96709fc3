"""Whether the sun is up.

The Astronomical Almanac's low-precision formulas, good to 0.01° from 1950 to 2050. Libraries that
do this take one moment at a time, or bring far more than these few lines; a test compares them.
"""

import numpy as np

from trauma_exp._problem.calls import Times
from trauma_exp._problem.geometry import unit_vectors
from trauma_exp._support.arrays import Bools, Floats

_J2000 = np.datetime64("2000-01-01T12:00")
# Refraction and the sun's radius: its upper edge is then on the horizon.
_SINE_AT_SUNRISE = np.sin(np.radians(-0.833))


def sun_direction(utc: Times) -> Floats:
    """Return a unit vector toward the sun for each moment, on the axes of `unit_vectors`."""
    days = (utc - _J2000) / np.timedelta64(1, "D")
    anomaly = np.radians(357.528 + 0.9856003 * days)
    mean_longitude = 280.460 + 0.9856474 * days
    longitude = np.radians(mean_longitude + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly))
    obliquity = np.radians(23.439 - 4e-7 * days)
    sine = np.sin(longitude)
    x, y, z = np.cos(longitude), np.cos(obliquity) * sine, np.sin(obliquity) * sine
    sidereal = np.radians((280.46061837 + 360.98564736629 * days) % 360)
    cos, sin = np.cos(sidereal), np.sin(sidereal)
    return np.column_stack([x * cos + y * sin, y * cos - x * sin, z])


def is_daylight(direction: Floats, position: Floats) -> Bools:
    """Say for each moment whether the sun is up, at its own position or at one for all."""
    return np.einsum("ij,ij->i", direction, unit_vectors(position)) > _SINE_AT_SUNRISE
