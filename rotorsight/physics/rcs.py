"""Radar cross-sections of a turbine, in m²."""

import numpy as np

from .units import Array, Values


def scaled_m2(tower_height_m: Values, blade_length_m: Values) -> Array:
    """A generic turbine (80 m² for a 50 m tower, 9 m² for 30 m blades) scaled by size (RADAR eq. 3 to 5)."""
    return np.multiply(tower_height_m, 80 / 50) + np.multiply(blade_length_m, 9 / 30)
