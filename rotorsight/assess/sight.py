"""What an antenna sees of each turbine."""

from dataclasses import dataclass

import numpy as np

from ..physics import diffraction, earth, fresnel
from ..physics.geodesy import range_and_azimuth
from ..physics.units import Array
from ..study.sensors import Site
from .columns import Columns
from .context import Context
from .fleet import Fleet

NEAREST_M = 1.0  # a turbine on the antenna is computed at this distance
_SMOOTH_FRACTIONS = np.linspace(0, 1, 65)
_SMOOTH_PATHS_AT_ONCE = 1000
_METHODS = {"delta-bullington": diffraction.delta_bullington_db, "deygout": diffraction.deygout_db}


@dataclass(frozen=True)
class Antenna:
    """An antenna's place, with its ground height settled."""

    lat: float
    lon: float
    ground_m: float
    ground_known: bool
    altitude_m: float

    @classmethod
    def of(cls, site: Site, context: Context) -> "Antenna":
        ground_m = site.ground_m or 0.0
        return cls(site.lat, site.lon, ground_m, site.ground_m is not None, ground_m + site.antenna_height_m)


@dataclass(frozen=True, eq=False)
class Sight(Columns):
    range_m: Array
    azimuth_deg: Array
    ground_m: Array  # the turbine's own, or an assumed one
    hidden_m: Array  # above the base; may exceed the tip
    hub_loss_db: Array  # one way, with a column for each wavelength
    tip_loss_db: Array


def look(antenna: Antenna, fleet: Fleet, wavelengths_m: tuple[float, ...], context: Context) -> Sight:
    """Line of sight and diffraction loss over a smooth earth.

    The sphere is at sea level, or at the lower of the two ground heights where that is below it.
    """
    range_m, azimuth_deg = range_and_azimuth(antenna.lat, antenna.lon, fleet.lat, fleet.lon)
    ground_m = np.nan_to_num(fleet.ground_m)
    level_m = np.minimum(ground_m, min(antenna.ground_m, 0))
    start_m, base_m, length_m = antenna.altitude_m - level_m, ground_m - level_m, np.maximum(range_m, NEAREST_M)
    hidden_m = np.maximum(earth.hidden_altitude_m(start_m, range_m, context.radius_m) - base_m, 0)

    loss_db = np.zeros((len(wavelengths_m), 2, len(fleet)))
    if wavelengths_m:
        ends_m = base_m + np.stack([fleet.hub_m, fleet.tip_m])
        needed_m = earth.bulge_m(length_m / 2, length_m / 2, context.radius_m)
        needed_m += fresnel.zone_radius_m(length_m / 2, length_m / 2, max(wavelengths_m))
        grazing = np.flatnonzero(np.minimum(start_m, ends_m[0]) < needed_m)
        for first in range(0, grazing.size, _SMOOTH_PATHS_AT_ONCE):
            rows = grazing[first : first + _SMOOTH_PATHS_AT_ONCE]
            flat = np.zeros_like(_SMOOTH_FRACTIONS)
            paths = diffraction.Paths(
                _SMOOTH_FRACTIONS, flat, length_m[rows], start_m[rows], ends_m[:, rows], context.radius_m
            )
            loss_db[..., rows] = _METHODS[context.settings.diffraction](paths, np.reshape(wavelengths_m, (-1, 1, 1)))
    return Sight(range_m, azimuth_deg, ground_m, hidden_m, loss_db[:, 0].T, loss_db[:, 1].T)
