"""Turbines. A size that is left out is assumed, and reported as such."""

from typing import Literal, TypeAlias

from .fields import Assumable, Place, about, number

Status: TypeAlias = Literal["existing", "consented", "proposed"]


class Turbine(Place, Assumable):
    ground_m: float | None = number(
        "Ground height", None, -500, 9000, "Above sea level; left out, it comes from the terrain"
    )
    hub_height_m: float | None = number("Hub height", None, 1, 500, "Above ground")
    rotor_diameter_m: float | None = number("Rotor diameter", None, 0.5, 500)
    rcs_dbsm: float | None = number("RCS", None, -40, 80, "Monostatic and bistatic; overrides the study's RCS model")
    tower_diameter_m: float | None = number("Tower diameter", None, 0.05, 50, "At half height")
    rotor_rpm: float | None = number("Rotor speed", None, 0, 1000, "The highest in operation")
    status: Status | None = about("Status", None, "Proposed, if left out")
