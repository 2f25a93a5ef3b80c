"""Navigation beacons."""

from typing import Literal

from .fields import Part, about, number
from .rule_sets import RuleSetName
from .sensors import Protected


class Sector(Part):
    """Airspace whose lowest, farthest aircraft must keep a clear Fresnel zone to the beacon."""

    BLANK = {"from_deg": 0, "to_deg": 0, "altitude_ft": 2000, "assumed": True}

    from_deg: float = number("From", ..., 0, 360, "The sector runs clockwise from here")
    to_deg: float = number("To", ..., 0, 360, "The same as 'from' for a full circle")
    altitude_ft: float = number("Minimum safe altitude", ..., -1500, 100_000, "Above sea level")
    range_nm: float = number("Range", 25.0, 0.1, 300)
    assumed: bool = about("Assumed", False, "The limits are estimated, not taken from a chart")


class Navaid(Protected):
    kind: Literal["tacan"] = "tacan"
    frequency_mhz: float = number("Frequency", 1215.0, 20, 100_000)
    range_km: float = number("Service range", 240.76, 0.5, 1000)
    sectors: tuple[Sector, ...] = about("Minimum safe altitude sectors", (), max_length=72)
    reference_tip_altitude_m: float | None = number(
        "Reference tip altitude", None, -500, 10_000, "The rings are drawn for it; by default the highest proposed tip"
    )

    def usual_rule_sets(self) -> tuple[RuleSetName, ...]:
        """ICAO's guidance does not name TACAN."""
        return ("faa-6820.10",) if self.kind == "tacan" else ("faa-6820.10", "icao-015-2009")
