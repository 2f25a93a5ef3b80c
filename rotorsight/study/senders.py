"""Point-to-point links, and broadcast and mobile transmitters."""

from typing import Literal, Self

from pydantic import model_validator

from ..physics.geodesy import range_and_azimuth
from .fields import Label, about, number
from .sensors import Sensor, Site

_SHORTEST_LINK_M = 10.0
_LONGEST_PATH_M = 500_000.0


class Receiver(Site):
    name: Label | None = about("Name", None)


class Radio(Sensor):
    """Something that sends to fixed receivers."""

    peak_power_w: float = number("Power", 100.0, 0.001, 1e8)
    ci_limit_db: float = number("C/I limit", 20.0, 0, 120, "Direct over reflected power at a receiver")

    FACTS = (*Sensor.FACTS, "peak_power_w", "ci_limit_db")

    @property
    def ends(self) -> dict[str, Site]:
        """The receivers, by name."""
        raise NotImplementedError

    @property
    def lengths_m(self) -> list[float]:
        return [float(range_and_azimuth(self.lat, self.lon, end.lat, end.lon)[0]) for end in self.ends.values()]

    @model_validator(mode="after")
    def _ends_are_apart(self) -> Self:
        for name, length_m in zip(self.ends, self.lengths_m, strict=True):
            if not _SHORTEST_LINK_M <= length_m <= _LONGEST_PATH_M:
                raise ValueError(f"{name} is {length_m:,.0f} m away; it must be between 10 m and 500 km")
        return self


class Link(Radio):
    """A point-to-point link with the same dish at both ends."""

    kind: Literal["link"] = "link"
    frequency_mhz: float = number("Frequency", 4500.0, 20, 100_000)
    ci_limit_db: float = number("C/I limit", 50.0, 0, 120, "Direct over reflected power; ask the link's operator")
    dish_diameter_m: float = number("Dish diameter", 2.0, 0.05, 50)
    dish_efficiency_percent: float = number("Dish efficiency", 55.0, 1, 100)
    fresnel_zones: float = number("Protected Fresnel zones", 2.0, 0.5, 5, "Usually 1, 1.5 or 2")
    far_end: Site = about("Far end", ...)

    FACTS = (*Radio.FACTS, "dish_diameter_m")

    @property
    def ends(self) -> dict[str, Site]:
        return {"the far end": self.far_end}


class Transmitter(Radio):
    """A broadcast or mobile transmitter. It and its receivers have the same gain in every direction."""

    kind: Literal["transmitter"] = "transmitter"
    frequency_mhz: float = number("Frequency", 100.0, 20, 100_000)
    peak_power_w: float = number("Power", 10_000.0, 0.001, 1e8)
    gain_dbi: float = number("Antenna gain", 0.0, -20, 70)
    receivers: tuple[Receiver, ...] = about("Receivers", (), max_length=40)

    @property
    def ends(self) -> dict[str, Site]:
        return {f"receiver {n}" + (f" ({r.name})" if r.name else ""): r for n, r in enumerate(self.receivers, 1)}
