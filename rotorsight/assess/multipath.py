"""Power scattered by turbines onto the path between a secondary radar and an aircraft."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..physics.units import Array
from ..study.model import Settings
from .columns import Columns
from .patterns import Pattern
from .reflectivity import Bistatic, Bodies
from .tracks import Points, batches

SHORT_PATH_M = 75.0  # a reflection less delayed than this merges with the direct signal (GUID D-4)
UPLINK, DOWNLINK, MERGED = range(3)


@dataclass(frozen=True, eq=False)
class Scatterers(Columns):
    """Turbines as the radar lights them."""

    hubs: Points
    bodies: Bodies
    lit_deg: Array  # the elevation at which the antenna's gain is taken
    rcs_m2: Array  # NaN under the physical model
    # The antenna's gain with the beam on the turbine, times the terrain loss; a column each for uplink and downlink.
    tower_gain: Array
    blade_gain: Array


class Multipath:
    """Scattered over direct power (GUID eq. 26) at a set of aircraft, with the beam on each in turn.

    The first axis of every result is `UPLINK`, `DOWNLINK`, and `MERGED`: the downlink's short paths alone.
    """

    def __init__(
        self, aircraft: Points, patterns: tuple[Pattern, Pattern], wavelengths_m: tuple[float, ...], settings: Settings
    ) -> None:
        self.aircraft, self._patterns, self._wavelengths_m, self._settings = aircraft, patterns, wavelengths_m, settings
        self.direct_gain = patterns[0].toward_aircraft(aircraft.elevation_deg)
        self._per_direct = aircraft.slant_m**2 / (4 * np.pi * self.direct_gain)

    def _apart_m(self, turbines: Scatterers) -> Array:
        """No aircraft is computed nearer to the hub than the blade tips."""
        return np.maximum(np.sqrt(turbines.hubs.squared_distances_m2(self.aircraft)), turbines.bodies.blade_m[:, None])

    def _parts(self, turbines: Scatterers, apart_m: Array) -> Iterator[tuple[Array, Array | float, Array]]:
        """For each link: the ratio for each m² of cross-section, and the tower's and the blades' lit cross-sections.

        A turbine with a single RCS counts as blades, whose terrain loss is the smaller.
        """
        hubs, physical = turbines.hubs, np.isnan(turbines.rcs_m2)[:, None]
        offset_deg = hubs.azimuth_deg[:, None] - self.aircraft.azimuth_deg
        spreading = self._per_direct / np.square(apart_m * hubs.slant_m[:, None])
        angles = Bistatic(turbines.bodies, hubs, self.aircraft, apart_m, self._settings) if physical.any() else None
        for link, (pattern, wavelength_m) in enumerate(zip(self._patterns, self._wavelengths_m, strict=True)):
            tower_m2: Array | float = 0.0
            blades_m2 = turbines.rcs_m2[:, None]
            if angles:
                tower_m2 = angles.tower_m2(wavelength_m) * (turbines.tower_gain[:, link, None] * physical)
                blades_m2 = np.where(physical, angles.blades_m2(wavelength_m), blades_m2)
            per_m2 = spreading * pattern.off_axis(offset_deg, turbines.lit_deg[:, None])
            yield per_m2, tower_m2, blades_m2 * turbines.blade_gain[:, link, None]

    def each(self, turbines: Scatterers) -> Array:
        """Shape (3, turbines, aircraft): for few turbines at a time."""
        apart_m = self._apart_m(turbines)
        ratios = np.empty((3, *apart_m.shape))
        for link, (per_m2, tower_m2, blades_m2) in enumerate(self._parts(turbines, apart_m)):
            np.multiply(per_m2, tower_m2 + blades_m2, out=ratios[link])
        merged = apart_m + turbines.hubs.slant_m[:, None] < self.aircraft.slant_m + SHORT_PATH_M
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

    def by_part(self, turbines: Scatterers) -> Array:
        """The sum over turbines, shape (link, tower or blades, aircraft)."""
        total = np.zeros((2, 2, len(self.aircraft)))
        for batch in map(turbines.take, batches(len(turbines), len(self.aircraft))):
            for link, (per_m2, *parts) in enumerate(self._parts(batch, self._apart_m(batch))):
                total[link] += [(per_m2 * part_m2).sum(axis=0) for part_m2 in parts]
        return total
