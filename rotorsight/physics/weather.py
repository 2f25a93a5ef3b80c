"""What a weather radar makes of a point target."""

import numpy as np

from .units import Array, Values, to_db

_WATER = 0.93  # |K|²


def reflectivity_dbz(
    rcs_m2: Values, range_m: Values, wavelength_m: float, beamwidth_deg: float, depth_m: float
) -> Array:
    """That of rain which would fill a cell of a Gaussian beam and give the same echo."""
    volume_m3 = np.pi * np.square(range_m * np.radians(beamwidth_deg)) * depth_m / (8 * np.log(2))
    return to_db(1e18 * rcs_m2 * wavelength_m**4 / (_WATER * np.pi**5 * volume_m3))
