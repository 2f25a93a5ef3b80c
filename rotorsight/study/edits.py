"""Changed copies of a study."""

from collections.abc import Iterable, Mapping

from .fields import Named
from .model import Study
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
    with explained(f"turbine {turbine.id!r}"):
        return turbine.changed(lat=lat, lon=lon)


def moved(study: Study, places: Mapping[str, tuple[float, float]]) -> Study:
    """Move turbines, by id, to a latitude and longitude."""
    turbines = {key: relocated(study, study.item("turbines", key), *place) for key, place in places.items()}
    return replaced(study, "turbines", turbines)
