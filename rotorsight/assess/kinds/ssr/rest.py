"""A secondary radar's turbines taken together, along routes and in volumes."""

from typing import TYPE_CHECKING

import numpy as np

from ....lazy import cached_property
from ....physics.units import Array, to_db
from ...findings import Finding, farm_finding
from ...measures import Measure
from ...rest import Rest
from ...tracks import between
from .along_routes import Curves
from .in_volumes import Survey
from .multipath import BOUND, ERROR, MEASURES, MERGED
from .rules import FARM_BEARING_CI, FARM_ERROR_SIZE, FARM_SIR, FARM_SIR_CAUTION

if TYPE_CHECKING:
    from .result import SsrResult


class SsrRest(Rest["SsrResult"]):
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

    def curves(self, one: "SsrResult | None" = None) -> Curves:
        if one is None:
            return Curves(self.result.routes.track, self.result.routes.covered, self._on_routes)
        routes = one.routes
        return Curves(
            routes.track, routes.covered, routes.total + between(self._on_routes, routes.places), routes.total
        )

    def surveys(self, one: "SsrResult | None" = None) -> list[Survey]:
        """With a joined turbine they may miss the worst place, which only the drop searches for."""
        if one is None or not one.volumes:
            return self._in_volumes
        return [volume.added_to(survey) for survey, volume in zip(self._in_volumes, one.volumes, strict=True)]

    @property
    def left_for_drop(self) -> str | None:
        return "airspace volumes" if self.result.regions else None

    def _worst(self, one: "SsrResult | None") -> tuple[Array, list[str | None]]:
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

    def together(self, one: "SsrResult | None" = None) -> list[Finding]:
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

    def impacts(self, one: "SsrResult | None" = None) -> list[Measure]:
        worst = self._worst(one)[0]
        return [
            Measure("Bearing error", "deg", False, float(np.sqrt(worst[ERROR]))),
            Measure("Lowest SIR", "dB", True, float(-to_db(worst[:MERGED].max()))),
        ]
