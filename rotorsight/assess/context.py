"""What every sensor of a study shares."""

from dataclasses import dataclass

from ..lazy import cached_property
from ..study.model import Settings, Study
from ..terrain.mosaic import Terrain
from .legs import corners, declination_deg, station_of
from .tracks import RouteLine


@dataclass(frozen=True, eq=False)
class Context:
    study: Study
    terrain: Terrain | None = None
    step: float = 1.0  # scales every sampling step, to show that results do not depend on them

    @property
    def settings(self) -> Settings:
        return self.study.settings

    @property
    def radius_m(self) -> float:
        return self.settings.earth_radius_m

    @cached_property
    def routes(self) -> tuple[RouteLine, ...]:
        return tuple(RouteLine.of(route, corners(self.study, route)) for route in self.study.routes)

    @cached_property
    def _stations(self) -> list[tuple[float, float, float | None]]:
        """What procedures are measured from."""
        found = ((station_of(self.study, route), declination_deg(self.study, route)) for route in self.study.routes)
        return [(station.lat, station.lon, north_deg) for station, north_deg in found if station]

    def gives_same_results(self, other: "Context") -> bool:
        """Whether a sensor and a turbine that did not change have the same results in both."""
        shared = ("settings", "routes", "turbine_types", "farms", "patterns")
        same_terrain = (self.terrain and self.terrain.key) == (other.terrain and other.terrain.key)
        return (
            same_terrain
            and self._stations == other._stations
            and self.step == other.step
            and all(getattr(self.study, key) == getattr(other.study, key) for key in shared)
        )
