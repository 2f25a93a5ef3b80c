"""Putting what a reader found into a study."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .assess.assessment import RESULT_TYPES
from .assess.nearby import PlaceIndex
from .study import edits
from .study.model import Study


def within_reach(study: Study, turbines: Sequence[dict[str, Any]], *, swapped: bool = False) -> list[dict[str, Any]]:
    """Those that any of the study's sensors reaches."""
    lat, lon = np.array([(turbine["lat"], turbine["lon"]) for turbine in turbines]).reshape(-1, 2).T
    index = PlaceIndex(np.clip(lon, -90, 90), lat) if swapped else PlaceIndex(lat, lon)
    reached = np.zeros(lat.size, dtype=bool)
    for sensor in study.sensors:
        reached[index.within(sensor.lat, sensor.lon, RESULT_TYPES[type(sensor)].reach_of(sensor))] = True
    return [turbines[row] for row in np.flatnonzero(reached).tolist()]


def study_warnings(study: Study, turbines: Sequence[dict[str, Any]]) -> list[str]:
    """What is odd about these turbines in this study."""
    warnings = []
    if study.sensors and turbines and not within_reach(study, turbines):
        swapped = within_reach(study, turbines, swapped=True)
        hint = "They would be with latitude and longitude swapped." if swapped else "Check the coordinate system."
        warnings.append(f"None of the turbines is within range of a sensor. {hint}")
    taken = {(round(turbine.lat, 5), round(turbine.lon, 5)) for turbine in study.turbines}
    if repeats := sum((round(turbine["lat"], 5), round(turbine["lon"], 5)) in taken for turbine in turbines):
        warnings.append(f"{repeats:,} of the turbines stand where the study already has one.")
    return warnings


def with_new(study: Study, collection: str, items: Sequence[dict[str, Any]]) -> Study:
    """Add items given as data. An id that is taken gets a number, and a turbine's farm and type are made if need be."""
    ids = edits.free_ids((item.id for item in getattr(study, collection)), (item["id"] for item in items))
    lists = {collection: [item | {"id": name} for item, name in zip(items, ids, strict=True)]}
    for key, referred in (("farm", "farms"), ("type", "turbine_types")) if collection == "turbines" else ():
        known = {item.id for item in getattr(study, referred)}
        lists[referred] = [
            {"id": name} for name in dict.fromkeys(item.get(key) for item in items) if name and name not in known
        ]
    return edits.added(study, **lists)
