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


@dataclass(frozen=True, eq=False)
class Fleet(Columns):
    id: Array
    lat: Array
    lon: Array
    ground_m: Array  # NaN where unknown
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

    @classmethod
    def of(cls, turbines: Sequence[Turbine], context: Context) -> "Fleet":
        def column(key: str) -> Array:
            return np.array([getattr(turbine, key) for turbine in turbines], dtype=float)

        hub_m, rotor_m, tower_m = column("hub_height_m"), column("rotor_diameter_m"), column("tower_diameter_m")
        return cls(
            id=np.array([turbine.id for turbine in turbines], dtype=object),
            lat=column("lat"),
            lon=column("lon"),
            ground_m=column("ground_m"),
            hub_m=np.nan_to_num(hub_m, nan=ASSUMED_HUB_M),
            rotor_m=np.nan_to_num(rotor_m, nan=ASSUMED_ROTOR_M),
            rcs_dbsm=column("rcs_dbsm"),
            tower_m=np.nan_to_num(tower_m, nan=ASSUMED_TOWER_M),
            proposed=np.array([turbine.status in (None, "proposed") for turbine in turbines], dtype=bool),
            size_assumed=np.isnan(hub_m + rotor_m),
            tower_assumed=np.isnan(tower_m),
        )
