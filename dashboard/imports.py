"""What an uploaded file would add to a study, given the choices made in the import dialog."""

from dataclasses import dataclass, field
from typing import Any

from rotorsight.assess.summary import count
from rotorsight.importing import study_warnings, with_new, within_reach
from rotorsight.readers.patterns import read_pattern
from rotorsight.readers.routes import read_areas, read_routes
from rotorsight.readers.turbines import Choices, TurbineList, read_turbines
from rotorsight.study.model import COLLECTIONS, Study

from .workspace import Upload

KINDS = {
    "turbines": "Turbines",
    "routes": "Routes",
    "boundaries": "Site boundaries",
    "volumes": "Airspace",
    "patterns": "Antenna pattern",
}


@dataclass(frozen=True)
class Wishes:
    kind: str
    choices: Choices
    status: str | None = None  # given to every turbine; None keeps the file's
    within_reach: bool = False
    altitude_ft: float | None = None


@dataclass
class Pending:
    collection: str
    items: list[dict[str, Any]]
    warnings: list[str] = field(default_factory=list)
    turbine_list: TurbineList | None = None

    @property
    def amount(self) -> str:
        return count(len(self.items), COLLECTIONS[self.collection])

    def added_to(self, study: Study) -> Study:
        return with_new(study, self.collection, self.items)


def pending(upload: Upload, wishes: Wishes, study: Study) -> Pending:
    if wishes.kind == "patterns":
        return Pending(
            "patterns", [read_pattern(upload.name, upload.content)], ["Then choose it for a radar's beam, under Edit."]
        )
    if wishes.kind == "turbines":
        return _turbines(read_turbines(upload.parts, wishes.choices), wishes, study)
    if wishes.kind == "routes":
        drawn = read_routes(upload.name, upload.parts, wishes.choices.crs, wishes.altitude_ft)
    else:
        drawn = read_areas(upload.name, upload.parts, wishes.choices.crs)
    if wishes.kind == "boundaries":
        drawn.items = [{key: item[key] for key in ("id", "points")} for item in drawn.items]
    if wishes.kind == "volumes" and not all({"floor_ft", "ceiling_ft"} <= item.keys() for item in drawn.items):
        drawn.warnings.append(
            "Where the file gives no floor or ceiling, 0 and 10,000 ft are assumed; set them under Edit."
        )
    return Pending(wishes.kind, drawn.items, drawn.warnings)


def _turbines(found: TurbineList, wishes: Wishes, study: Study) -> Pending:
    turbines, warnings = found.turbines, [*study_warnings(study, found.turbines), *found.warnings]
    if wishes.within_reach and turbines:
        turbines = within_reach(study, turbines)
        warnings.insert(0, f"Beyond the sensors' range, and left out: {len(found.turbines) - len(turbines):,}.")
    if wishes.status:
        turbines = [turbine | {"status": wishes.status} for turbine in turbines]
    return Pending("turbines", turbines, warnings, found)
