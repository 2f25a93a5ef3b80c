"""Beacons: siting rules, exclusion rings from safe altitudes and service volumes, and procedures."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ..lazy import cached_property
from ..physics import fresnel
from ..physics.geodesy import within_sector
from ..physics.units import FOOT_M, NAUTICAL_MILE_M, Array, Values
from ..study.navaids import SERVICE_VOLUMES, Navaid, ServiceVolume
from .base import Rest, SensorResult
from .findings import Check, Rule, Severity, Unit
from .fleet import ASSUMED_HUB_M, ASSUMED_ROTOR_M, Fleet
from .frames import Protection, protections
from .procedures import Procedures, Profile
from .sight import look
from .sources import TACAN_REPORT

SECTOR_RING = Rule(
    "exclusion-ring", "Exclusion ring", "inside the exclusion ring",
    "Tip altitude that clears the Fresnel zone", "height", "max", Severity.EXCLUSION, f"{TACAN_REPORT} eq. 22",
)  # fmt: skip
PROCEDURE = replace(
    SECTOR_RING, name="procedure", title="Routes' Fresnel zones", failing="in the Fresnel zone to a route",
    severity=Severity.LIMIT, source=f"{TACAN_REPORT} eq. 13 and 7.1 to 7.5",
)  # fmt: skip
VOLUME_RINGS = {
    name: replace(
        SECTOR_RING, name=f"{name}-service-volume", title=f"{name.title()} service volume", severity=Severity.LIMIT,
        failing=f"inside the {name.title()} service volume's ring", source=f"{TACAN_REPORT} 7.9 and eq. 22",
    )
    for name in SERVICE_VOLUMES
}  # fmt: skip


@dataclass(frozen=True)
class Ring:
    """Keeps the Fresnel zone clear to some aircraft, each a range and an altitude, within a sector of true bearings."""

    name: str
    aircraft_m: tuple[tuple[float, float], ...]
    edges_deg: tuple[float, float] = (0, 0)
    assumed: bool = False

    @property
    def reach_m(self) -> float:
        return max(range_m for range_m, _ in self.aircraft_m)


class NavaidResult(SensorResult[Navaid]):
    whole: "NavaidRest"

    @staticmethod
    def reach_of(sensor: Navaid) -> float:
        ranges_nm = [sector.range_nm for sector in sensor.sectors]
        ranges_nm += [SERVICE_VOLUMES[name][-1][1] for name in sensor.service_volumes]
        return max(sensor.range_km * 1000, max(ranges_nm, default=0) * NAUTICAL_MILE_M)

    @cached_property
    def protections(self) -> tuple[Protection, ...]:
        return protections(self.sensor, Severity.LIMIT)

    @cached_property
    def sector_rings(self) -> list[Ring]:
        return [
            Ring(
                f"{sector.altitude_ft:,.0f} ft sector",
                ((sector.range_nm * NAUTICAL_MILE_M, sector.altitude_ft * FOOT_M),),
                self.sensor.true_edges_deg(sector),
                sector.assumed,
            )
            for sector in self.sensor.sectors
        ]

    def volume_ring(self, name: ServiceVolume) -> Ring:
        floor = ((nm * NAUTICAL_MILE_M, self.antenna.ground_m + feet * FOOT_M) for feet, nm in SERVICE_VOLUMES[name])
        return Ring(VOLUME_RINGS[name].title, tuple(floor))

    @cached_property
    def procedures(self) -> Procedures:
        return Procedures(self)

    def ring_limit_m(self, ring: Ring, range_m: Array) -> Array:
        """Highest tip altitude that keeps out of the Fresnel zone; infinite beyond the aircraft."""
        lowest_m = np.full(range_m.shape, np.inf)
        for aircraft_m, altitude_m in ring.aircraft_m:
            limit_m = fresnel.highest_tip_m(
                self.antenna.altitude_m, np.minimum(range_m, aircraft_m), aircraft_m, altitude_m,
                self.sensor.wavelength_m, self.sensor.fresnel_zone, self.context.radius_m,
            )  # fmt: skip
            np.minimum(lowest_m, limit_m, out=lowest_m, where=range_m <= aircraft_m)
        return lowest_m

    def clear_altitude_m(self, row: int, range_m: Values, zone: int) -> Array:
        """Behind one turbine; zone 0 gives its shadow."""
        return fresnel.clear_altitude_m(
            self.antenna.altitude_m, self.tip_altitude_m[row], self.distance_m[row], range_m, self.sensor.wavelength_m,
            zone, self.context.radius_m,
        )  # fmt: skip

    def _place_checks(self) -> list[Check]:
        range_m, ring_m = self.sight.range_m, np.full(len(self.fleet), np.inf)
        for ring in self.sector_rings:
            inside = within_sector(self.sight.azimuth_deg, *ring.edges_deg)
            if inside.any():
                np.minimum(ring_m, self.ring_limit_m(ring, range_m), out=ring_m, where=inside)
        return [
            *(check for protection in self.protections for check in protection.checks(self)),
            self.altitude_check(SECTOR_RING, ring_m),
            *(
                self.altitude_check(VOLUME_RINGS[name], self.ring_limit_m(self.volume_ring(name), range_m))
                for name in dict.fromkeys(self.sensor.service_volumes)
            ),
            *([self.altitude_check(PROCEDURE, self.procedures.highest_tip_m(self))] if self.context.routes else []),
        ]

    @cached_property
    def reference_tip_altitude_m(self) -> float:
        """The tip altitude that the rings are drawn for."""
        if self.sensor.reference_tip_altitude_m is not None:
            return self.sensor.reference_tip_altitude_m
        for candidates in (self.fleet.proposed & self.in_reach, self.in_reach):
            if candidates.any():
                return float(self.tip_altitude_m[candidates].max())
        return self.antenna.ground_m + ASSUMED_HUB_M + ASSUMED_ROTOR_M / 2

    def exclusion_radius_m(self, ring: Ring) -> float:
        return max(
            fresnel.exclusion_radius_m(
                self.antenna.altitude_m, self.reference_tip_altitude_m, *aircraft_m, self.sensor.wavelength_m,
                self.sensor.fresnel_zone, self.context.radius_m,
            )
            for aircraft_m in ring.aircraft_m
        )  # fmt: skip

    def headline_columns(self) -> list[tuple[str, Array, Unit]]:
        return [*super().headline_columns(), ("Tallest tip", np.maximum(self.tallest_tip_m(), 0), "height")]

    def _procedure_data(self, profile: Profile) -> dict[str, Any]:
        worst = profile.worst
        return {
            "behind_turbines": worst is not None,
            "least_margin_m": None if worst is None else profile.margin_m[worst],
            "least_margin_at_m": None if worst is None else profile.track.distance_m[worst],
        }

    def totals(self) -> dict[str, Any]:
        return {
            "reference_tip_altitude_m": self.reference_tip_altitude_m,
            "cone_radius_m": {
                p.rule_set.short: p.cone_radius_m(self.reference_tip_altitude_m - self.antenna.ground_m)
                for p in self.protections
            },
            "sectors": [
                sector.model_dump() | {"true_edges_deg": ring.edges_deg, "radius_m": self.exclusion_radius_m(ring)}
                for sector, ring in zip(self.sensor.sectors, self.sector_rings, strict=True)
            ],
            "service_volume_radius_m": {
                name: self.exclusion_radius_m(self.volume_ring(name)) for name in SERVICE_VOLUMES
            },
            "procedures": {
                self.context.routes[number].id: self._procedure_data(self.whole.route_profile(number))
                for number in self.procedures.numbers
            },
        }

    def assumptions(self) -> list[str]:
        sectors = self.sensor.sectors
        if not sectors:
            return ["it has no minimum safe altitude sectors, so no exclusion ring is assessed"]
        return [f"the limits of the sector {s.from_deg:g}° to {s.to_deg:g}° are assumed" for s in sectors if s.assumed]

    def alone(self, fleet: Fleet) -> Self:
        other = super().alone(fleet)
        other.procedures, other.sector_rings, other.protections = self.procedures, self.sector_rings, self.protections
        return other

    def rest(self, keep: Array) -> "NavaidRest":
        return NavaidRest(self, keep)


class NavaidRest(Rest[NavaidResult]):
    def join(self, turbine: Fleet) -> NavaidResult:
        """Without the terrain loss, which no rule of a beacon uses."""
        one = super().join(turbine)
        one.sight = look(one.antenna, turbine, one.loss_wavelengths_m, one.reach_m, one.context, with_loss=False)
        return one

    @cached_property
    def _floors_m(self) -> Array:
        return self.result.procedures.floors_m(self.result, self.keep)

    def route_profile(self, route: int, one: NavaidResult | None = None) -> Profile:
        procedures = self.result.procedures
        return procedures.profile(route, np.fmax(self._floors_m, procedures.floors_m(one)) if one else self._floors_m)

    @cached_property
    def steepest_row(self) -> int | None:
        """The turbine whose tip stands highest above the beacon's horizontal."""
        rows = np.flatnonzero(self.keep & self.result.in_reach)
        return int(rows[self.result.elevation_deg(self.result.fleet.tip_m)[rows].argmax()]) if rows.size else None
