"""Changed copies of a study."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import PurePath
from typing import Any

from .fields import Named
from .model import Study, TerrainFiles
from .problems import explained
from .turbines import Turbine


def with_items(study: Study, collection: str, items: Iterable[Named]) -> Study:
    with explained():
        return study.changed(**{collection: tuple(items)})


def replaced(study: Study, collection: str, replacements: Mapping[str, Named]) -> Study:
    """Put new items in the places of the ids given."""
    items = list(getattr(study, collection))
    for item_id, item in replacements.items():
        items[study.position_of(collection, item_id)] = item
    return with_items(study, collection, items)


def relocated(study: Study, turbine: Turbine, lat: float, lon: float) -> Turbine:
    """Where the study has terrain, a turbine that moves leaves its typed ground height behind."""
    changes: dict[str, Any] = {"lat": lat, "lon": lon}
    if study.has_terrain and (lat, lon) != (turbine.lat, turbine.lon):
        changes |= {"ground_m": None, "assumed": [key for key in turbine.assumed if key != "ground_m"] or None}
    with explained(f"turbine {turbine.id!r}"):
        return turbine.changed(**changes)


def moved(study: Study, places: Mapping[str, tuple[float, float]]) -> Study:
    """Move turbines, by id, to a latitude and longitude."""
    turbines = {key: relocated(study, study.item("turbines", key), *place) for key, place in places.items()}
    return replaced(study, "turbines", turbines)


def with_terrain(study: Study, **changes: Any) -> Study:
    with explained("terrain"):
        return study.changed(terrain=(study.terrain or TerrainFiles()).changed(**changes))


def with_terrain_paths(study: Study, convert: Callable[[str], str]) -> Study:
    return with_terrain(study, files=[convert(file) for file in study.terrain_files]) if study.terrain_files else study


def with_terrain_files(study: Study, files: Sequence[str]) -> Study:
    """Add files; each takes the place of any earlier one of the same name."""
    names = {PurePath(file).name for file in files}
    return with_terrain(
        study, files=[*(file for file in study.terrain_files if PurePath(file).name not in names), *files]
    )
