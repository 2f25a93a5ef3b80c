"""Each turbine's radar cross-section under the study's model."""

import numpy as np

from ..physics import rcs
from ..physics.units import Array, from_db
from ..study.model import Settings
from .fleet import Fleet


def constant_rcs_m2(fleet: Fleet, settings: Settings, *, bistatic: bool) -> Array:
    """The turbine's own value where it has one."""
    if settings.rcs_model == "scaled":
        modelled_m2 = rcs.scaled_m2(fleet.hub_m, fleet.rotor_m / 2)
    else:
        modelled_m2 = from_db(settings.bistatic_rcs_dbsm if bistatic else settings.monostatic_rcs_dbsm)
    return np.where(np.isnan(fleet.rcs_dbsm), modelled_m2, from_db(fleet.rcs_dbsm))
