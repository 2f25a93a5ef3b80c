"""Power scattered by turbines onto the path between a secondary radar and an aircraft."""

from dataclasses import dataclass

import numpy as np

from ..physics.units import Array
from .columns import Columns
from .patterns import Pattern
from .tracks import Points, batches

SHORT_PATH_M = 75.0  # a reflection less delayed than this merges with the direct signal (GUID D-4)
UPLINK, DOWNLINK, MERGED = range(3)


@dataclass(frozen=True, eq=False)
class Scatterers(Columns):
    """Turbines as the radar lights them. Arrays of two columns are uplink and downlink."""

    xyz_m: Array
    slant_m: Array
    azimuth_deg: Array
    elevation_deg: Array
    lit_deg: Array  # the elevation at which the antenna's gain is taken
    size_m: Array  # no aircraft is computed nearer than this
    rcs_m2: Array
    gain: Array  # the antenna's with the beam on the turbine, times the terrain loss

    @property
    def points(self) -> Points:
        return Points(self.xyz_m, self.slant_m, self.azimuth_deg, self.elevation_deg)


class Multipath:
    """Scattered over direct power (GUID eq. 26) at a set of aircraft, with the beam on each in turn.

    The first axis of every result is `UPLINK`, `DOWNLINK`, and `MERGED`: the downlink's short paths alone.
    """

    def __init__(self, aircraft: Points, patterns: tuple[Pattern, Pattern]) -> None:
        self.aircraft, self._patterns = aircraft, patterns
        self._per_direct = aircraft.slant_m**2 / (4 * np.pi * patterns[0].toward_aircraft(aircraft.elevation_deg))

    def each(self, turbines: Scatterers) -> Array:
        """Shape (3, turbines, aircraft): for few turbines at a time."""
        apart_m2 = turbines.points.squared_distances_m2(self.aircraft)
        offset_deg = turbines.azimuth_deg[:, None] - self.aircraft.azimuth_deg
        spreading = self._per_direct / np.maximum(apart_m2, turbines.size_m[:, None] ** 2)
        strength = turbines.gain * (turbines.rcs_m2 / turbines.slant_m**2)[:, None]
        ratios = np.empty((3, *apart_m2.shape))
        for link, pattern in enumerate(self._patterns):
            np.multiply(spreading, pattern.off_axis(offset_deg, turbines.lit_deg[:, None]), out=ratios[link])
            ratios[link] *= strength[:, link, None]
        merged = np.sqrt(apart_m2) + turbines.slant_m[:, None] < self.aircraft.slant_m + SHORT_PATH_M
        np.multiply(ratios[DOWNLINK], merged, out=ratios[MERGED])
        return ratios

    def summed(self, turbines: Scatterers, counted: Array | None = None) -> tuple[Array, Array]:
        """The sum over turbines, shape (3, aircraft), and each one's worst at the counted aircraft, (3, turbines)."""
        total, worst = np.zeros((3, len(self.aircraft))), np.zeros((3, len(turbines)))
        everywhere = counted is None or counted.all()
        for rows in batches(len(turbines), len(self.aircraft)):
            ratios = self.each(turbines.take(rows))
            total += ratios.sum(axis=1)
            worst[:, rows] = (ratios if everywhere else ratios * counted).max(axis=2, initial=0)
        return total, worst
