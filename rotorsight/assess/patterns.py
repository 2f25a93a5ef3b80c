"""The gain of one beam of a radar in any direction, relative to its peak."""

from functools import lru_cache

import numpy as np

from ..physics import antenna
from ..physics.units import Array, Values, from_db
from ..study.radars import Beam, Radar


@lru_cache(maxsize=32)
def _generic_table(
    beamwidth_deg: float, side_db: float, back_db: float, lobes: tuple[tuple[float, float, float], ...], scale: float
) -> antenna.GainTable:
    levels_db = antenna.horizontal_db(antenna.GainTable.ANGLES_DEG, beamwidth_deg * scale, side_db, back_db, lobes)
    return antenna.GainTable(levels_db)


class Pattern:
    def __init__(self, radar: Radar, beam: Beam, frequency_mhz: float | None = None) -> None:
        """At a frequency other than the radar's own, the same aperture gives a narrower or wider beam."""
        self._radar, self._beam = radar, beam
        self._scale = radar.frequency_mhz / (frequency_mhz or radar.frequency_mhz)
        self.peak_deg = radar.peak_elevation_deg(beam)

    def horizontal(self, offset_deg: Values) -> Array:
        radar = self._radar
        lobes = tuple((lobe.offset_deg, max(radar.gain_dbi - lobe.gain_dbi, 0), lobe.width_deg) for lobe in radar.lobes)
        return _generic_table(radar.beamwidth_deg, radar.side_lobe_db, radar.back_lobe_db, lobes, self._scale)(
            offset_deg
        )

    def _vertical(self, elevation_deg: Values, fixed_db: float | None) -> Array:
        if fixed_db is not None:
            return np.full(np.shape(elevation_deg), from_db(-fixed_db))
        return from_db(antenna.cosecant_squared_db(elevation_deg, self.peak_deg, self._radar.vertical_beamwidth_deg))

    def toward_aircraft(self, elevation_deg: Values) -> Array:
        """With the beam on the aircraft."""
        return self._vertical(elevation_deg, None if self._beam.elevation_loss_db is None else 0.0)

    def toward_turbine(self, elevation_deg: Values) -> Array:
        """With the beam on the turbine."""
        return self._vertical(elevation_deg, self._beam.elevation_loss_db)

    def off_axis(self, offset_deg: Values, elevation_deg: Values) -> Array:
        """What is left of `toward_turbine` when the turbine is so far clockwise of the beam."""
        return self.horizontal(offset_deg)
