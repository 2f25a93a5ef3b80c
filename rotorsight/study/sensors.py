"""What every sensor has."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from ..physics.units import wavelength_m
from .fields import Assumable, Label, Place, about, number
from .rule_sets import Jurisdiction, RuleLimit, RuleSetName

CATALOGUED = "the catalogue"  # begins `imported_from`, for a sensor that was found in it


class Grounded(Place):
    ground_m: float | None = number(
        "Ground height", None, -500, 9000, "Above sea level; left out, it comes from the terrain"
    )


class Site(Grounded):
    """Where an antenna stands."""

    antenna_height_m: float = number("Antenna height", 10.0, 0.1, 1000, "Electrical centre, above ground")


class SafeAltitude(NamedTuple):
    """A minimum sector altitude round an installation."""

    altitude_ft: float
    edges_deg: tuple[float, float]  # true bearings from it, clockwise
    range_m: float
    assumed: bool


class Sensor(Grounded, Assumable):
    """An installation of any kind."""

    kind: str
    name: Label | None = about("Name", None, "Shown in place of the kind and id")

    FAMILY: ClassVar[str]  # the name of its files in every package's `kinds`; it may cover several values of `kind`
    NAVIGATES: ClassVar[bool] = False  # whether a route that names it as its station is flown on it alone
    SURVEILS: ClassVar[bool] = False  # whether it is an air traffic radar
    NETWORKED: ClassVar[bool] = False  # whether its results depend on the others of its kind
    # Keys whose default stands in for a fact about the equipment, and so counts as an assumption.
    FACTS: ClassVar[tuple[str, ...]] = ()
    DETAILS: ClassVar[tuple[str, ...]] = ()  # the same, but only the checklist uses them

    @property
    def label(self) -> str:
        return self.name or f"{self.kind.upper()} {self.id}"

    @property
    def reach_m(self) -> float:
        """Beyond this distance none of its rules applies."""
        raise NotImplementedError

    @property
    def concern(self) -> tuple[float, str]:
        """The distance within which a site should be checked against it, and why."""
        return self.reach_m, "within its range"

    @property
    def safe_altitudes(self) -> Sequence[SafeAltitude]:
        return ()

    @property
    def strip_ends(self) -> Sequence[Place]:
        """The places to which it keeps a narrow strip free."""
        return ()

    @property
    def pattern_ids(self) -> Sequence[str | None]:
        """The measured antenna patterns that it uses."""
        return ()

    def is_assumed(self, key: str) -> bool:
        """Whether a value is marked as assumed, or was left to its default."""
        return key in self.assumed or key not in self.model_fields_set

    def assumed_keys(self) -> list[str]:
        """Keys marked as assumed, and facts that were left to their defaults."""
        defaulted = [key for key in (*self.FACTS, *self.DETAILS) if key not in self.model_fields_set]
        return list(dict.fromkeys([*self.assumed, *defaulted]))


class Station(Sensor, Site):
    """An installation with an antenna."""

    frequency_mhz: float = number("Frequency", 1000.0, 20, 100_000)

    FACTS: ClassVar[tuple[str, ...]] = ("antenna_height_m", "frequency_mhz")

    @property
    def wavelength_m(self) -> float:
        return wavelength_m(self.frequency_mhz)


class Protected(Sensor):
    """A sensor round which rule sets protect a volume."""

    rule_sets: tuple[RuleSetName, ...] | None = about("Rule sets", None, "Left out, those of the study's jurisdiction")
    rule_limits: tuple[RuleLimit, ...] = about(
        "Changed limits", (), "Each replaces a figure of a rule set", max_length=40
    )

    def usual_rule_sets(self, jurisdiction: Jurisdiction | None, *, alone: bool) -> tuple[RuleSetName, ...]:
        """`alone` says that no other beacon shares its site."""
        raise NotImplementedError
