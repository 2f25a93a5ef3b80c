"""What every sensor has."""

from typing import ClassVar

from ..physics.units import wavelength_m
from .fields import Assumable, Label, Place, about, number
from .rule_sets import Jurisdiction, RuleLimit, RuleSetName


class Site(Place):
    """Where an antenna stands."""

    ground_m: float | None = number(
        "Ground height", None, -500, 9000, "Above sea level; left out, it comes from the terrain"
    )
    antenna_height_m: float = number("Antenna height", 10.0, 0.1, 1000, "Electrical centre, above ground")


class Sensor(Site, Assumable):
    kind: str
    name: Label | None = about("Name", None, "Shown in place of the kind and id")
    frequency_mhz: float = number("Frequency", 1000.0, 20, 100_000)

    # Keys whose default stands in for a fact about the equipment, and so counts as an assumption.
    FACTS: ClassVar[tuple[str, ...]] = ("antenna_height_m", "frequency_mhz")
    DETAILS: ClassVar[tuple[str, ...]] = ()  # the same, but only the checklist uses them

    @property
    def label(self) -> str:
        return self.name or f"{self.kind.upper()} {self.id}"

    @property
    def wavelength_m(self) -> float:
        return wavelength_m(self.frequency_mhz)

    def is_assumed(self, key: str) -> bool:
        """Whether a value is marked as assumed, or was left to its default."""
        return key in self.assumed or key not in self.model_fields_set

    def assumed_keys(self) -> list[str]:
        """Keys marked as assumed, and facts that were left to their defaults."""
        defaulted = [key for key in (*self.FACTS, *self.DETAILS) if key not in self.model_fields_set]
        return list(dict.fromkeys([*self.assumed, *defaulted]))


class Protected(Sensor):
    """A sensor round which rule sets protect a volume."""

    rule_sets: tuple[RuleSetName, ...] | None = about("Rule sets", None, "Left out, those of the study's jurisdiction")
    rule_limits: tuple[RuleLimit, ...] = about(
        "Changed limits", (), "Each replaces a figure of a rule set", max_length=40
    )

    def usual_rule_sets(self, jurisdiction: Jurisdiction | None, *, alone: bool) -> tuple[RuleSetName, ...]:
        """`alone` says that no other beacon shares its site."""
        raise NotImplementedError
