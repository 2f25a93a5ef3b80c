"""A study's turbines as columns, with every gap filled and the filling recorded."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np

from ..lazy import cached_property
from ..physics.units import Array, Values
from ..study.model import Study
from ..study.turbines import Status, Turbine
from .columns import Columns
from .context import Context

# A typical turbine (ALG table 7), with the mast of GUID annex D.
ASSUMED_HUB_M = 100.0
ASSUMED_ROTOR_M = 100.0
ASSUMED_TOWER_M = 6.0
STATUSES = get_args(Status)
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
    tip_m: Array
    rcs_dbsm: Array  # NaN where the study's model applies
    tower_m: Array
    status: Array  # an index into STATUSES
    size_assumed: Array
    tip_assumed: Array
    tower_assumed: Array

    @property
    def proposed(self) -> Array:
        return self.status == STATUSES.index("proposed")

    @cached_property
    def doubtful(self) -> Array:
        """Whether the tip's altitude may really be higher than computed."""
        return self.tip_assumed | np.isnan(self.ground_m) | (self.terrain_m - self.ground_m > WIDE_DISAGREEMENT_M)

    @classmethod
    def of(cls, turbines: Sequence[Turbine], context: Context) -> "Fleet":
        study = context.study

        def column(key: str) -> Array:
            return np.array([inherited(study, turbine, key) for turbine in turbines], dtype=float)

        lat, lon, typed_m = np.array([(t.lat, t.lon, t.ground_m) for t in turbines], dtype=float).reshape(-1, 3).T
        terrain_m = context.terrain.height_m(lat, lon).astype(float) if context.terrain else np.full(lat.size, np.nan)
        hub_m, rotor_m, tip_m, tower_m = map(
            column, ("hub_height_m", "rotor_diameter_m", "tip_height_m", "tower_diameter_m")
        )
        gaps = np.isnan([hub_m, rotor_m, tip_m]).sum(axis=0)
        sizes_m = _completed(hub_m, rotor_m, tip_m)
        return cls(
            id=np.array([turbine.id for turbine in turbines], dtype=object),
            lat=lat,
            lon=lon,
            ground_m=np.where(np.isnan(typed_m), terrain_m, typed_m),
            terrain_m=terrain_m,
            hub_m=sizes_m[0],
            rotor_m=sizes_m[1],
            tip_m=sizes_m[2],
            rcs_dbsm=column("rcs_dbsm"),
            tower_m=np.where(np.isnan(tower_m), ASSUMED_TOWER_M, tower_m),
            status=np.array([STATUSES.index(status_of(study, turbine)) for turbine in turbines], dtype=np.int8),
            size_assumed=gaps > 1,
            tip_assumed=(gaps > 1) & np.isnan(tip_m),
            tower_assumed=np.isnan(tower_m),
        )


def inherited(study: Study, turbine: Turbine, key: str) -> Any:
    """The turbine's own value, or else its type's."""
    value = getattr(turbine, key)
    return getattr(study.item("turbine_types", turbine.type), key) if value is None and turbine.type else value


def status_of(study: Study, turbine: Turbine) -> str:
    return turbine.status or (turbine.farm and study.item("farms", turbine.farm).status) or "proposed"


def _completed(hub_m: Array, rotor_m: Array, tip_m: Array) -> tuple[Array, Array, Array]:
    """Any two give the third; a tip alone is shared out as on the typical turbine. Of two tips the higher counts."""
    rotor_m = _first_known(rotor_m, np.maximum(2 * (tip_m - hub_m), 0.5), tip_m * 2 / 3, ASSUMED_ROTOR_M)
    hub_m = _first_known(hub_m, np.maximum(tip_m - rotor_m / 2, 1), ASSUMED_HUB_M)
    return hub_m, rotor_m, np.fmax(tip_m, hub_m + rotor_m / 2)


def _first_known(values: Array, *fallbacks: Values) -> Array:
    for fallback in fallbacks:
        values = np.where(np.isnan(values), fallback, values)
    return values
