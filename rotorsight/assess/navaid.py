"""Beacons: siting rules, and exclusion rings from minimum safe altitudes."""

from typing import Any

import numpy as np

from ..lazy import cached_property
from ..physics import fresnel
from ..physics.geodesy import within_sector
from ..physics.units import FOOT_M, NAUTICAL_MILE_M, Array
from ..study.navaids import Navaid, Sector
from .base import SensorResult
from .findings import Check, Rule, Severity, Unit
from .fleet import ASSUMED_HUB_M, ASSUMED_ROTOR_M
from .frames import Protection, protections
from .sources import TACAN_REPORT

SECTOR_RING = Rule(
    "exclusion-ring", "Exclusion ring", "inside the exclusion ring",
    "Tip altitude that clears the Fresnel zone", "height", "max", Severity.EXCLUSION, f"{TACAN_REPORT} eq. 22",
)  # fmt: skip


class NavaidResult(SensorResult[Navaid]):
    @staticmethod
    def reach_of(sensor: Navaid) -> float:
        return max([sensor.range_km * 1000, *(sector.range_nm * NAUTICAL_MILE_M for sector in sensor.sectors)])

    @cached_property
    def protections(self) -> tuple[Protection, ...]:
        return protections(self.sensor, Severity.LIMIT)

    def sector_limit_m(self, sector: Sector, range_m: Array) -> Array:
        """Highest tip altitude that keeps out of the Fresnel zone; infinite beyond the sector's range."""
        aircraft_m = sector.range_nm * NAUTICAL_MILE_M
        limit_m = fresnel.highest_tip_m(
            self.antenna.altitude_m, np.minimum(range_m, aircraft_m), aircraft_m, sector.altitude_ft * FOOT_M,
            self.sensor.wavelength_m, 1, self.context.radius_m,
        )  # fmt: skip
        return np.where(range_m <= aircraft_m, limit_m, np.inf)

    def _checks(self) -> list[Check]:
        range_m, azimuth_deg = self.sight.range_m, self.sight.azimuth_deg
        ring_m = np.full(len(self.fleet), np.inf)
        for sector in self.sensor.sectors:
            inside = within_sector(azimuth_deg, sector.from_deg, sector.to_deg)
            if inside.any():
                ring_m = np.where(inside, np.minimum(ring_m, self.sector_limit_m(sector, range_m)), ring_m)
        frames = [check for protection in self.protections for check in protection.checks(self)]
        return [*frames, self.altitude_check(SECTOR_RING, ring_m)]

    @cached_property
    def reference_tip_altitude_m(self) -> float:
        """The tip altitude that the rings are drawn for."""
        if self.sensor.reference_tip_altitude_m is not None:
            return self.sensor.reference_tip_altitude_m
        for candidates in (self.fleet.proposed & self.in_reach, self.in_reach):
            if candidates.any():
                return float(self.tip_altitude_m[candidates].max())
        return self.antenna.ground_m + ASSUMED_HUB_M + ASSUMED_ROTOR_M / 2

    def exclusion_radius_m(self, sector: Sector) -> float:
        return fresnel.exclusion_radius_m(
            self.antenna.altitude_m, self.reference_tip_altitude_m, sector.range_nm * NAUTICAL_MILE_M,
            sector.altitude_ft * FOOT_M, self.sensor.wavelength_m, 1, self.context.radius_m,
        )  # fmt: skip

    def headline_columns(self) -> list[tuple[str, Array, Unit]]:
        return [*super().headline_columns(), ("Tallest tip", np.maximum(self.tallest_tip_m(), 0), "height")]

    def totals(self) -> dict[str, Any]:
        return {
            "reference_tip_altitude_m": self.reference_tip_altitude_m,
            "cone_radius_m": {
                p.rule_set.short: p.cone_radius_m(self.reference_tip_altitude_m - self.antenna.ground_m)
                for p in self.protections
            },
            "sectors": [
                sector.model_dump() | {"radius_m": self.exclusion_radius_m(sector)} for sector in self.sensor.sectors
            ],
        }

    def assumptions(self) -> list[str]:
        sectors = self.sensor.sectors
        if not sectors:
            return ["it has no minimum safe altitude sectors, so no exclusion ring is assessed"]
        return [f"the limits of the sector {s.from_deg:g}° to {s.to_deg:g}° are assumed" for s in sectors if s.assumed]
