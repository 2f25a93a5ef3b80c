"""Turbines, their types and their farms. A size that is left out is assumed, and reported as such."""

from typing import Literal, TypeAlias

from .fields import Assumable, Id, Label, Named, Part, Place, Text, about, number, reference

Status: TypeAlias = Literal["existing", "consented", "proposed"]


class Design(Part):
    """What a turbine takes from its type, unless it gives its own."""

    hub_height_m: float | None = number("Hub height", None, 1, 500, "Above ground")
    rotor_diameter_m: float | None = number("Rotor diameter", None, 0.5, 500)
    tip_height_m: float | None = number("Tip height", None, 1, 750, "Needed only if hub or rotor is unknown")
    rcs_dbsm: float | None = number("RCS", None, -40, 80, "Monostatic and bistatic; overrides the study's RCS model")
    rcs_reduction_db: float | None = number("RCS reduction", None, 0, 60, "By coating or shaping, under any model")
    tower_diameter_m: float | None = number("Tower diameter", None, 0.05, 50, "At half height")
    tower_taper_deg: float | None = number("Tower taper", None, 0, 10, "The lean of its side; 0.6° if left out")
    blades: Literal["metal", "dielectric"] | None = about(
        "Blades", None, "Metal, if left out: they hold a lightning conductor"
    )
    rotor_rpm: float | None = number("Rotor speed", None, 0, 1000, "The highest in operation")


class TurbineType(Design, Named):
    manufacturer: Label | None = about("Manufacturer", None)
    rated_power_mw: float | None = number("Rated power", None, 0, 100)


class Farm(Named):
    status: Status | None = about("Status", None, "Proposed, if left out")
    developer: Text | None = about("Developer", None, "Company, address and contact, for the report")
    reference: Label | None = about("Application reference", None)


class Turbine(Design, Place, Assumable):
    ground_m: float | None = number(
        "Ground height", None, -500, 9000, "Above sea level; left out, it comes from the terrain"
    )
    type: Id | None = reference("Type", "turbine_types", "Gives whatever the turbine leaves out")
    farm: Id | None = reference("Farm", "farms")
    status: Status | None = about("Status", None, "Left out, it is the farm's, or else proposed")
