"""What primary and secondary radars share: the EUROCONTROL zones."""

from abc import abstractmethod
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from ..lazy import cached_property
from ..physics import earth, reflections
from ..physics.geodesy import east_north_m, range_and_azimuth, signed_deg, within_sector
from ..physics.units import Array, Values, from_db
from ..progress import unwatched
from ..study.radars import Radar
from ..terrain.visibility import horizon
from .base import SensorResult
from .findings import Check, Rule, Severity, Unit, any_height_unless
from .fleet import Fleet
from .frames import Protection, protections
from .patterns import Pattern, pattern_of
from .reflectivity import constant_rcs_m2, is_physical
from .sources import GUID
from .tracks import Points

SAFEGUARDING_M = 500.0
SILENCE_DEG = 40.0  # above this elevation a radar is not relied on for cover
USUAL_TIPS_M = (30.0, 200.0)

ZONE_1 = Rule(
    "zone-1", "Zone 1: safeguarding", "inside the 500 m safeguarding zone",
    "Range", "range", "min", Severity.EXCLUSION, f"{GUID} 4.2, tables 1 and 2",
)  # fmt: skip
ZONE_2 = Rule(
    "zone-2", "Zone 2: detailed assessment", "in zone 2 (detailed assessment)",
    "Range, while in sight", "range", "min", Severity.TRIGGER, f"{GUID} 4.2, tables 1 and 2", needs_sight=True,
)  # fmt: skip
TALL_TIP = Rule(
    "tip-over-200-m", "Taller than the zones assume", "in sight and over 200 m tall (detailed assessment)",
    "Tip height, while in sight", "height", "max", Severity.TRIGGER, f"{GUID} 4.2.1 and 4.2.2", needs_sight=True,
)  # fmt: skip
SHORT_TIP = Rule(
    "tip-under-30-m", "Shorter than the zones assume", "in sight and under 30 m tall (detailed assessment)",
    "Tip height, while in sight", "height", "min", Severity.TRIGGER, f"{GUID} 4.2.1 and 4.2.2",
)  # fmt: skip
MONITOR = Rule(
    "monitor-sector", "Far-field monitor sector", "in a far-field monitor's sector",
    "Angle from the monitor's bearing", "deg", "min", Severity.EXCLUSION, f"{GUID} 4.2.3",
)  # fmt: skip

RadarT = TypeVar("RadarT", bound=Radar)


class RadarResult(SensorResult[RadarT]):
    DETAILED_M: ClassVar[float]
    FAR_ZONE: ClassVar[int]  # of a turbine in sight beyond that range

    @staticmethod
    def reach_of(sensor: RadarT) -> float:
        return sensor.range_m

    @cached_property
    def patterns(self) -> dict[str, Pattern]:
        return {beam.name: pattern_of(self.context.study, self.sensor, beam) for beam in self.sensor.beams}

    @cached_property
    def lit_elevation_deg(self) -> dict[str, Array]:
        """For each beam, the elevation of the visible part of each turbine that is nearest its peak."""
        lowest = self.elevation_deg(np.minimum(self.sight.hidden_m, self.fleet.tip_m))
        highest = self.elevation_deg(np.maximum(self.sight.hidden_m, self.fleet.tip_m))
        return {name: np.clip(pattern.peak_deg, lowest, highest) for name, pattern in self.patterns.items()}

    @classmethod
    def zone_of(cls, range_m: Array, tip_m: Values, seen: Array) -> Array:
        """`seen` is in sight and within the instrumented range."""
        detailed = (range_m < cls.DETAILED_M) | (tip_m < USUAL_TIPS_M[0]) | (tip_m > USUAL_TIPS_M[1])
        return np.where(range_m < SAFEGUARDING_M, 1, np.where(seen, np.where(detailed, 2, cls.FAR_ZONE), 4))

    @cached_property
    def zone(self) -> Array:
        return self.zone_of(self.sight.range_m, self.fleet.tip_m, self.seen)

    @cached_property
    def protections(self) -> tuple[Protection, ...]:
        return protections(self.sensor, Severity.TRIGGER)

    @cached_property
    def physical(self) -> Array:
        return is_physical(self.fleet, self.context.settings)

    @cached_property
    def physical_share(self) -> Array:
        """What a treatment leaves of the physical model's RCS; a single RCS has it applied already."""
        return np.where(self.physical, self.fleet.reflectivity, 1)

    @cached_property
    def lit_bistatic_m2(self) -> Array:
        """The constant bistatic RCS, less the terrain loss to the tip; zero out of range."""
        rcs_m2 = constant_rcs_m2(self.fleet, self.context.settings, bistatic=True)
        return rcs_m2 * from_db(-self.sight.tip_loss_db.min(axis=1)) * self.in_reach

    @property
    @abstractmethod
    def error_criteria(self) -> tuple[float, float]:
        """Position errors occur where a reflection's extra path in metres, and C/I in dB, are both below these."""

    @cached_property
    def error_reach_m(self) -> Array:
        reach_m = reflections.error_reach_m(
            self.distance_m, self.lit_bistatic_m2, float(from_db(self.error_criteria[1]))
        )
        return np.minimum(reach_m, np.maximum(self.reach_m - self.distance_m, 0))

    def blanked(self, range_m: Values, azimuth_deg: Values) -> Array:
        found = np.zeros(np.broadcast_shapes(np.shape(range_m), np.shape(azimuth_deg)), dtype=bool)
        for gate in self.sensor.blanking:
            in_range = (np.divide(range_m, 1000) >= gate.near_km) & (np.divide(range_m, 1000) <= gate.far_km)
            found |= in_range & within_sector(azimuth_deg, gate.from_deg, gate.to_deg)
        return found

    def sees(self, lat: Array, lon: Array, altitude_m: Array) -> Array:
        """Whether aircraft are in range, above the horizon and the terrain, and outside the cone of silence."""
        antenna, context = self.antenna, self.context
        range_m, azimuth_deg = range_and_azimuth(antenna.lat, antenna.lon, lat, lon)
        seen = (range_m <= self.reach_m) & (
            altitude_m > earth.hidden_altitude_m(antenna.altitude_m, range_m, context.radius_m)
        )
        seen &= earth.elevation_deg(antenna.altitude_m, range_m, altitude_m, context.radius_m) < SILENCE_DEG
        if context.terrain and seen.any():
            skyline = horizon(
                context.terrain, antenna.lat, antenna.lon, antenna.altitude_m, self.reach_m, context.radius_m, unwatched
            )
            seen &= altitude_m > skyline.hidden_altitude_m(*east_north_m(range_m, azimuth_deg))
        return seen

    def effects(self, lat: Array, lon: Array, altitude_m: Array) -> dict[str, Array]:
        """Which of these aircraft suffer each effect."""
        range_m, azimuth_deg = range_and_azimuth(self.antenna.lat, self.antenna.lon, lat, lon)
        found = self._effects(range_m, self.points(range_m, azimuth_deg, altitude_m))
        found["Blanked"] = self.blanked(range_m, azimuth_deg)
        return {effect: hit & (range_m <= self.reach_m) for effect, hit in found.items()}

    @abstractmethod
    def _effects(self, range_m: Array, aircraft: Points) -> dict[str, Array]: ...

    def _monitor_check(self) -> Check:
        """The whole rotor must be outside the sector."""
        places = np.array([(monitor.lat, monitor.lon) for monitor in self.sensor.monitors])
        reach_m, bearing_deg = range_and_azimuth(self.antenna.lat, self.antenna.lon, places[:, :1], places[:, 1:])
        rotor_deg = np.degrees(np.arcsin(np.minimum(self.fleet.rotor_m / 2 / self.distance_m, 1)))
        apart_deg = np.abs(signed_deg(self.sight.azimuth_deg - bearing_deg)) - rotor_deg
        nearest_deg = np.where(self.sight.range_m <= reach_m, apart_deg, np.inf).min(axis=0)
        limit_deg = self.sensor.beamwidth_deg
        return Check(MONITOR, nearest_deg, limit_deg, True, any_height_unless(nearest_deg < limit_deg))

    def _place_checks(self) -> list[Check]:
        range_m, hidden_m, tip_m = self.sight.range_m, self.sight.hidden_m, self.fleet.tip_m
        low_m, high_m = USUAL_TIPS_M
        near = self.in_reach & (range_m < self.DETAILED_M)
        usual_m = any_height_unless(self.in_reach, np.maximum(hidden_m, high_m))
        return [
            Check(ZONE_1, range_m, SAFEGUARDING_M, True, any_height_unless(range_m < SAFEGUARDING_M)),
            Check(ZONE_2, range_m, self.DETAILED_M, self.seen, any_height_unless(near, hidden_m)),
            Check(TALL_TIP, tip_m, high_m, self.seen & (tip_m > high_m), usual_m),
            Check(SHORT_TIP, tip_m, low_m, self.seen & (tip_m < low_m)),
            *(check for protection in self.protections for check in protection.checks(self)),
            *([self._monitor_check()] if self.sensor.monitors else []),
        ]

    def columns(self) -> dict[str, Any]:
        return super().columns() | {"zone": self.zone}

    def headline_columns(self) -> list[tuple[str, Array, Unit]]:
        return [*super().headline_columns(), ("Zone", self.zone, ""), ("Hidden", self.sight.hidden_m, "height")]

    def assumptions(self) -> list[str]:
        measured = all(beam.pattern for beam in self.sensor.beams)
        return [] if measured else ["the antenna pattern is generic, built from beamwidths and side-lobe levels"]

    def alone(self, fleet: Fleet) -> Self:
        other = super().alone(fleet)
        other.patterns = self.patterns
        return other
