"""One turbine picked up and tried in other places, at a cost that does not grow with the farm."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..lazy import cached_property
from ..physics.geodesy import range_and_azimuth
from .assessment import Assessment
from .base import Rest, SensorResult
from .findings import Verdict
from .fleet import Fleet
from .summary import Summary, summarise


class Held:
    """An assessment with one turbine, or none, lifted out of it."""

    def __init__(self, assessment: Assessment, turbine_id: str | None) -> None:
        self.assessment = assessment
        self.row = None if turbine_id is None else assessment.study.position_of("turbines", turbine_id)
        self._rests: dict[str, Rest[Any]] = {}

    def rest(self, sensor_id: str) -> Rest[Any]:
        if sensor_id not in self._rests:
            result, keep = self.assessment.results[sensor_id], self.assessment.rows[sensor_id] != self.row
            self._rests[sensor_id] = result.whole if keep.all() else result.rest(keep)
        return self._rests[sensor_id]

    @cached_property
    def in_place(self) -> "Placed":
        return Placed(self, None, {}) if self.row is None else self._placed(self.assessment.fleet.take([self.row]))

    def at(self, lat: float, lon: float) -> "Placed":
        own = self.in_place.turbine
        assert own is not None
        if (lat, lon) == (own.lat[0], own.lon[0]):  # where it keeps a typed ground height
            return self.in_place
        return self._placed(own.placed(np.array([lat]), np.array([lon]), self.assessment.context))

    def _placed(self, turbine: Fleet) -> "Placed":
        lat, lon, reach_m = self.assessment.sensor_places
        reached = range_and_azimuth(lat, lon, turbine.lat, turbine.lon)[0] <= reach_m
        keys = [key for key, near in zip(self.assessment.results, reached, strict=True) if near]
        return Placed(self, turbine, {key: self.rest(key).join(turbine) for key in keys})


@dataclass(frozen=True)
class Placed:
    held: Held
    turbine: Fleet | None
    results: dict[str, SensorResult[Any]]  # the turbine alone, for each sensor that reaches it

    def summary(self, sensor_id: str) -> Summary:
        return summarise(self.held.rest(sensor_id), self.results.get(sensor_id))

    def _chosen(self, sensor_id: str | None) -> list[SensorResult[Any]]:
        return [result for key, result in self.results.items() if sensor_id in (None, key)]

    def verdict(self, sensor_id: str | None = None) -> Verdict:
        otherwise = Verdict.CLEAR if self.held.assessment.results else Verdict.UNCONFIRMED
        return Verdict(max((int(result.verdicts[0]) for result in self._chosen(sensor_id)), default=otherwise))

    def hidden(self, sensor_id: str | None = None) -> bool:
        chosen = self._chosen(sensor_id)
        return bool(chosen) and not any(result.in_sight[0] for result in chosen)
