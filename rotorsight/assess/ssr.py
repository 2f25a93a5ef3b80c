"""Secondary radar: shadows, and the signal-to-interference ratio along routes."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..lazy import cached_property
from ..physics import shadow
from ..physics.units import Array, from_db, to_db, wavelength_m
from ..study.radars import Ssr
from .base import Rest
from .findings import Check, Finding, Rule, Severity, Unit, farm_finding
from .fleet import Fleet
from .multipath import DOWNLINK, MERGED, UPLINK, Multipath, Scatterers
from .patterns import Pattern, pattern_of
from .radar import RadarResult
from .reflectivity import constant_rcs_m2
from .sources import GUID, THESIS
from .tracks import Points, Track, between

_GROUPS = 64  # partial sums are kept for this many groups of turbines, so that picking one up redoes one group

SIR = Rule(
    "sir", "SIR on the routes", "below the SIR limit on a route",
    "Lowest SIR", "dB", "min", Severity.LIMIT, f"{GUID} eq. 25; {THESIS} eq. 3.41",
)  # fmt: skip
BEARING_ERROR = Rule(
    "bearing-error", "Bearing errors on the routes", "able to cause bearing errors on a route",
    "Lowest C/I with a path difference under 75 m", "dB", "min", Severity.LIMIT, f"{GUID} D-4",
)  # fmt: skip
FARM_SIR = replace(
    SIR, name="farm-sir", failing="together take a route below the SIR limit", source=f"{THESIS} eq. 3.44"
)
FARM_SIR_CAUTION = replace(
    FARM_SIR, name="farm-sir-caution", title="SIR caution level", severity=Severity.TRIGGER,
    failing="together take a route below the SIR caution level",
)  # fmt: skip
FARM_BEARING_ERROR = replace(BEARING_ERROR, name="farm-bearing-error", failing="together can cause bearing errors")


@dataclass(frozen=True, eq=False)
class SirCurves:
    track: Track
    ratios: Array  # scattered over direct power, as `Multipath` orders it
    own: Array | None = None  # the same for the added turbine alone

    def of_route(self, route: int) -> "SirCurves":
        rows = self.track.rows_of(route)
        return SirCurves(self.track.take(rows), self.ratios[:, rows], None if self.own is None else self.own[:, rows])

    @cached_property
    def sir_db(self) -> Array:
        return -to_db(self.ratios)


@dataclass(frozen=True, eq=False)
class _Sums:
    group_size: int
    by_group: list[Array]
    worst: Array  # of each turbine alone


class SsrResult(RadarResult[Ssr]):
    DETAILED_M = 16_000.0
    FAR_ZONE = 4
    whole: "SsrRest"
    baseline: "SsrRest"

    @property
    def loss_wavelengths_m(self) -> tuple[float, ...]:
        return self.sensor.wavelength_m, wavelength_m(self.sensor.downlink_frequency_mhz)

    @cached_property
    def links(self) -> tuple[Pattern, Pattern]:
        """The first beam, on the uplink and on the downlink."""
        beam = self.sensor.beams[0]
        downlink = pattern_of(self.context.study, self.sensor, beam, self.sensor.downlink_frequency_mhz)
        return self.patterns[beam.name], downlink

    @cached_property
    def shadow_length_m(self) -> Array:
        return shadow.length_m(self.distance_m, self.fleet.tower_m, self.sensor.wavelength_m)

    @cached_property
    def shadow_end_m(self) -> Array:
        return np.where(self.seen, np.minimum(self.distance_m + self.shadow_length_m, self.reach_m), np.nan)

    def points(self, range_m: Array, azimuth_deg: Array, altitude_m: Array) -> Points:
        return Points.of(self.antenna.altitude_m, range_m, azimuth_deg, altitude_m, self.context.radius_m)

    @cached_property
    def scatterers(self) -> Scatterers:
        """Each turbine scatters from its hub. Those beyond the instrumented range do not scatter."""
        hubs = self.points(self.distance_m, self.sight.azimuth_deg, self.sight.ground_m + self.fleet.hub_m)
        lit_deg = self.lit_elevation_deg[self.sensor.beams[0].name]
        gain = (self.links[0].toward_turbine(lit_deg) * self.in_reach)[:, None] * from_db(-self.sight.tip_loss_db)
        rcs_m2 = constant_rcs_m2(self.fleet, self.context.settings, bistatic=True)
        return Scatterers(
            hubs.xyz_m,
            hubs.slant_m,
            hubs.azimuth_deg,
            hubs.elevation_deg,
            lit_deg,
            self.fleet.rotor_m / 2,
            rcs_m2,
            gain,
        )

    @cached_property
    def even_track(self) -> tuple[Track, Points]:
        """The samples to which these turbines add their own."""
        context = self.context
        track = Track.of(context.routes, self.antenna.lat, self.antenna.lon, self.reach_m, context.step)
        return track, track.points(self.antenna.altitude_m, context.radius_m)

    @cached_property
    def places(self) -> Array:
        track, aircraft = self.even_track
        return track.places_for(aircraft, self.scatterers.points.take(self.in_reach), self.context.step)

    @cached_property
    def track(self) -> Track:
        return self.even_track[0].at(self.places)

    @cached_property
    def route_numbers(self) -> list[int]:
        """The routes that come within reach."""
        return np.unique(self.even_track[0].route).astype(int).tolist()

    @cached_property
    def multipath(self) -> Multipath:
        return Multipath(self.track.points(self.antenna.altitude_m, self.context.radius_m), self.links)

    @cached_property
    def covered(self) -> Array:
        """Which samples are within the instrumented range."""
        return self.multipath.aircraft.slant_m <= self.reach_m

    @cached_property
    def sums(self) -> _Sums:
        size = max(-(-len(self.fleet) // _GROUPS), 16)
        starts = range(0, max(len(self.fleet), 1), size)
        parts = [self.multipath.summed(self.scatterers.take(slice(s, s + size)), self.covered) for s in starts]
        return _Sums(size, [total for total, _ in parts], np.concatenate([worst for _, worst in parts], axis=1))

    def _checks(self) -> list[Check]:
        worst_db = -to_db(self.sums.worst)
        return [
            *self._zone_checks(),
            Check(SIR, worst_db[:MERGED].min(axis=0), self.sensor.sir_limit_db),
            Check(BEARING_ERROR, worst_db[MERGED], self.sensor.bearing_limit_db),
        ]

    def columns(self) -> dict[str, Any]:
        return super().columns() | {"shadow_length_m": self.shadow_length_m}

    def headline_columns(self) -> list[tuple[str, Array, Unit]]:
        return [*super().headline_columns(), ("Lowest SIR", -to_db(self.sums.worst.max(axis=0)), "dB")]

    def totals(self) -> dict[str, Any]:
        routes = {}
        for number in self.route_numbers:
            curves = self.whole.curves().of_route(number)
            routes[self.context.routes[number].id] = {
                "distance_m": curves.track.distance_m,
                "sir_uplink_db": curves.sir_db[UPLINK],
                "sir_downlink_db": curves.sir_db[DOWNLINK],
                "short_path_ci_db": curves.sir_db[MERGED],
            }
        return {"routes": routes}

    def assumptions(self) -> list[str]:
        unassessed = [] if len(self.track) else ["no route comes within its range, so SIR is not assessed"]
        return super().assumptions() + unassessed

    def rest(self, keep: Array) -> "SsrRest":
        return SsrRest(self, keep)


class SsrRest(Rest[SsrResult]):
    def join(self, turbine: Fleet) -> SsrResult:
        one = self.result.alone(turbine)
        one.links = self.result.links
        one.even_track = self.result.track, self.result.multipath.aircraft
        return one

    @cached_property
    def _ratios(self) -> Array:
        """Summed afresh in the groups that lost a turbine: subtracting a dominant term would lose the others."""
        result, sums = self.result, self.result.sums
        total = np.zeros((3, len(result.track)))
        for number, group_total in enumerate(sums.by_group):
            kept = self.keep[number * sums.group_size :][: sums.group_size]
            rows = number * sums.group_size + np.flatnonzero(kept)
            total += group_total if kept.all() else result.multipath.summed(result.scatterers.take(rows))[0]
        return total

    def curves(self, one: SsrResult | None = None) -> SirCurves:
        if one is None:
            return SirCurves(self.result.track, self._ratios)
        own = one.sums.by_group[0]
        return SirCurves(one.track, own + [between(ratios, one.places) for ratios in self._ratios], own)

    def farm_findings(self, one: SsrResult | None = None) -> list[Finding]:
        sensor = self.result.sensor
        worst_db = -to_db((self.curves(one).ratios * (one or self.result).covered).max(axis=1, initial=0))
        return [
            farm_finding(FARM_SIR, worst_db[:MERGED].min(), sensor.sir_limit_db),
            farm_finding(FARM_SIR_CAUTION, worst_db[:MERGED].min(), sensor.sir_caution_db),
            farm_finding(FARM_BEARING_ERROR, worst_db[MERGED], sensor.bearing_limit_db),
        ]
