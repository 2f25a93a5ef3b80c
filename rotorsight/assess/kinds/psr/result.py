"""Primary radar: returns, thresholds and resolution cells."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....lazy import cached_property
from ....physics import doppler, radar, rcs
from ....physics.cells import CellGrid
from ....physics.units import Array, Values, from_db, from_dbm, to_dbm, wavelength_m
from ....study.kinds.radar import Psr
from ...findings import Check, Finding, Rule, Severity, Unit, any_height_unless, farm_finding
from ...publications import GUID, RADAR_REPORT, THESIS
from ...reflectivity import blade_length_m, constant_rcs_m2, tower_m2
from ...result import Rest, shared
from ...tracks import Points, batches
from ..radar import shading
from ..radar.radar import RadarResult

AZIMUTHS_DEG = np.arange(1441) / 4
_TURBINES_AT_ONCE = 32
_NOTICEABLE_DB = 1.0  # of two-way shadow loss

IN_SIGHT = Rule(
    "line-of-sight", "Zone 3: line of sight", "in sight (simple assessment)",
    "Tip height against hidden height", "height", "max", Severity.TRIGGER, f"{GUID} 4.1 and 4.2.1",
    needs_sight=True,
)  # fmt: skip
CLUTTER = Rule(
    "clutter", "Clutter against the I/N limit", "above the clutter threshold",
    "Main-beam return, strongest beam", "dBm", "max", Severity.LIMIT, f"{RADAR_REPORT} eq. 6 and 13 to 15",
)  # fmt: skip
HIDDEN_CLUTTER = Rule(
    "diffracted-clutter", "Clutter while hidden", "hidden, yet above the clutter threshold",
    "Main-beam return after terrain loss", "dBm", "max", Severity.TRIGGER, f"{GUID} eq. 6",
)  # fmt: skip
SATURATION = Rule(
    "saturation", "Receiver saturation", "strong enough to saturate the receiver",
    "Main-beam return", "dBm", "max", Severity.LIMIT, f"{GUID} 4.4.8", on_card=False,
)  # fmt: skip
CELL_CLUTTER = replace(
    HIDDEN_CLUTTER,
    name="cell-clutter",
    title="Clutter in one resolution cell",
    failing="together put a cell above the clutter threshold",
    quantity="Strongest summed return of a cell",
    source=f"{RADAR_REPORT} 6.1, with the powers added",
)


def _of_operator(name: str, quantity: str, failing: str, unit: Unit, source: str) -> Rule:
    """A rule whose limit is known only where the study gives it."""
    return Rule(name, quantity, failing, quantity, unit, "min" if unit == "%" else "max", Severity.LIMIT, source)


PLOTS, SIDE_LOBE_PLOTS = (
    _of_operator(name, quantity, "together exceed the plot capacity", "", f"{GUID} 4.3.3, 4.4.6")
    for name, quantity in (
        ("plots", "Plots a scan in the main beam"),
        ("plots-side-lobes", "Plots a scan at most, side lobes included"),
    )
)
DETECTION, SHADOW_DETECTION = (
    _of_operator(name, quantity, "together leave less than the required detection", "%", source)
    for name, quantity, source in (
        ("farm-detection", "Reduced probability of detection, all turbines", f"{THESIS} eq. 3.34"),
        (
            "farm-shadow-detection",
            "Probability of detection in the shadow, at full range, combined",
            f"Swerling case 1; {GUID} 4.4.2",
        ),
    )
)


class PsrResult(RadarResult[Psr]):
    DETAILED_M = 15_000.0
    FAR_ZONE = 3
    whole: "PsrRest"
    baseline: "PsrRest"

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

    @cached_property
    def loss_wavelengths_m(self) -> tuple[float, ...]:  # type: ignore[override]
        return self.sensor.wavelength_m, *map(wavelength_m, self.sensor.other_frequencies_mhz)

    @property
    def power_w(self) -> float:
        return self.sensor.peak_power_w * self.sensor.pulse_compression

    @property
    def error_criteria(self) -> tuple[float, float]:
        return 2 * self.sensor.cell_range_m, self.sensor.error_limit_db

    def echo_w(self, rcs_m2: Values, range_m: Values, length_m: float | None = None) -> Array:
        """The return of a target at peak gain in free space, at the main wavelength or another."""
        gains = from_db(2 * self.sensor.gain_dbi)
        return radar.scattered_power_w(
            self.power_w, gains, length_m or self.sensor.wavelength_m, rcs_m2, range_m, range_m
        )

    def _rcs_m2(self, length_m: float, yaw: str) -> Array:
        """Of the tower, and of the blades at their flash. A single RCS is an upper bound on either."""
        single_m2 = constant_rcs_m2(self.fleet, self.context.settings, bistatic=False)
        if not self.physical.any():
            return np.array([single_m2, single_m2])
        blade_m = blade_length_m(self, yaw)
        blades_m2 = rcs.rotor_m2(rcs.blade_flash_m2(blade_m, length_m, self.fleet.metal), blade_m, length_m, 90)
        return np.where(self.physical, [tower_m2(self, length_m), blades_m2], single_m2)

    @property
    def peak_rcs_m2(self) -> Array:
        return self._rcs_m2(self.sensor.wavelength_m, self.context.settings.yaw).sum(axis=0) * self.physical_share

    @cached_property
    def watts_per_m2(self) -> Array:
        """Main-beam return; the axes are beam, frequency, tower or blades, and turbine. Each part has its own loss.

        Blades show above a hidden hub, so a single RCS takes the loss to the tip.
        """
        sight, lit = self.sight, self.lit_elevation_deg
        loss_db = np.array([np.where(self.physical, sight.hub_loss_db.T, sight.tip_loss_db.T), sight.tip_loss_db.T])
        free_w = np.array(
            [self.echo_w(self.physical_share, self.distance_m, length_m) for length_m in self.loss_wavelengths_m]
        )
        gain = np.array([pattern.toward_turbine(lit[name]) for name, pattern in self.patterns.items()])
        return gain[:, None, None] ** 2 * (free_w * from_db(-2 * loss_db)).swapaxes(0, 1)

    def parts_w(self, yaw: str) -> Array:
        """With the axes of `watts_per_m2`."""
        return self.watts_per_m2 * [self._rcs_m2(length_m, yaw) for length_m in self.loss_wavelengths_m]

    @cached_property
    def clutter_w(self) -> dict[str, Array]:
        """Main-beam return in each beam, at the blades' flash and the worst frequency."""
        parts_w = self.parts_w(self.context.settings.yaw)
        return dict(zip(self.patterns, (parts_w[:, :, 0] * self.physical + parts_w[:, :, 1]).max(axis=1), strict=True))

    @cached_property
    def strongest_w(self) -> Array:
        """In any beam, wherever the antenna points while it is not blanked."""
        strongest_w = np.max(list(self.clutter_w.values()), axis=0)
        blanked = np.flatnonzero(self.blanked(self.sight.range_m, self.sight.azimuth_deg))
        for rows in (blanked[part] for part in batches(blanked.size, AZIMUTHS_DEG.size)):
            strongest_w[rows] = np.max([self.sweep_w(beam, rows).max(axis=1) for beam in self.patterns], axis=0)
        return strongest_w

    @cached_property
    def strongest_dbm(self) -> Array:
        return to_dbm(self.strongest_w)

    def sweep_w(self, beam: str, rows: Array | slice = slice(None)) -> Array:
        """Each turbine's return, a row each, as the antenna turns through `AZIMUTHS_DEG`."""
        offset_deg = self.sight.azimuth_deg[rows, None] - AZIMUTHS_DEG
        gain = self.patterns[beam].off_axis(offset_deg, self.lit_elevation_deg[beam][rows, None])
        if self.sensor.blanking:
            gain = gain * ~self.blanked(self.sight.range_m[rows, None], AZIMUTHS_DEG)
        return self.clutter_w[beam][rows, None] * np.square(gain)

    @cached_property
    def doppler_hz(self) -> Array:
        return doppler.shift_hz(self.fleet.tip_speed_m_s, min(self.loss_wavelengths_m))

    @cached_property
    def clutter_share(self) -> Array:
        """The share of a revolution in which the return is above the detection threshold (THESIS eq. 3.30)."""
        yaw, threshold_w = self.context.settings.yaw, from_dbm(self.detection_dbm)
        above = self.in_reach & (self.strongest_w > threshold_w)
        blade_m, lengths_m = blade_length_m(self, yaw), np.array(self.loss_wavelengths_m)[:, None]
        needed_m2 = (threshold_w - self.parts_w(yaw)[:, :, 0]) / np.maximum(self.watts_per_m2[:, :, 1], 1e-200)
        share = rcs.share_of_turn_above(
            needed_m2, rcs.blade_flash_m2(blade_m, lengths_m, self.fleet.metal), blade_m, lengths_m
        )
        return above * np.where(self.physical, share.max(axis=(0, 1)), 1)

    @shared
    def side_lobe_gain(self) -> float:
        """The highest, relative to the peak."""
        offsets_deg = np.arange(2 * self.sensor.beamwidth_deg, 360 - 2 * self.sensor.beamwidth_deg, 0.1)
        return max(float(pattern.horizontal(offsets_deg).max()) for pattern in self.patterns.values())

    @cached_property
    def twinkling_m(self) -> tuple[float, float] | None:
        """The ranges between which turbines pass the threshold through a side lobe (RADAR 6.3)."""
        side_w = np.max(list(self.clutter_w.values()), axis=0) * self.side_lobe_gain**2
        range_m = self.sight.range_m[self.in_reach & (side_w > from_dbm(self.detection_dbm))]
        return (float(range_m.min()), float(range_m.max())) if range_m.size else None

    @cached_property
    def raised_cells(self) -> Array:
        """Those within the CFAR window of a cell whose turbines together pass the I/N limit."""
        cells, summed_w = self.whole.cell_sums_w
        loud = cells[summed_w > from_dbm(self.threshold_dbm)]
        return self.grid.around(loud, self.sensor.cfar_range_cells, self.sensor.cfar_azimuth_cells)

    def _effects(self, range_m: Array, aircraft: Points, in_volume: bool) -> dict[str, Array]:
        loss_db = 2 * shading.one_way_loss_db(self, range_m, aircraft.azimuth_deg, aircraft.elevation_deg)
        raised = np.isin(self.grid.cell_of(range_m, aircraft.azimuth_deg), self.raised_cells)
        return {"Shadow": loss_db > _NOTICEABLE_DB, "Raised threshold and false plots": raised}

    @shared
    def grid(self) -> CellGrid:
        return CellGrid(self.sensor.cell_range_m, self.sensor.cell_azimuth_deg, self.reach_m)

    @cached_property
    def cell(self) -> Array:
        return self.grid.cell_of(self.sight.range_m, self.sight.azimuth_deg)

    @cached_property
    def _out_of_sight_m(self) -> Array:
        return any_height_unless(self.in_reach, self.sight.hidden_m)

    def _place_checks(self) -> list[Check]:
        in_sight = Check(IN_SIGHT, self.fleet.tip_m, self.sight.hidden_m, self.in_reach, self._out_of_sight_m)
        return [*super()._place_checks(), in_sight]

    def _power_checks(self) -> list[Check]:
        saturation_dbm = self.sensor.saturation_dbm
        return [
            Check(CLUTTER, self.strongest_dbm, self.threshold_dbm, self.seen, self._out_of_sight_m),
            Check(HIDDEN_CLUTTER, self.strongest_dbm, self.threshold_dbm, self.in_reach & ~self.in_sight),
            *([] if saturation_dbm is None else [Check(SATURATION, self.strongest_dbm, saturation_dbm, self.in_reach)]),
        ]

    def columns(self) -> dict[str, Any]:
        return super().columns() | {
            "clutter_dbm": {name: to_dbm(power) for name, power in self.clutter_w.items()},
            "doppler_hz": self.doppler_hz,
            "p_clutter": self.clutter_share,
        }

    def headline_columns(self) -> list[tuple[str, Array, Unit]]:
        return [*super().headline_columns(), ("Clutter", self.strongest_dbm, "dBm")]

    def totals(self) -> dict[str, Any]:
        return super().totals() | {"noise_floor_dbm": self.noise_dbm, "threshold_dbm": self.threshold_dbm}

    def rest(self, keep: Array) -> "PsrRest":
        return PsrRest(self, keep)


@dataclass(frozen=True)
class Cells:
    occupied: Array  # by a turbine in sight
    adjacent: Array  # their neighbours in azimuth (RADAR 6.2)
    most_in_one: int


@dataclass(frozen=True)
class Sweep:
    """Power at each of `AZIMUTHS_DEG`. Returns add only within a ring of range cells."""

    worst_w: Array  # the strongest ring at each azimuth
    own_w: Array | None  # the added turbine alone
    own_ring_w: Array | None  # with its neighbours at the same range
    aircraft_w: float | None  # a 1 m² aircraft in the main beam at the range below
    range_m: float | None  # of the added turbine, or else of the strongest


class PsrRest(Rest[PsrResult]):
    def __init__(self, result: PsrResult, keep: Array) -> None:
        super().__init__(result, keep)
        self._rows = np.flatnonzero(keep & result.in_reach)
        self._rings = result.grid.ring_of(result.sight.range_m[self._rows])
        self._worst_w: dict[str, Array] = {}

    @cached_property
    def cells(self) -> Cells:
        occupied, counts = np.unique(self.result.cell[self.keep & self.result.seen], return_counts=True)
        adjacent = np.setdiff1d(self.result.grid.around(occupied, 0, 1), occupied)
        return Cells(occupied, adjacent, int(counts.max(initial=0)))

    def figures(self) -> dict[str, Any]:
        return {
            "cells_occupied": self.cells.occupied.size,
            "cells_adjacent": self.cells.adjacent.size,
            "most_turbines_in_a_cell": self.cells.most_in_one,
        }

    @cached_property
    def cell_sums_w(self) -> tuple[Array, Array]:
        """The cells that hold a turbine, in sight or not, and the sum of the returns in each."""
        cells, inverse = np.unique(self.result.cell[self._rows], return_inverse=True)
        return cells, np.bincount(inverse, self.result.strongest_w[self._rows], cells.size)

    @cached_property
    def _loudest_cell_w(self) -> float:
        return float(self.cell_sums_w[1].max(initial=0))

    def _cell_clutter(self, one: PsrResult | None) -> Finding:
        (cells, summed_w), loudest_w = self.cell_sums_w, self._loudest_cell_w
        if one and one.in_reach[0]:
            first, last = np.searchsorted(cells, [one.cell[0], one.cell[0] + 1])
            loudest_w = max(loudest_w, summed_w[first:last].sum() + one.strongest_w[0])
        return farm_finding(CELL_CLUTTER, float(to_dbm(loudest_w)), self.result.threshold_dbm)

    @cached_property
    def overload(self) -> list[Finding]:
        """False plots a scan, against the spare capacity if that is given."""
        result, capacity = self.result, self.result.sensor.plot_capacity or np.nan
        cells, inverse = np.unique(result.cell[self._rows], return_inverse=True)
        expected = np.minimum(np.bincount(inverse, result.clutter_share[self._rows], cells.size), 1).sum()
        place, at_most = result.grid.cell_of(np.zeros_like(AZIMUTHS_DEG), AZIMUTHS_DEG), 0
        for ring in np.unique(self._rings).tolist():
            ring_w = np.max([self.ring_w(beam, ring) for beam in result.patterns], axis=0)
            at_most += np.unique(place[ring_w > from_dbm(result.detection_dbm)]).size
        return [farm_finding(PLOTS, expected, capacity), farm_finding(SIDE_LOBE_PLOTS, at_most, capacity)]

    @cached_property
    def shadow_loss_db(self) -> float:
        """Two-way, at full range, where the shadows combine to the most."""
        result = self.result
        bearings_deg = result.sight.azimuth_deg[self.keep & result.seen]
        range_m, lowest_deg = np.full_like(bearings_deg, result.reach_m), np.full_like(bearings_deg, -90)
        return 2 * float(shading.one_way_loss_db(result, range_m, bearings_deg, lowest_deg, self.keep).max(initial=0))

    @cached_property
    def detection(self) -> list[Finding]:
        """Near the turbines and in their shadows, against the required probability if that is given."""
        result, sensor = self.result, self.result.sensor
        beam = np.floor(result.sight.azimuth_deg[self._rows] / sensor.beamwidth_deg).astype(int)
        quiet = np.exp(np.bincount(beam, np.log(np.maximum(1 - result.clutter_share[self._rows], 1e-12))))
        tracked = min(float(np.sum(1 - quiet)) * sensor.beamwidth_deg / 360, 1)
        shaded = 100 * float(radar.detection_probability(sensor.detection_percent / 100, -self.shadow_loss_db))
        required = sensor.required_detection_percent or np.nan
        # What the radar misses without any turbine is not the turbines' doing.
        return [
            farm_finding(DETECTION, sensor.detection_percent * (1 - tracked), required, binds=tracked > 0),
            farm_finding(SHADOW_DETECTION, shaded, required, binds=self.shadow_loss_db > 0),
        ]

    @property
    def left_for_drop(self) -> str | None:
        sensor = self.result.sensor
        return "the operator's own limits" if sensor.plot_capacity or sensor.required_detection_percent else None

    def together(self, one: PsrResult | None = None) -> list[Finding]:
        sensor, settled = self.result.sensor, one is None
        return [
            self._cell_clutter(one),
            *(self.overload if settled and sensor.plot_capacity else ()),
            *(self.detection if settled and sensor.required_detection_percent else ()),
        ]

    def ring_w(self, beam: str, ring: int) -> Array:
        rows = self._rows[self._rings == ring]
        total_w = np.zeros(AZIMUTHS_DEG.size)
        for first in range(0, rows.size, _TURBINES_AT_ONCE):
            total_w += self.result.sweep_w(beam, rows[first : first + _TURBINES_AT_ONCE]).sum(axis=0)
        return total_w

    def sweep(self, beam: str, one: PsrResult | None = None) -> Sweep:
        if beam not in self._worst_w:
            worst_w = np.zeros(AZIMUTHS_DEG.size)
            for ring in np.unique(self._rings):
                np.maximum(worst_w, self.ring_w(beam, ring), out=worst_w)
            self._worst_w[beam] = worst_w
        worst_w, own_w, own_ring_w, range_m = self._worst_w[beam], None, None, None
        if one and one.in_reach[0]:
            own_w, range_m = one.sweep_w(beam)[0], float(one.distance_m[0])
            own_ring_w = own_w + self.ring_w(beam, one.grid.ring_of(one.sight.range_m)[0])
            worst_w = np.maximum(worst_w, own_ring_w)
        elif self._rows.size:
            range_m = float(self.result.distance_m[self._rows[self.result.clutter_w[beam][self._rows].argmax()]])
        aircraft_w = None if range_m is None else float(self.result.echo_w(1.0, range_m))
        return Sweep(worst_w, own_w, own_ring_w, aircraft_w, range_m)
