"""A study's turbines as columns, with every gap filled and the filling recorded."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..lazy import cached_property
from ..physics.units import Array
from ..study.turbines import Turbine
from .columns import Columns
from .context import Context

# A typical turbine (ALG table 7), with the mast of GUID annex D.
ASSUMED_HUB_M = 100.0
ASSUMED_ROTOR_M = 100.0
ASSUMED_TOWER_M = 6.0
WIDE_DISAGREEMENT_M = 25.0  # between a typed ground height and the terrain


@dataclass(frozen=True, eq=False)
class Fleet(Columns):
    id: Array
    lat: Array
    lon: Array
    ground_m: Array  # NaN where unknown
    terrain_m: Array  # the ground as the terrain alone gives it
    hub_m: Array
    rotor_m: Array
    rcs_dbsm: Array  # NaN where the study's model applies
    tower_m: Array
    proposed: Array
    size_assumed: Array
    tower_assumed: Array

    @cached_property
    def tip_m(self) -> Array:
        return self.hub_m + self.rotor_m / 2

    @cached_property
    def doubtful(self) -> Array:
        """Whether the tip's altitude may really be higher than computed."""
        return self.size_assumed | np.isnan(self.ground_m) | (self.terrain_m - self.ground_m > WIDE_DISAGREEMENT_M)

    @classmethod
    def of(cls, turbines: Sequence[Turbine], context: Context) -> "Fleet":
        def column(key: str) -> Array:
            return np.array([getattr(turbine, key) for turbine in turbines], dtype=float)

        hub_m, rotor_m, tower_m = column("hub_height_m"), column("rotor_diameter_m"), column("tower_diameter_m")
        lat, lon, typed_m = column("lat"), column("lon"), column("ground_m")
        terrain_m = context.terrain.height_m(lat, lon).astype(float) if context.terrain else np.full(lat.size, np.nan)
        return cls(
            id=np.array([turbine.id for turbine in turbines], dtype=object),
            lat=lat,
            lon=lon,
            ground_m=np.where(np.isnan(typed_m), terrain_m, typed_m),
            terrain_m=terrain_m,
            hub_m=np.nan_to_num(hub_m, nan=ASSUMED_HUB_M),
            rotor_m=np.nan_to_num(rotor_m, nan=ASSUMED_ROTOR_M),
            rcs_dbsm=column("rcs_dbsm"),
            tower_m=np.nan_to_num(tower_m, nan=ASSUMED_TOWER_M),
            proposed=np.array([turbine.status in (None, "proposed") for turbine in turbines], dtype=bool),
            size_assumed=np.isnan(hub_m + rotor_m),
            tower_assumed=np.isnan(tower_m),
        )
