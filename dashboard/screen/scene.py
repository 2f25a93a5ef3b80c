"""Everything on the main screen, as data for the page to paint."""

from dataclasses import asdict

import shapely

from layers import catalogue, shadows, siting
from layers.features import Feature, Layer
from layers.kinds import radar
from layers.rasters import Raster
from layers.study import study_box
from layers.styles import VERDICT_SYMBOLS, Style
from rotorsight.assess.columns import Data
from rotorsight.assess.findings import Verdict
from rotorsight.assess.summary import count
from rotorsight.study.key_paths import places_in
from rotorsight.study.model import COLLECTIONS, Study
from rotorsight.terrain import copernicus

from ..state import proposals
from ..state.view import Viewing
from ..state.workspace import workspace
from ..text.rendering import render
from .card import Readings
from .frame import frame, wedges
from .tiles import tile_layers

_MOST_WEDGES = 720
_MOST_HANDLES = 300


def switched_on(viewing: Viewing) -> list[Layer]:
    return [layer for layer in catalogue.available(viewing.assessment, viewing.drawn) if viewing.view.shows(layer)]


def drawn_features(viewing: Viewing) -> list[Feature]:
    """Those of every layer that is on, but for the wedges, which the page draws along with the turbines."""
    return [
        feature
        for layer in switched_on(viewing)
        if layer is not shadows.LAYER
        for feature in catalogue.features(layer, viewing.assessment, viewing.drawn, viewing.view.options)
    ] + _ghosts(viewing)


def _ghosts(viewing: Viewing) -> list[Feature]:
    assessment, view = viewing.assessment, viewing.view
    if kept := proposals.current(viewing.opened, view.proposal):
        other = kept.proposal.assessment
        radars = [r for r in other.results.values() if r.sensor not in assessment.study.sensors]
        return [*siting.ghosts(assessment, other), *catalogue.features(radar.BLANKING, other, radars, view.options)]
    if view.ghost and view.ghost in (other.id for other in assessment.study.alternatives):
        return list(siting.ghosts(assessment, viewing.opened.alternative(view.ghost)))
    return []


def feature_data(feature: Feature) -> Data:
    return {
        "geometry": shapely.to_geojson(shapely.transform(feature.geometry, lambda xy: xy.round(6))),
        "style": asdict(feature.style),
        "name": feature.name,
        "labelAt": None if feature.label_at is None else feature.label_at.round(5).tolist(),
    }


def _turbines(viewing: Viewing) -> Data:
    assessment = viewing.assessment
    outlines = [(result, *wedges(result, _MOST_WEDGES)) for result in viewing.casting]
    return {
        "id": assessment.fleet.id.tolist(),
        "lat": assessment.fleet.lat.tolist(),
        "lon": assessment.fleet.lon.tolist(),
        "verdict": assessment.verdicts(viewing.sensor).tolist(),
        "hidden": assessment.hidden(viewing.sensor).astype(int).tolist(),
        "locked": (~assessment.fleet.proposed).astype(int).tolist(),
        "gaps": assessment.terrain_unknown(viewing.sensor).astype(int).tolist(),
        "wedgeOwners": [row for r, rows, _ in outlines for row in assessment.rows[r.sensor.id][rows].tolist()],
        "wedges": [outline for _, _, of_sensor in outlines for outline in of_sensor.tolist()],
    }


def _tip_m(viewing: Viewing) -> float:
    return viewing.view.tip_m or viewing.assessment.design_tip_m


def _legend(viewing: Viewing, features: list[Feature], rasters: list[Raster], turbines: Data) -> str:
    styles: list[Style] = list(
        dict.fromkeys(
            [*(style for raster in rasters for style in raster.legend), *(feature.style for feature in features)]
        )
    )
    return render(
        "legend.html",
        styles=styles + ([shadows.SHADOW] if turbines["wedges"] else []),
        thinned=any(shadows.casters(result).size > _MOST_WEDGES for result in viewing.casting),
        unconfirmed=Verdict.UNCONFIRMED in turbines["verdict"],
        hidden=any(turbines["hidden"]),
        locked=any(turbines["locked"]),
        gaps=any(turbines["gaps"]),
        tip=viewing.view.options.text(_tip_m(viewing), "height") if viewing.assessment.context.terrain else None,
    )


def _controls(viewing: Viewing) -> dict[str, Data]:
    """Props for the Dash controls, by id."""
    assessment = viewing.assessment
    controls: dict[str, Data] = {
        "study-name": {"children": assessment.study.name},
        "no-terrain": {
            "className": "absent" if assessment.study.has_terrain or not assessment.results else "no-terrain"
        },
        "assumption-count": {"children": count(len(assessment.warnings), "assumption")},
    }
    return controls | step_controls(viewing.opened.id)


def step_controls(study_id: str) -> dict[str, Data]:
    controls: dict[str, Data] = {}
    for action, entry in workspace().store.next_steps(study_id).items():
        controls[action] = {"disabled": entry is None}
        controls[f"{action}-tip"] = {"label": action.title() + (f": {entry.label}" if entry else "")}
    return controls


def _handles(viewing: Viewing) -> Data:
    """The movable places of the item that is open in the editor."""
    collection, wanted = viewing.view.editing or ("turbines", None)
    items = getattr(viewing.assessment.study, collection) if collection in COLLECTIONS.keys() - {"turbines"} else ()
    item = next((item for item in items if item.id == wanted), items[0] if items else None)
    found = [{"path": path, "at": [place.lat, place.lon]} for path, place in places_in(item)]
    return {"handles": found if len(found) <= _MOST_HANDLES else [], "handlesOf": item and [collection, item.id]}


def _terrain_credit(study: Study) -> str | None:
    if study.terrain and study.terrain.synthetic:
        return "Synthetic terrain"
    return "Copernicus DEM © DLR, Airbus, EU, ESA" if any(map(copernicus.is_tile, study.terrain_files)) else None


def scene(viewing: Viewing, before: Readings | None) -> Data:
    assessment, features, turbines = viewing.assessment, drawn_features(viewing), _turbines(viewing)
    terrain, options = assessment.context.terrain, viewing.view.options
    rasters = [
        r for layer in switched_on(viewing) for r in catalogue.rasters(layer, assessment, viewing.drawn, options)
    ]
    tiles = tile_layers(rasters)
    return {
        **tiles,
        "problems": (terrain.problems if terrain else []) + tiles["failed"],
        "credit": _terrain_credit(assessment.study),
        "revision": viewing.opened.revision,
        "name": assessment.study.name,
        "extent": [[box[1], box[0]], [box[3], box[2]]] if (box := study_box(assessment)) else None,
        "scale": viewing.view.scale,
        "slides": [slide.model_dump() for slide in assessment.study.views],
        "symbols": [asdict(VERDICT_SYMBOLS[verdict]) for verdict in Verdict],
        "shadowStyle": asdict(shadows.SHADOW),
        "turbines": turbines,
        "sensors": [
            {"id": s.id, "kind": s.kind, "label": s.label, "lat": s.lat, "lon": s.lon, "chosen": s.id == viewing.sensor}
            for s in assessment.study.sensors
        ],
        **_handles(viewing),
        "follows": len(viewing.listed) < len(assessment.results)
        or any(layer.of_one_turbine for layer in switched_on(viewing)),  # the layers depend on the selected turbine
        "features": [feature_data(feature) for feature in features],
        "legend": _legend(viewing, features, rasters, turbines),
        "switches": render(
            "switches.html",
            layers=catalogue.available(viewing.assessment, viewing.drawn),
            on=switched_on(viewing),
            tip_m=_tip_m(viewing),
            tip_text=options.text(_tip_m(viewing), "height"),
        ),
        "sensorChoice": render("sensor-choice.html", sensors=assessment.study.sensors, chosen=viewing.sensor),
        "controls": _controls(viewing),
        "frame": frame(viewing, None, before),
    }
