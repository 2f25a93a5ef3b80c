"""Areas drawn on the map."""

from typing import Self

import numpy as np
import shapely
from pydantic import model_validator

from .fields import Named, Place, about


class Area(Named):
    points: tuple[Place, ...] = about("Corners", ..., min_length=3, max_length=20_000)

    def polygon(self) -> shapely.Polygon:
        """In longitude and latitude, continuous across the antimeridian."""
        lon, lat = np.array([(point.lon, point.lat) for point in self.points]).T
        return shapely.Polygon(np.column_stack([np.unwrap(lon, period=360), lat]))

    @model_validator(mode="after")
    def _encloses_something(self) -> Self:
        if not self.polygon().is_valid:
            raise ValueError("the outline crosses itself or encloses nothing")
        return self


class Boundary(Area):
    """Land that is available for turbines."""
