"""Flight routes."""

from .fields import Label, Named, Place, Text, about, number


class RoutePoint(Place):
    BLANK = {"altitude_ft": 3000}

    altitude_ft: float = number("Altitude", ..., -1500, 100_000, "Above sea level")


class Route(Named):
    """Rhumb lines from point to point, with the altitude linear along each."""

    name: Label | None = about("Name", None)
    points: tuple[RoutePoint, ...] = about("Points", ..., min_length=2, max_length=20_000)
    note: Text | None = about("Note", None)

    @property
    def label(self) -> str:
        return self.name or self.id
