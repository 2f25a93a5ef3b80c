"""A primary radar's turbines taken together: resolution cells, plots and the sweep of the antenna."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ....lazy import cached_property
from ....physics import radar
from ....physics.units import Array, from_dbm, to_dbm
from ...columns import Data
from ...findings import Finding, farm_finding
from ...rest import Rest
from ...shading import one_way_shadow_db
from .rules import CELL_CLUTTER, DETECTION, PLOTS, SHADOW_DETECTION, SIDE_LOBE_PLOTS

if TYPE_CHECKING:
    from .result import PsrResult

AZIMUTHS_DEG = np.arange(1441) / 4
_TURBINES_AT_ONCE = 32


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


class PsrRest(Rest["PsrResult"]):
    def __init__(self, result: "PsrResult", keep: Array) -> None:
        super().__init__(result, keep)
        self._rows = np.flatnonzero(keep & result.in_reach)
        self._rings = result.grid.ring_of(result.range_m[self._rows])
        self._worst_w: dict[str, Array] = {}

    @cached_property
    def cells(self) -> Cells:
        occupied, counts = np.unique(self.result.cell[self.keep & self.result.radar.seen], return_counts=True)
        adjacent = np.setdiff1d(self.result.grid.around(occupied, 0, 1), occupied)
        return Cells(occupied, adjacent, int(counts.max(initial=0)))

    def figures(self) -> Data:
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

    def _cell_clutter(self, one: "PsrResult | None") -> Finding:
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
            ring_w = np.max([self.ring_w(beam, ring) for beam in result.radar.patterns], axis=0)
            at_most += np.unique(place[ring_w > from_dbm(result.detection_dbm)]).size
        return [farm_finding(PLOTS, expected, capacity), farm_finding(SIDE_LOBE_PLOTS, at_most, capacity)]

    @cached_property
    def shadow_loss_db(self) -> float:
        """Two-way, at full range, where the shadows combine to the most."""
        result = self.result
        bearings_deg = result.azimuth_deg[self.keep & result.radar.seen]
        range_m, lowest_deg = np.full_like(bearings_deg, result.reach_m), np.full_like(bearings_deg, -90)
        return 2 * float(one_way_shadow_db(result.radar, range_m, bearings_deg, lowest_deg, self.keep).max(initial=0))

    @cached_property
    def detection(self) -> list[Finding]:
        """Near the turbines and in their shadows, against the required probability if that is given."""
        result, sensor = self.result, self.result.sensor
        beam = np.floor(result.azimuth_deg[self._rows] / sensor.beamwidth_deg).astype(int)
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

    def together(self, one: "PsrResult | None" = None) -> list[Finding]:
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

    def sweep(self, beam: str, one: "PsrResult | None" = None) -> Sweep:
        if beam not in self._worst_w:
            worst_w = np.zeros(AZIMUTHS_DEG.size)
            for ring in np.unique(self._rings):
                np.maximum(worst_w, self.ring_w(beam, ring), out=worst_w)
            self._worst_w[beam] = worst_w
        worst_w, own_w, own_ring_w, range_m = self._worst_w[beam], None, None, None
        if one and one.in_reach[0]:
            own_w, range_m = one.sweep_w(beam)[0], float(one.distance_m[0])
            own_ring_w = own_w + self.ring_w(beam, one.grid.ring_of(one.range_m)[0])
            worst_w = np.maximum(worst_w, own_ring_w)
        elif self._rows.size:
            range_m = float(self.result.distance_m[self._rows[self.result.clutter_w[beam][self._rows].argmax()]])
        aircraft_w = None if range_m is None else float(self.result.echo_w(1.0, range_m))
        return Sweep(worst_w, own_w, own_ring_w, aircraft_w, range_m)
