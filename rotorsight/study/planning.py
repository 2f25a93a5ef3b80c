"""What a study keeps for siting and for meetings. None of it changes a verdict."""

from .fields import Id, Label, Named, Part, about, number, reference


class Siting(Part):
    """By default the rules to meet are every siting rule and every limit of a beacon."""

    waived: tuple[Id, ...] = about("Rules not to meet", (), "By name, such as exclusion-ring", max_length=100)
    also: tuple[Id, ...] = about("Further rules to meet", (), "By name, such as line-of-sight", max_length=100)
    turbine_type: Id | None = reference("Turbine type", "turbine_types", "Left out, the tallest proposed turbine")
    spacing_m: float | None = number("Spacing", None, 1, 20_000, "Left out, the layout's own, within 1 to 5 rotors")


class SavedView(Named):
    """A slide of a meeting."""

    south: float = number("South", ..., -90, 90)
    west: float = number("West", ..., -720, 720)
    north: float = number("North", ..., -90, 90)
    east: float = number("East", ..., -720, 720)
    sensor: Id | None = about("Chosen sensor", None)
    selected: Id | None = about("Selected turbine", None)
    alternative: Id | None = about("Alternative shown in place of the proposal", None)
    ghost: Id | None = about("Alternative shown as ghosts", None)
    layers: dict[Label, bool] = about("Layer switches", {}, max_length=100)
    plots: tuple[Label | None, Label | None] = about("The two plots", (None, None))
    choices: dict[Label, Label] = about("Each plot's beam or route", {}, max_length=100)
