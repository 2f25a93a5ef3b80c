"""Trying a turbine in many places at once, against the rules that the study has chosen."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from ..assess.assessment import Assessment
from ..assess.base import SensorResult
from ..assess.findings import Check, Rule, Severity
from ..assess.fleet import Fleet
from ..assess.sight import Sight, glance, look
from ..lazy import cached_property
from ..physics.geodesy import centre, range_and_azimuth
from ..physics.units import Array
from ..study.turbines import Turbine


@dataclass(frozen=True, eq=False)
class Ceiling:
    tip_m: Array  # infinite where no rule binds; NaN where the ground is unknown
    binding: Array  # the sensor and rule, in words


def met_by_default(rule: Rule) -> bool:
    return rule.severity > Severity.TRIGGER


def _in_words(result: SensorResult[Any], rule: Rule) -> str:
    return f"{result.sensor.label}: {rule.title}"


class Judge:
    def __init__(self, assessment: Assessment) -> None:
        self.assessment, self.context, self.study = assessment, assessment.context, assessment.study

    @cached_property
    def _rules_of(self) -> dict[str, list[Rule]]:
        nobody = self.assessment.fleet.take([])
        return {
            key: [check.rule for check in result.alone(nobody).siting_checks()]
            for key, result in self.assessment.results.items()
        }

    @cached_property
    def offered(self) -> dict[str, Rule]:
        """The rules that a place and a height settle."""
        return {rule.name: rule for rules in self._rules_of.values() for rule in rules}

    def _wanted(self, rule: Rule) -> bool:
        siting = self.study.siting
        return rule.name in siting.also or (met_by_default(rule) and rule.name not in siting.waived)

    @cached_property
    def chosen(self) -> list[str]:
        rules = (rule for rules in self._rules_of.values() for rule in rules)
        return list(dict.fromkeys(rule.name for rule in rules if self._wanted(rule)))

    @cached_property
    def design(self) -> Fleet:
        """The turbine that the ceiling is worked out for."""
        usual, name = self.assessment.fleet.design(self.context), self.study.siting.turbine_type
        if name is None:
            return usual
        ground_m = None if np.isnan(usual.ground_m[0]) else float(usual.ground_m[0])
        return Fleet.of([Turbine(id=name, lat=0, lon=0, type=name, ground_m=ground_m)], self.context)

    @cached_property
    def usual_spacing_m(self) -> float:
        """The smallest gap between proposed turbines, kept between 1 and 5 rotor diameters."""
        fleet = self.assessment.fleet.take(self.assessment.fleet.proposed)
        rotor_m, gap_m = max(self.assessment.fleet.design(self.context).rotor_m[0], 1), np.inf
        if len(fleet) > 1:
            points = shapely.points(fleet.lon * np.cos(np.radians(fleet.lat.mean())), fleet.lat)
            one, other = shapely.STRtree(points).query_nearest(points, exclusive=True, all_matches=False)
            gaps_m = range_and_azimuth(fleet.lat[one], fleet.lon[one], fleet.lat[other], fleet.lon[other])[0]
            gap_m = gaps_m.min(initial=np.inf)
        return float(np.floor(np.clip(gap_m - 0.01, rotor_m, 5 * rotor_m)))

    def _near(self, probes: Fleet) -> Iterator[SensorResult[Any]]:
        middle = centre(probes.lat, probes.lon)
        spread_m = range_and_azimuth(*middle, probes.lat, probes.lon)[0].max()
        lat, lon, reach_m = self.assessment.sensor_places
        near = range_and_azimuth(*middle, lat, lon)[0] <= reach_m + spread_m
        return (result for result, wanted in zip(self.assessment.results.values(), near, strict=True) if wanted)

    def _checks(self, result: SensorResult[Any], probes: Fleet) -> list[tuple[str, Check]]:
        """Each chosen rule of a sensor, in words and with its outcome. A profile is only drawn where it can matter."""
        if not any(map(self._wanted, self._rules_of[result.sensor.id])):
            return []

        def outcome(sight: Sight) -> list[Check]:
            tried = result.alone(probes)
            tried.sight = sight
            return [check for check in tried.siting_checks() if self._wanted(check.rule)]

        checks = outcome(sight := glance(result.antenna, probes))
        bound = [np.isfinite(c.tallest_tip_m) for c in checks if c.rule.needs_sight and c.tallest_tip_m is not None]
        if (rows := np.flatnonzero(np.any(bound, axis=0))).size:
            hidden_m, some = np.zeros(len(probes)), probes.take(rows)
            closer = look(
                result.antenna, some, (result.sensor.wavelength_m,), result.reach_m, self.context, with_loss=False
            )
            hidden_m[rows] = closer.hidden_m
            checks = outcome(replace(sight, hidden_m=hidden_m))
        return [(_in_words(result, check.rule), check) for check in checks]

    def _unknown(self, probes: Fleet) -> Array:
        return np.isnan(probes.ground_m) & self.study.has_terrain

    def ceiling_of(self, probes: Fleet) -> Ceiling:
        tip_m, binding = np.full(len(probes), np.inf), np.full(len(probes), "", dtype=object)
        for words, check in (pair for result in self._near(probes) for pair in self._checks(result, probes)):
            assert check.tallest_tip_m is not None
            lower = check.tallest_tip_m < tip_m
            tip_m[lower], binding[lower] = check.tallest_tip_m[lower], words
        return Ceiling(np.where(self._unknown(probes), np.nan, np.maximum(tip_m, 0)), binding)

    def ceiling(self, lat: Array, lon: Array) -> Ceiling:
        return self.ceiling_of(self.design.placed(lat, lon, self.context))

    def objections(self, probes: Fleet) -> Array:
        """For each, a reason why it cannot stand there, or an empty text."""
        found = np.where(self._unknown(probes), "the ground is unknown", "").astype(object)
        for result in self._near(probes):
            rows = np.flatnonzero(found == "")
            for words, check in self._checks(result, probes.take(rows)):
                found[rows[check.failed]] = words
        return found

    def confirmed_objections(self, full: Assessment) -> Array:
        """The same, read from a full assessment."""
        found = np.full(len(full.fleet), "", dtype=object)
        for key, result in full.results.items():
            for check in result.checks:
                if check.rule in self._rules_of.get(key, ()) and self._wanted(check.rule):
                    found[full.rows[key][check.failed]] = _in_words(result, check.rule)
        return found

    @cached_property
    def _sites(self) -> list[shapely.Polygon]:
        return [boundary.polygon() for boundary in self.study.boundaries]

    def on_site(self, lat: Array, lon: Array) -> Array:
        """Everywhere, in a study without boundaries."""
        inside = np.full(lat.shape, not self._sites)
        for site in self._sites:
            west = site.bounds[0]
            inside |= shapely.contains_xy(site, west + (lon - west) % 360, lat)
        return inside
