"""Secondary radar: shadows, interference and bearing errors, along routes and in airspace volumes."""

from dataclasses import replace
from typing import Any

import numpy as np

from ....lazy import cached_property
from ....physics import radar, shadow
from ....physics.reflections import ISLS_PATH_M
from ....physics.units import Array, from_db, from_dbm, to_db, wavelength_m
from ....study.kinds.radar import Ssr
from ...caution import TALLEST_RADAR_MAST_M
from ...findings import Check, Finding, Rule, Severity, Unit, any_height_unless, farm_finding
from ...publications import GUID, THESIS
from ...reflectivity import Bodies, constant_rcs_m2
from ...result import Rest, shared
from ...tracks import Lobes, Points, Track, batches, between
from ..radar import shading
from ..radar.patterns import pattern_of
from ..radar.radar import RadarResult
from .along_routes import AlongRoutes, Curves, Samples
from .in_volumes import KEEP_OUT_M, InVolume, Region, Survey
from .multipath import BOUND, DOWNLINK, ERROR, MEASURES, MERGED, SHORT_PATH_M, UPLINK, Links, Multipath, Scatterers

_MOST_VOLUMES_LIVE = 3  # more than these are left for the drop altogether

SIR = Rule(
    name="sir",
    title="SIR on routes and in airspace",
    failing="below the SIR limit",
    quantity="Lowest SIR",
    unit="dB",
    bound="min",
    severity=Severity.LIMIT,
    source=f"{GUID} eq. 25; {THESIS} eq. 3.41",
)
ERROR_SIZE = Rule(
    name="bearing-error-size",
    title="Bearing error",
    failing="over the bearing error limit",
    quantity="Largest bearing error",
    unit="deg",
    bound="max",
    severity=Severity.LIMIT,
    source=f"Our model, on {GUID} eq. 26 and 27; the limit is from {THESIS} table 2.1",
)
BEARING_CI = replace(
    SIR,
    name="bearing-error",
    title="C/I for bearing errors",
    failing="below the C/I limit for bearing errors",
    quantity="Lowest C/I with a path difference under 75 m",
    source=f"{GUID} D-4",
)
FALSE_REPLIES = Rule(
    name="false-replies",
    title="False replies",
    failing="able to cause false replies",
    quantity="Reach of a reflected interrogation, against ISLS",
    unit="range",
    bound="max",
    severity=Severity.TRIGGER,
    source=f"{GUID} D-3, eq. 24",
    on_card=False,
)
PUBLISHED_RADIUS = Rule(
    name="published-radius",
    title="Published exclusion radius",
    failing="inside the published exclusion radius",
    quantity="Range",
    unit="range",
    bound="min",
    severity=Severity.LIMIT,
    source="As published for this radar",
)
FARM_SIR = replace(SIR, name="farm-sir", failing="together fall below the SIR limit", source=f"{THESIS} eq. 3.44")
FARM_SIR_CAUTION = replace(
    FARM_SIR,
    name="farm-sir-caution",
    title="SIR caution level",
    failing="together fall below the SIR caution level",
    severity=Severity.TRIGGER,
)
FARM_BEARING_CI = replace(BEARING_CI, name="farm-bearing-error", failing=f"together fall {BEARING_CI.failing}")
FARM_ERROR_SIZE = replace(ERROR_SIZE, name="farm-bearing-error-size", failing="together exceed the bearing error limit")


class SsrResult(RadarResult[Ssr]):
    DETAILED_M = 16_000.0
    FAR_ZONE = 4
    whole: "SsrRest"
    baseline: "SsrRest"

    @property
    def loss_wavelengths_m(self) -> tuple[float, ...]:
        return self.sensor.wavelength_m, wavelength_m(self.sensor.downlink_frequency_mhz)

    @shared
    def links(self) -> Links:
        """In the first beam."""
        sensor, beam = self.sensor, self.sensor.beams[0]
        downlink = pattern_of(self.context.study, sensor, beam, sensor.downlink_frequency_mhz)
        patterns = self.patterns[beam.name], downlink
        return Links(patterns, self.loss_wavelengths_m, sensor.beamwidth_deg, self.context.settings)

    @cached_property
    def shadow_length_m(self) -> Array:
        return shadow.length_m(self.distance_m, self.fleet.tower_m, self.sensor.wavelength_m)

    @cached_property
    def shadow_end_m(self) -> Array:
        return np.where(self.seen, np.minimum(self.distance_m + self.shadow_length_m, self.reach_m), np.nan)

    @property
    def error_criteria(self) -> tuple[float, float]:
        return SHORT_PATH_M, self.sensor.bearing_limit_db

    @property
    def _lit_deg(self) -> Array:
        return self.lit_elevation_deg[self.sensor.beams[0].name]

    @property
    def ci_binds_all(self) -> bool:
        """The guideline calls 50 dB sufficient, not 49 dB harmful. So by default it binds only in zone 2."""
        return "bearing_limit_db" in self.sensor.model_fields_set

    @cached_property
    def lit_gain(self) -> Array:
        """Relative to the peak, with the beam on each turbine; zero out of range."""
        return self.links.patterns[UPLINK].toward_turbine(self._lit_deg) * self.in_reach

    @cached_property
    def scatterers(self) -> Scatterers:
        """Each turbine scatters from its hub."""
        sight, fleet, gain = self.sight, self.fleet, self.lit_gain[:, None]
        bare_m2 = constant_rcs_m2(fleet, self.context.settings, bistatic=True) / fleet.reflectivity
        return Scatterers(
            hubs=self.hubs,
            bodies=Bodies.of(fleet, sight.hidden_m),
            lit_deg=self._lit_deg,
            rcs_m2=np.where(self.physical, np.nan, bare_m2),
            reflectivity=fleet.reflectivity,
            tower_gain=gain * from_db(-sight.hub_loss_db),
            blade_gain=gain * from_db(-sight.tip_loss_db),
            bound=(self.zone <= 2) | self.ci_binds_all,
        )

    @property
    def lobes(self) -> Lobes:
        near, length_m = self.in_reach, self.loss_wavelengths_m[DOWNLINK]
        # Two Fresnel zones over the hub, as a short tower's lobe is wider; and room for a variant's heights.
        range_m, room_m = self.distance_m[near], TALLEST_RADAR_MAST_M + self.context.settings.height_margin_m
        over_hub = 2 * np.sqrt(length_m / range_m) + room_m / range_m
        return Lobes(length_m / self.fleet.tower_m[near], self.hubs.elevation_deg[near] + np.degrees(over_hub))

    @cached_property
    def reply_reach_m(self) -> Array:
        """How far from each turbine a reflected interrogation is answered, but for ISLS (GUID eq. 24)."""
        sensor = self.sensor
        gain = from_db(sensor.gain_dbi) * self.lit_gain * ~self.blanked(self.sight.range_m, self.sight.azimuth_deg)
        threshold_w = from_dbm(sensor.reply_threshold_dbm)
        return radar.scatter_reach_m(
            sensor.peak_power_w, gain, sensor.wavelength_m, self.lit_bistatic_m2, self.distance_m, threshold_w
        )

    @shared
    def _even_track(self) -> tuple[Track, Points]:
        context, antenna = self.context, self.antenna
        track = Track.of(enumerate(context.routes), antenna.lat, antenna.lon, self.reach_m, context.step)
        return track, track.points(antenna.altitude_m, context.radius_m)

    @property
    def even_track(self) -> Track:
        return self._even_track[0]

    @shared
    def route_numbers(self) -> list[int]:
        """The routes that come within reach."""
        return np.unique(self.even_track.route).astype(int).tolist()

    @cached_property
    def samples(self) -> Samples:
        """A joined turbine adds its own to those of the rest. A variant has its turbines on the same bearings."""
        if self.basis.given:
            return self.basis.given.samples
        if self.basis.beside:
            others = self.basis.beside.result.routes
            return Samples.of(self, others.track, others.aircraft)
        return Samples.of(self, *self._even_track)

    @cached_property
    def routes(self) -> AlongRoutes:
        return AlongRoutes(self, self.samples)

    @shared
    def regions(self) -> list[Region]:
        """The airspace volumes that come within reach."""
        volumes = enumerate(self.context.study.volumes)
        return [region for n, volume in volumes if (region := Region.of(n, volume, self.antenna, self.reach_m))]

    @cached_property
    def volumes(self) -> list[InVolume]:
        too_slow = self.basis.beside and len(self.regions) > _MOST_VOLUMES_LIVE
        return [] if too_slow else [InVolume(self, region) for region in self.regions]

    @cached_property
    def worst(self) -> Array:
        """Each turbine's own worst measures, on any route or in any volume."""
        return np.max([self.routes.worst, *(volume.worst for volume in self.volumes)], axis=0)

    def worst_places(self, volume: int) -> tuple[Array, Array, Array]:
        for places, sums in (found.together for found in self.volumes if found.region.number == volume):
            if len(places):
                peaks = places.take(sums.argmax(axis=1))
                return peaks.range_m, peaks.azimuth_deg, peaks.altitude_m
        return super().worst_places(volume)

    @cached_property
    def powers_w(self) -> tuple[Array, Array]:
        """Along the track: direct, for each link; and scattered, for each link by towers and by blades."""
        sensor, multipath = self.sensor, self.routes.multipath
        gain, range_m = from_db(sensor.gain_dbi) * multipath.direct_gain, multipath.aircraft.slant_m
        sent = zip((sensor.peak_power_w, sensor.transponder_power_w), self.loss_wavelengths_m, strict=True)
        direct_w = np.array([radar.direct_power_w(power_w, gain, length_m, range_m) for power_w, length_m in sent])
        return direct_w, direct_w[:, None] * multipath.by_part(self.scatterers)

    def _effects(self, range_m: Array, aircraft: Points, in_volume: bool) -> dict[str, Array]:
        sensor, multipath = self.sensor, Multipath(aircraft, self.links, KEEP_OUT_M * in_volume)
        ratios = multipath.summed(self.scatterers.take(self.in_reach))[0]
        replies = np.zeros(range_m.size, dtype=bool)
        loud = np.flatnonzero(self.reply_reach_m > ISLS_PATH_M / 2)
        for rows in (loud[part] for part in batches(loud.size, range_m.size)):
            apart_m = np.sqrt(self.hubs.take(rows).squared_distances_m2(aircraft))
            late = apart_m + self.hubs.slant_m[rows, None] - aircraft.slant_m > ISLS_PATH_M
            replies |= (late & (apart_m < self.reply_reach_m[rows, None])).any(axis=0)
        too_large = ratios[ERROR] > sensor.bearing_tolerance_deg**2
        return {
            "Shadow": shading.one_way_loss_db(self, range_m, aircraft.azimuth_deg, aircraft.elevation_deg) > 3,
            "Low SIR": -to_db(ratios[:MERGED].max(axis=0)) < max(sensor.sir_caution_db, sensor.sir_limit_db),
            "Bearing errors": too_large | (-to_db(ratios[BOUND]) < sensor.bearing_limit_db),
            "False replies": replies,
        }

    def _published_check(self) -> Check:
        sensor, range_m = self.sensor, self.sight.range_m
        radius_m = 1000 * max(ring.radius_km for ring in sensor.published_radii)
        rule = replace(PUBLISHED_RADIUS, source=sensor.published_radii_source or PUBLISHED_RADIUS.source)
        return Check(rule, range_m, radius_m, True, any_height_unless(range_m < radius_m))

    def _place_checks(self) -> list[Check]:
        return [*super()._place_checks(), *([self._published_check()] if self.sensor.published_radii else [])]

    def _power_checks(self) -> list[Check]:
        sensor, worst_db = self.sensor, -to_db(self.worst[:ERROR])
        has_aircraft = bool(self.route_numbers or self.regions)
        return [
            Check(SIR, worst_db[:MERGED].min(axis=0), sensor.sir_limit_db),
            Check(BEARING_CI, worst_db[MERGED], sensor.bearing_limit_db, binds=self.scatterers.bound),
            Check(ERROR_SIZE, np.sqrt(self.worst[ERROR]), sensor.bearing_tolerance_deg, self.in_reach & has_aircraft),
            Check(FALSE_REPLIES, self.reply_reach_m, ISLS_PATH_M / 2, self.in_reach),
        ]

    def columns(self) -> dict[str, Any]:
        return super().columns() | {"shadow_length_m": self.shadow_length_m}

    def headline_columns(self) -> list[tuple[str, Array, Unit]]:
        sir, _, error, _ = self.power_checks
        error_deg = np.where(error.applies, error.value, np.nan)
        return [*super().headline_columns(), ("Lowest SIR", sir.value, "dB"), ("Bearing error", error_deg, "deg")]

    def totals(self) -> dict[str, Any]:
        routes, volumes = {}, {}
        for number in self.route_numbers:
            curves = self.whole.curves().of_route(number)
            routes[self.context.routes[number].id] = {
                "distance_m": curves.track.distance_m,
                "sir_uplink_db": curves.sir_db[UPLINK],
                "sir_downlink_db": curves.sir_db[DOWNLINK],
                "short_path_ci_db": curves.sir_db[MERGED],
                "bearing_error_deg": curves.error_deg,
                "in_cover": curves.covered,
            }
        for survey in self.whole.surveys():
            worst = survey.ratios.max(axis=1, initial=0)
            volumes[survey.region.id] = {
                "sir_db": -to_db(worst[:MERGED].max()),
                "short_path_ci_db": -to_db(worst[MERGED]),
                "bearing_error_deg": np.sqrt(worst[ERROR]),
            }
        return super().totals() | {"routes": routes, "volumes": volumes}

    def assumptions(self) -> list[str]:
        if self.route_numbers or self.regions:
            return super().assumptions()
        return [*super().assumptions(), "no route or airspace volume is in its range, so SIR is not assessed"]

    def rest(self, keep: Array) -> "SsrRest":
        return SsrRest(self, keep)


class SsrRest(Rest[SsrResult]):
    @cached_property
    def _on_routes(self) -> Array:
        return self.result.routes.summed(self.keep)

    @cached_property
    def _in_volumes(self) -> list[Survey]:
        surveys = []
        for volume in self.result.volumes:
            places, sums = volume.together
            surveys.append(Survey(volume.region, places, sums if self.keep.all() else volume.summed(places, self.keep)))
        return surveys

    def curves(self, one: SsrResult | None = None) -> Curves:
        if one is None:
            return Curves(self.result.routes.track, self.result.routes.covered, self._on_routes)
        routes = one.routes
        return Curves(
            routes.track, routes.covered, routes.total + between(self._on_routes, routes.places), routes.total
        )

    def surveys(self, one: SsrResult | None = None) -> list[Survey]:
        """With a joined turbine they may miss the worst place, which only the drop searches for."""
        if one is None or not one.volumes:
            return self._in_volumes
        return [volume.added_to(survey) for survey, volume in zip(self._in_volumes, one.volumes, strict=True)]

    @property
    def left_for_drop(self) -> str | None:
        return "airspace volumes" if self.result.regions else None

    def _worst(self, one: SsrResult | None) -> tuple[Array, list[str | None]]:
        """Each measure's worst sum, and the route or volume that has it."""
        curves, routes = self.curves(one), self.result.context.routes
        worst, names = np.zeros(MEASURES), list[str | None]([None] * MEASURES)
        if len(curves.track):
            counted = curves.ratios * curves.covered
            at = counted.argmax(axis=1)
            worst, names = counted[range(MEASURES), at], [f"on {routes[int(n)].label}" for n in curves.track.route[at]]
        for survey in self.surveys(one):
            found = survey.ratios.max(axis=1, initial=0)
            names = [f"in {survey.region.id}" if worse else n for worse, n in zip(found > worst, names, strict=True)]
            worst = np.maximum(worst, found)
        return worst, [name if value else None for name, value in zip(names, worst, strict=True)]

    def together(self, one: SsrResult | None = None) -> list[Finding]:
        result, sensor = self.result, self.result.sensor
        worst, where = self._worst(one)
        worst_db, link = (-to_db(worst[:ERROR])).tolist(), int(worst[:MERGED].argmax())
        ci_binds = result.ci_binds_all or worst_db[BOUND] < sensor.bearing_limit_db
        error_deg = float(np.sqrt(worst[ERROR])) if result.route_numbers or result.regions else np.nan
        return [
            farm_finding(FARM_SIR, worst_db[link], sensor.sir_limit_db, note=where[link]),
            farm_finding(FARM_SIR_CAUTION, worst_db[link], sensor.sir_caution_db, note=where[link]),
            farm_finding(
                FARM_BEARING_CI, worst_db[MERGED], sensor.bearing_limit_db, binds=ci_binds, note=where[MERGED]
            ),
            farm_finding(FARM_ERROR_SIZE, error_deg, sensor.bearing_tolerance_deg, note=where[ERROR]),
        ]
