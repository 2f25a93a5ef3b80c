"""Primary radar: returns, thresholds and resolution cells."""

import numpy as np

from ....lazy import cached_property
from ....physics import doppler, radar, rcs
from ....physics.cells import CellGrid
from ....physics.units import Array, Values, from_db, from_dbm, to_dbm, wavelength_m
from ....study.kinds.psr import Psr
from ...basis import shared
from ...columns import Data
from ...findings import Check, Headline, any_height_unless
from ...reflectivity import blade_length_m, constant_rcs_m2, tower_m2
from ...result import SensorResult
from ...shading import one_way_shadow_db
from ...tracks import Points, batches
from ..radar.lookout import Disturbance, RadarLookout, Zones
from .rest import AZIMUTHS_DEG, PsrRest
from .rules import CLUTTER, HIDDEN_CLUTTER, IN_SIGHT, SATURATION

_NOTICEABLE_DB = 1.0  # of two-way shadow loss

_ZONES = Zones(detailed_m=15_000.0, far_zone=3)


class PsrResult(SensorResult):
    sensor: Psr
    whole: PsrRest
    baseline: PsrRest

    @cached_property
    def radar(self) -> RadarLookout:
        sensor = self.sensor
        wavelengths_m = sensor.wavelength_m, *map(wavelength_m, sensor.other_frequencies_mhz)
        disturbance = Disturbance(
            effects=self._effects, error_path_m=2 * sensor.cell_range_m, error_limit_db=sensor.error_limit_db
        )
        return RadarLookout(self, wavelengths_m, _ZONES, disturbance)

    @property
    def lookout(self) -> RadarLookout:
        return self.radar

    @property
    def noise_dbm(self) -> float:
        return radar.noise_floor_dbm(self.sensor.bandwidth_mhz * 1e6, self.sensor.noise_figure_db)

    @property
    def threshold_dbm(self) -> float:
        return self.noise_dbm + self.sensor.interference_limit_db

    @property
    def detection_dbm(self) -> float:
        given = self.sensor.detection_threshold_dbm
        return self.threshold_dbm if given is None else given

    @property
    def power_w(self) -> float:
        return self.sensor.peak_power_w * self.sensor.pulse_compression

    def echo_w(self, rcs_m2: Values, range_m: Values, length_m: float | None = None) -> Array:
        """The return of a target at peak gain in free space, at the main wavelength or another."""
        gains = from_db(2 * self.sensor.gain_dbi)
        return radar.scattered_power_w(
            self.power_w, gains, length_m or self.sensor.wavelength_m, rcs_m2, range_m, range_m
        )

    def _rcs_m2(self, length_m: float, yaw: str) -> Array:
        """Of the tower, and of the blades at their flash. A single RCS is an upper bound on either."""
        single_m2 = constant_rcs_m2(self.fleet, self.context.settings, bistatic=False)
        if not self.radar.physical.any():
            return np.array([single_m2, single_m2])
        blade_m = blade_length_m(self.radar, yaw)
        blades_m2 = rcs.rotor_m2(rcs.blade_flash_m2(blade_m, length_m, self.fleet.metal), blade_m, length_m, 90)
        return np.where(self.radar.physical, [tower_m2(self.radar, length_m), blades_m2], single_m2)

    @property
    def peak_rcs_m2(self) -> Array:
        return self._rcs_m2(self.sensor.wavelength_m, self.context.settings.yaw).sum(axis=0) * self.radar.physical_share

    @cached_property
    def watts_per_m2(self) -> Array:
        """Main-beam return; the axes are beam, frequency, tower or blades, and turbine. Each part has its own loss.

        Blades show above a hidden hub, so a single RCS takes the loss to the tip.
        """
        sight, lit = self.radar.sight, self.radar.lit_elevation_deg
        loss_db = np.array(
            [np.where(self.radar.physical, sight.hub_loss_db.T, sight.tip_loss_db.T), sight.tip_loss_db.T]
        )
        free_w = np.array(
            [self.echo_w(self.radar.physical_share, self.distance_m, length_m) for length_m in self.radar.wavelengths_m]
        )
        gain = np.array([pattern.toward_turbine(lit[name]) for name, pattern in self.radar.patterns.items()])
        return gain[:, None, None] ** 2 * (free_w * from_db(-2 * loss_db)).swapaxes(0, 1)

    def parts_w(self, yaw: str) -> Array:
        """With the axes of `watts_per_m2`."""
        return self.watts_per_m2 * [self._rcs_m2(length_m, yaw) for length_m in self.radar.wavelengths_m]

    @cached_property
    def clutter_w(self) -> dict[str, Array]:
        """Main-beam return in each beam, at the blades' flash and the worst frequency."""
        parts_w = self.parts_w(self.context.settings.yaw)
        return dict(
            zip(
                self.radar.patterns,
                (parts_w[:, :, 0] * self.radar.physical + parts_w[:, :, 1]).max(axis=1),
                strict=True,
            )
        )

    @cached_property
    def strongest_w(self) -> Array:
        """In any beam, wherever the antenna points while it is not blanked."""
        strongest_w = np.max(list(self.clutter_w.values()), axis=0)
        blanked = np.flatnonzero(self.radar.blanked(self.range_m, self.azimuth_deg))
        for rows in (blanked[part] for part in batches(blanked.size, AZIMUTHS_DEG.size)):
            strongest_w[rows] = np.max([self.sweep_w(beam, rows).max(axis=1) for beam in self.radar.patterns], axis=0)
        return strongest_w

    @cached_property
    def strongest_dbm(self) -> Array:
        return to_dbm(self.strongest_w)

    def sweep_w(self, beam: str, rows: Array | slice = slice(None)) -> Array:
        """Each turbine's return, a row each, as the antenna turns through `AZIMUTHS_DEG`."""
        offset_deg = self.azimuth_deg[rows, None] - AZIMUTHS_DEG
        gain = self.radar.patterns[beam].off_axis(offset_deg, self.radar.lit_elevation_deg[beam][rows, None])
        if self.sensor.blanking:
            gain = gain * ~self.radar.blanked(self.range_m[rows, None], AZIMUTHS_DEG)
        return self.clutter_w[beam][rows, None] * np.square(gain)

    @cached_property
    def doppler_hz(self) -> Array:
        return doppler.shift_hz(self.fleet.tip_speed_m_s, min(self.radar.wavelengths_m))

    @cached_property
    def clutter_share(self) -> Array:
        """The share of a revolution in which the return is above the detection threshold (THESIS eq. 3.30)."""
        yaw, threshold_w = self.context.settings.yaw, from_dbm(self.detection_dbm)
        above = self.in_reach & (self.strongest_w > threshold_w)
        blade_m, lengths_m = blade_length_m(self.radar, yaw), np.array(self.radar.wavelengths_m)[:, None]
        needed_m2 = (threshold_w - self.parts_w(yaw)[:, :, 0]) / np.maximum(self.watts_per_m2[:, :, 1], 1e-200)
        share = rcs.share_of_turn_above(
            needed_m2, rcs.blade_flash_m2(blade_m, lengths_m, self.fleet.metal), blade_m, lengths_m
        )
        return above * np.where(self.radar.physical, share.max(axis=(0, 1)), 1)

    @shared
    def side_lobe_gain(self) -> float:
        """The highest, relative to the peak."""
        offsets_deg = np.arange(2 * self.sensor.beamwidth_deg, 360 - 2 * self.sensor.beamwidth_deg, 0.1)
        return max(float(pattern.horizontal(offsets_deg).max()) for pattern in self.radar.patterns.values())

    @cached_property
    def twinkling_m(self) -> tuple[float, float] | None:
        """The ranges between which turbines pass the threshold through a side lobe (RADAR 6.3)."""
        side_w = np.max(list(self.clutter_w.values()), axis=0) * self.side_lobe_gain**2
        range_m = self.range_m[self.in_reach & (side_w > from_dbm(self.detection_dbm))]
        return (float(range_m.min()), float(range_m.max())) if range_m.size else None

    @cached_property
    def raised_cells(self) -> Array:
        """Those within the CFAR window of a cell whose turbines together pass the I/N limit."""
        cells, summed_w = self.whole.cell_sums_w
        loud = cells[summed_w > from_dbm(self.threshold_dbm)]
        return self.grid.around(loud, self.sensor.cfar_range_cells, self.sensor.cfar_azimuth_cells)

    def _effects(self, range_m: Array, aircraft: Points, in_volume: bool) -> dict[str, Array]:
        loss_db = 2 * one_way_shadow_db(self.radar, range_m, aircraft.azimuth_deg, aircraft.elevation_deg)
        raised = np.isin(self.grid.cell_of(range_m, aircraft.azimuth_deg), self.raised_cells)
        return {"Shadow": loss_db > _NOTICEABLE_DB, "Raised threshold and false plots": raised}

    @shared
    def grid(self) -> CellGrid:
        return CellGrid(self.sensor.cell_range_m, self.sensor.cell_azimuth_deg, self.reach_m)

    @cached_property
    def cell(self) -> Array:
        return self.grid.cell_of(self.range_m, self.azimuth_deg)

    @cached_property
    def _out_of_sight_m(self) -> Array:
        return any_height_unless(self.in_reach, self.radar.sight.hidden_m)

    def _place_checks(self) -> list[Check]:
        in_sight = Check(IN_SIGHT, self.fleet.tip_m, self.radar.sight.hidden_m, self.in_reach, self._out_of_sight_m)
        return [*self.radar.checks(), in_sight]

    def _power_checks(self) -> list[Check]:
        saturation_dbm = self.sensor.saturation_dbm
        return [
            Check(CLUTTER, self.strongest_dbm, self.threshold_dbm, self.radar.seen, self._out_of_sight_m),
            Check(HIDDEN_CLUTTER, self.strongest_dbm, self.threshold_dbm, self.in_reach & ~self.radar.in_sight),
            *([] if saturation_dbm is None else [Check(SATURATION, self.strongest_dbm, saturation_dbm, self.in_reach)]),
        ]

    def columns(self) -> Data:
        return super().columns() | {
            "clutter_dbm": {name: to_dbm(power) for name, power in self.clutter_w.items()},
            "doppler_hz": self.doppler_hz,
            "p_clutter": self.clutter_share,
        }

    def headline_columns(self) -> list[Headline]:
        return [*super().headline_columns(), ("Clutter", self.strongest_dbm, "dBm")]

    def totals(self) -> Data:
        return super().totals() | {"noise_floor_dbm": self.noise_dbm, "threshold_dbm": self.threshold_dbm}

    def rest(self, keep: Array) -> PsrRest:
        return PsrRest(self, keep)
