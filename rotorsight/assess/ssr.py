"""Secondary radar: shadows, and the signal-to-interference ratio along routes."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..lazy import cached_property
from ..physics import radar, shadow
from ..physics.reflections import ISLS_PATH_M
from ..physics.units import Array, from_db, from_dbm, to_db, wavelength_m
from ..study.radars import Ssr
from . import shading
from .base import Rest
from .findings import Check, Finding, Rule, Severity, Unit, farm_finding
from .fleet import Fleet
from .multipath import DOWNLINK, MERGED, SHORT_PATH_M, UPLINK, Multipath, Scatterers
from .patterns import Pattern, pattern_of
from .radar import RadarResult
from .reflectivity import Bodies, constant_rcs_m2
from .sources import GUID, THESIS
from .tracks import Points, Track, batches, between

_GROUPS = 64  # partial sums are kept for this many groups of turbines, so that picking one up redoes one group

SIR = Rule(
    "sir", "SIR on the routes", "below the SIR limit on a route",
    "Lowest SIR", "dB", "min", Severity.LIMIT, f"{GUID} eq. 25; {THESIS} eq. 3.41",
)  # fmt: skip
BEARING_ERROR = Rule(
    "bearing-error", "Bearing errors on the routes", "able to cause bearing errors on a route",
    "Lowest C/I with a path difference under 75 m", "dB", "min", Severity.LIMIT, f"{GUID} D-4",
)  # fmt: skip
FALSE_REPLIES = Rule(
    "false-replies", "False replies", "able to cause false replies", "Reach of a reflected interrogation, against ISLS",
    "range", "max", Severity.TRIGGER, f"{GUID} D-3, eq. 24", on_card=False,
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

    @property
    def error_criteria(self) -> tuple[float, float]:
        return SHORT_PATH_M, self.sensor.bearing_limit_db

    @cached_property
    def lit_gain(self) -> Array:
        """Relative to the peak, with the beam on each turbine; zero out of range."""
        return self.links[0].toward_turbine(self.lit_elevation_deg[self.sensor.beams[0].name]) * self.in_reach

    @cached_property
    def scatterers(self) -> Scatterers:
        """Each turbine scatters from its hub."""
        sight, gain = self.sight, (self.lit_gain * self.physical_share)[:, None]
        return Scatterers(
            self.hubs,
            Bodies.of(self.fleet, sight.hidden_m),
            self.lit_elevation_deg[self.sensor.beams[0].name],
            np.where(self.physical, np.nan, constant_rcs_m2(self.fleet, self.context.settings, bistatic=True)),
            gain * from_db(-sight.hub_loss_db),
            gain * from_db(-sight.tip_loss_db),
        )

    @cached_property
    def reply_reach_m(self) -> Array:
        """How far from each turbine a reflected interrogation is answered, but for ISLS (GUID eq. 24)."""
        sensor = self.sensor
        gain = from_db(sensor.gain_dbi) * self.lit_gain * ~self.blanked(self.sight.range_m, self.sight.azimuth_deg)
        threshold_w = from_dbm(sensor.reply_threshold_dbm)
        return radar.scatter_reach_m(
            sensor.peak_power_w, gain, sensor.wavelength_m, self.lit_bistatic_m2, self.distance_m, threshold_w
        )

    def multipath_at(self, aircraft: Points) -> Multipath:
        return Multipath(aircraft, self.links, self.loss_wavelengths_m, self.context.settings)

    @cached_property
    def powers_w(self) -> tuple[Array, Array]:
        """Along the track: direct, for each link; and scattered, for each link by towers and by blades."""
        sensor, multipath = self.sensor, self.multipath
        gain, range_m = from_db(sensor.gain_dbi) * multipath.direct_gain, multipath.aircraft.slant_m
        sent = zip((sensor.peak_power_w, sensor.transponder_power_w), self.loss_wavelengths_m, strict=True)
        direct_w = np.array([radar.direct_power_w(power_w, gain, length_m, range_m) for power_w, length_m in sent])
        return direct_w, direct_w[:, None] * multipath.by_part(self.scatterers)

    def _effects(self, range_m: Array, aircraft: Points) -> dict[str, Array]:
        sensor, sir_db = self.sensor, -to_db(self.multipath_at(aircraft).summed(self.scatterers)[0])
        replies = np.zeros(range_m.size, dtype=bool)
        loud = np.flatnonzero(self.reply_reach_m > ISLS_PATH_M / 2)
        for rows in (loud[part] for part in batches(loud.size, range_m.size)):
            apart_m = np.sqrt(self.hubs.take(rows).squared_distances_m2(aircraft))
            late = apart_m + self.hubs.slant_m[rows, None] - aircraft.slant_m > ISLS_PATH_M
            replies |= (late & (apart_m < self.reply_reach_m[rows, None])).any(axis=0)
        return {
            "Shadow": shading.one_way_loss_db(self, range_m, aircraft.azimuth_deg, aircraft.elevation_deg) > 3,
            "Low SIR": sir_db[:MERGED].min(axis=0) < sensor.sir_caution_db,
            "Bearing errors": sir_db[MERGED] < sensor.bearing_limit_db,
            "False replies": replies,
        }

    @cached_property
    def even_track(self) -> tuple[Track, Points]:
        """The samples to which these turbines add their own."""
        context = self.context
        track = Track.of(context.routes, self.antenna.lat, self.antenna.lon, self.reach_m, context.step)
        return track, track.points(self.antenna.altitude_m, context.radius_m)

    @cached_property
    def places(self) -> Array:
        track, aircraft = self.even_track
        return track.places_for(aircraft, self.hubs.take(self.in_reach), self.context.step)

    @cached_property
    def track(self) -> Track:
        return self.even_track[0].at(self.places)

    @cached_property
    def route_numbers(self) -> list[int]:
        """The routes that come within reach."""
        return np.unique(self.even_track[0].route).astype(int).tolist()

    @cached_property
    def multipath(self) -> Multipath:
        return self.multipath_at(self.track.points(self.antenna.altitude_m, self.context.radius_m))

    @cached_property
    def covered(self) -> Array:
        """Which samples are within the instrumented range, and not blanked."""
        aircraft = self.multipath.aircraft
        return (aircraft.slant_m <= self.reach_m) & ~self.blanked(aircraft.slant_m, aircraft.azimuth_deg)

    @cached_property
    def sums(self) -> _Sums:
        size = max(-(-len(self.fleet) // _GROUPS), 16)
        starts = range(0, max(len(self.fleet), 1), size)
        parts = [self.multipath.summed(self.scatterers.take(slice(s, s + size)), self.covered) for s in starts]
        return _Sums(size, [total for total, _ in parts], np.concatenate([worst for _, worst in parts], axis=1))

    def _checks(self) -> list[Check]:
        worst_db = -to_db(self.sums.worst)
        return [
            *self._place_checks(),
            Check(SIR, worst_db[:MERGED].min(axis=0), self.sensor.sir_limit_db),
            Check(BEARING_ERROR, worst_db[MERGED], self.sensor.bearing_limit_db),
            Check(FALSE_REPLIES, self.reply_reach_m, ISLS_PATH_M / 2, self.in_reach),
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
        return SirCurves(one.track, own + between(self._ratios, one.places), own)

    def farm_findings(self, one: SsrResult | None = None) -> list[Finding]:
        sensor = self.result.sensor
        worst_db = -to_db((self.curves(one).ratios * (one or self.result).covered).max(axis=1, initial=0))
        return [
            farm_finding(FARM_SIR, worst_db[:MERGED].min(), sensor.sir_limit_db),
            farm_finding(FARM_SIR_CAUTION, worst_db[:MERGED].min(), sensor.sir_caution_db),
            farm_finding(FARM_BEARING_ERROR, worst_db[MERGED], sensor.bearing_limit_db),
        ]
