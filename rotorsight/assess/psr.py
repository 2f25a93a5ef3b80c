"""Primary radar: returns, thresholds and resolution cells."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..lazy import cached_property
from ..physics import radar
from ..physics.cells import CellGrid
from ..physics.units import Array, from_db, to_dbm
from ..study.radars import Psr
from .base import Rest
from .findings import Check, Rule, Severity, Unit, any_height_unless
from .radar import RadarResult
from .reflectivity import constant_rcs_m2
from .sources import GUID, RADAR_REPORT

AZIMUTHS_DEG = np.arange(1441) / 4
_TURBINES_AT_ONCE = 128

IN_SIGHT = Rule(
    "line-of-sight", "Zone 3: line of sight", "in sight (simple assessment)",
    "Tip height against hidden height", "height", "max", Severity.TRIGGER, f"{GUID} 4.1 and 4.2.1",
)  # fmt: skip
CLUTTER = Rule(
    "clutter", "Clutter against the I/N limit", "above the clutter threshold",
    "Main-beam return, strongest beam", "dBm", "max", Severity.LIMIT, f"{RADAR_REPORT} eq. 6 and 13 to 15",
)  # fmt: skip
HIDDEN_CLUTTER = Rule(
    "diffracted-clutter", "Clutter while hidden", "hidden, yet above the clutter threshold",
    "Main-beam return after terrain loss", "dBm", "max", Severity.TRIGGER, f"{GUID} eq. 6",
)  # fmt: skip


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

    def echo_w(self, rcs_m2: Array | float, range_m: Array | float) -> Array:
        """The return of a target at peak gain in free space."""
        gains = from_db(2 * self.sensor.gain_dbi)
        return radar.scattered_power_w(
            self.sensor.peak_power_w, gains, self.sensor.wavelength_m, rcs_m2, range_m, range_m
        )

    @cached_property
    def clutter_w(self) -> dict[str, Array]:
        """Main-beam return in each beam. Blades show above a hidden hub, so the loss is that to the tip."""
        rcs_m2 = constant_rcs_m2(self.fleet, self.context.settings, bistatic=False)
        echo_w = self.echo_w(rcs_m2, self.distance_m) * from_db(-2 * self.sight.tip_loss_db[:, 0])
        return {
            name: echo_w * pattern.toward_turbine(self.lit_elevation_deg[name]) ** 2
            for name, pattern in self.patterns.items()
        }

    @cached_property
    def strongest_dbm(self) -> Array:
        return to_dbm(np.max(list(self.clutter_w.values()), axis=0))

    def sweep_w(self, beam: str, rows: Array | slice = slice(None)) -> Array:
        """Each turbine's return, a row each, as the antenna turns through `AZIMUTHS_DEG`."""
        offset_deg = self.sight.azimuth_deg[rows, None] - AZIMUTHS_DEG
        gain = self.patterns[beam].off_axis(offset_deg, self.lit_elevation_deg[beam][rows, None])
        return self.clutter_w[beam][rows, None] * np.square(gain)

    @cached_property
    def grid(self) -> CellGrid:
        return CellGrid(self.sensor.cell_range_m, self.sensor.cell_azimuth_deg, self.reach_m)

    @cached_property
    def cell(self) -> Array:
        return self.grid.cell_of(self.sight.range_m, self.sight.azimuth_deg)

    def _checks(self) -> list[Check]:
        out_of_sight_m = any_height_unless(self.in_reach, self.sight.hidden_m)
        return [
            *self._zone_checks(),
            Check(IN_SIGHT, self.fleet.tip_m, self.sight.hidden_m, self.in_reach, out_of_sight_m),
            Check(CLUTTER, self.strongest_dbm, self.threshold_dbm, self.seen, out_of_sight_m),
            Check(HIDDEN_CLUTTER, self.strongest_dbm, self.threshold_dbm, self.in_reach & ~self.in_sight),
        ]

    def columns(self) -> dict[str, Any]:
        return super().columns() | {"clutter_dbm": {name: to_dbm(power) for name, power in self.clutter_w.items()}}

    def headline_columns(self) -> list[tuple[str, Array, Unit]]:
        return [*super().headline_columns(), ("Clutter", self.strongest_dbm, "dBm")]

    def totals(self) -> dict[str, Any]:
        return {"noise_floor_dbm": self.noise_dbm, "threshold_dbm": self.threshold_dbm}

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

    def _ring_w(self, beam: str, ring: int) -> Array:
        rows = self._rows[self._rings == ring]
        total_w = np.zeros(AZIMUTHS_DEG.size)
        for first in range(0, rows.size, _TURBINES_AT_ONCE):
            total_w += self.result.sweep_w(beam, rows[first : first + _TURBINES_AT_ONCE]).sum(axis=0)
        return total_w

    def sweep(self, beam: str, one: PsrResult | None = None) -> Sweep:
        if beam not in self._worst_w:
            worst_w = np.zeros(AZIMUTHS_DEG.size)
            for ring in np.unique(self._rings):
                np.maximum(worst_w, self._ring_w(beam, ring), out=worst_w)
            self._worst_w[beam] = worst_w
        worst_w, own_w, own_ring_w, range_m = self._worst_w[beam], None, None, None
        if one and one.in_reach[0]:
            own_w, range_m = one.sweep_w(beam)[0], float(one.distance_m[0])
            own_ring_w = own_w + self._ring_w(beam, one.grid.ring_of(one.sight.range_m)[0])
            worst_w = np.maximum(worst_w, own_ring_w)
        elif self._rows.size:
            range_m = float(self.result.distance_m[self._rows[self.result.clutter_w[beam][self._rows].argmax()]])
        aircraft_w = None if range_m is None else float(self.result.echo_w(1.0, range_m))
        return Sweep(worst_w, own_w, own_ring_w, aircraft_w, range_m)
