"""A study's turbines as columns, with every gap filled and the filling recorded."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np

from ..lazy import cached_property
from ..physics import doppler
from ..physics.units import Array, Values, from_db
from ..study.model import Study
from ..study.turbines import Status, Turbine
from .columns import Columns
from .context import Context

# A typical turbine (ALG table 7), with the mast of GUID annex D.
ASSUMED_HUB_M = 100.0
ASSUMED_ROTOR_M = 100.0
ASSUMED_TOWER_M = 6.0
ASSUMED_TAPER_DEG = 0.6  # THESIS 3.2.2
ASSUMED_TIP_SPEED_M_S = 80.0  # about the fastest in THESIS 4.3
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
    reflectivity: Array  # the share of its RCS that a treatment leaves
    tower_m: Array
    taper: Array  # radians
    metal: Array
    tip_speed_m_s: Array
    status: Array  # an index into STATUSES
    size_assumed: Array
    tip_assumed: Array
    tower_assumed: Array
    speed_assumed: Array
    size_marked: Array  # the study marks a size as assumed
    ground_marked: Array
    rotor_guessed: Array

    @cached_property
    def proposed(self) -> Array:
        return self.status == STATUSES.index("proposed")

    @cached_property
    def below_terrain(self) -> Array:
        """Whether the typed ground is so far under the terrain that one of the two must be wrong."""
        return self.terrain_m - self.ground_m > WIDE_DISAGREEMENT_M

    def design(self, context: Context) -> "Fleet":
        """One turbine to try in other places: the tallest proposed; else the tallest; else a typical one.

        Of equally tall ones it is the highest and then the widest, whatever their order.
        """
        if not len(self):
            return Fleet.of([Turbine(id="typical", lat=0, lon=0)], context)
        rows = np.arange(len(self))
        for key in (self.proposed, self.tip_m, np.nan_to_num(self.ground_m, nan=-np.inf), self.rotor_m):
            rows = rows[key[rows] == key[rows].max()]
        return self.take([rows[self.id[rows].argmin()]])

    def placed(self, lat: Array, lon: Array, context: Context) -> "Fleet":
        """Copies of the first turbine at these places, on the terrain if there is one, or else on its own ground."""
        copies = replace(self.take(np.zeros(lat.size, dtype=int)), lat=lat, lon=lon)
        if context.terrain is None:
            return copies
        terrain_m = context.terrain.height_m(lat, lon).astype(float)
        unmarked = np.zeros(lat.size, dtype=bool)
        return replace(copies, ground_m=_above_water(terrain_m), terrain_m=terrain_m, ground_marked=unmarked)

    @classmethod
    def of(cls, turbines: Sequence[Turbine], context: Context) -> "Fleet":
        study = context.study

        def column(key: str) -> Array:
            return np.array([inherited(study, turbine, key) for turbine in turbines], dtype=float)

        def marked(*keys: str) -> Array:
            return np.array([bool(t.assumed) and any(key in t.assumed for key in keys) for t in turbines], dtype=bool)

        lat, lon, typed_m = np.array([(t.lat, t.lon, t.ground_m) for t in turbines], dtype=float).reshape(-1, 3).T
        terrain_m = context.terrain.height_m(lat, lon).astype(float) if context.terrain else np.full(lat.size, np.nan)
        hub_m, rotor_m, tip_m, tower_m = map(
            column, ("hub_height_m", "rotor_diameter_m", "tip_height_m", "tower_diameter_m")
        )
        gaps = np.isnan([hub_m, rotor_m, tip_m]).sum(axis=0)
        sizes_m = _completed(hub_m, rotor_m, tip_m)
        speed_m_s = doppler.tip_speed_m_s(sizes_m[1] / 2, column("rotor_rpm"))
        return cls(
            id=np.array([turbine.id for turbine in turbines], dtype=object),
            lat=lat,
            lon=lon,
            ground_m=np.where(np.isnan(typed_m), _above_water(terrain_m), typed_m),
            terrain_m=terrain_m,
            hub_m=sizes_m[0],
            rotor_m=sizes_m[1],
            tip_m=sizes_m[2],
            rcs_dbsm=column("rcs_dbsm"),
            reflectivity=from_db(-_first_known(column("rcs_reduction_db"), 0.0)),
            tower_m=np.where(np.isnan(tower_m), ASSUMED_TOWER_M, tower_m),
            taper=np.radians(_first_known(column("tower_taper_deg"), ASSUMED_TAPER_DEG)),
            metal=np.array([inherited(study, turbine, "blades") != "dielectric" for turbine in turbines], dtype=bool),
            tip_speed_m_s=_first_known(speed_m_s, ASSUMED_TIP_SPEED_M_S),
            speed_assumed=np.isnan(speed_m_s),
            status=np.array([STATUSES.index(study.status_of(turbine)) for turbine in turbines], dtype=np.int8),
            size_assumed=gaps > 1,
            tip_assumed=(gaps > 1) & np.isnan(tip_m),
            tower_assumed=np.isnan(tower_m),
            size_marked=marked("hub_height_m", "rotor_diameter_m", "tip_height_m"),
            ground_marked=marked("ground_m"),
            rotor_guessed=((gaps > 1) & np.isnan(rotor_m)) | marked("rotor_diameter_m"),
        )


def _above_water(terrain_m: Array) -> Array:
    """Terrain below sea level may be the sea bed, and a turbine's heights count from the surface."""
    return np.maximum(terrain_m, 0)


def inherited(study: Study, turbine: Turbine, key: str) -> Any:
    """The turbine's own value, or else its type's."""
    value = getattr(turbine, key)
    return getattr(study.item("turbine_types", turbine.type), key) if value is None and turbine.type else value


def _completed(hub_m: Array, rotor_m: Array, tip_m: Array) -> tuple[Array, Array, Array]:
    """Any two give the third; a tip alone is shared out as on the typical turbine. Of two tips the higher counts."""
    rotor_m = _first_known(rotor_m, np.maximum(2 * (tip_m - hub_m), 0.5), tip_m * 2 / 3, ASSUMED_ROTOR_M)
    hub_m = _first_known(hub_m, np.maximum(tip_m - rotor_m / 2, 1), ASSUMED_HUB_M)
    return hub_m, rotor_m, np.fmax(tip_m, hub_m + rotor_m / 2)


def _first_known(values: Array, *fallbacks: Values) -> Array:
    for fallback in fallbacks:
        values = np.where(np.isnan(values), fallback, values)
    return values
