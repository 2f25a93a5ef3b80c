"""The mitigations that can be computed, each as a change to the study."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from ..assess.assessment import Assessment
from ..assess.kinds.radar.lookout import RadarLookout
from ..errors import InputError
from ..physics import geodesy
from ..physics.units import FOOT_M, Array
from ..study import edits
from ..study.kinds.psr import Psr
from ..study.model import Study
from ..study.problems import explained
from ..study.routes import Route
from .layout import Proposal, reassessed


@dataclass(frozen=True)
class Setting:
    radar: RadarLookout
    study: Study
    amount: float
    route: str | None
    place: tuple[float, float]

    def with_radar(self, **changes: Any) -> Study:
        sensor = self.radar.sensor
        return edits.replaced(self.study, "sensors", {sensor.id: sensor.changed(**changes)})

    @property
    def seen(self) -> Array:
        if not self.radar.seen.any():
            raise InputError(f"{self.radar.sensor.label} sees no turbine, so there is nothing to mitigate.")
        return self.radar.seen


@dataclass(frozen=True)
class Trial:
    title: str
    change: Callable[[Setting], Study]
    kinds: tuple[str, ...] = ("psr", "ssr")
    amount: tuple[str, float] | None = None  # its name and default
    of_route: bool = False
    remark: str = ""


def _sector(setting: Setting) -> dict[str, float]:
    """The narrowest that holds every turbine in sight, and the margin."""
    bearings_deg = np.sort(setting.radar.azimuth_deg[setting.seen])
    gaps_deg = np.diff(bearings_deg, append=bearings_deg[0] + 360)
    widest, margin_deg = int(gaps_deg.argmax()), abs(setting.amount)
    if gaps_deg[widest] <= 2 * margin_deg + 0.2:
        return {"from_deg": 0, "to_deg": 0}
    first_deg, last_deg = bearings_deg[(widest + 1) % bearings_deg.size] - margin_deg, bearings_deg[widest] + margin_deg
    return {
        "from_deg": round(np.floor(first_deg * 10) / 10 % 360, 1),
        "to_deg": round(np.ceil(last_deg * 10) / 10 % 360, 1),
    }


def _blank(setting: Setting) -> Study:
    return setting.with_radar(blanking=[*setting.radar.sensor.blanking, _sector(setting)])


def _gate(setting: Setting) -> Study:
    sensor, range_m = cast(Psr, setting.radar.sensor), setting.radar.range_m[setting.seen]
    near_m, far_m = max(range_m.min() - sensor.cell_range_m, 0), range_m.max() + sensor.cell_range_m
    gate = _sector(setting) | {"near_km": round(near_m / 1000, 2), "far_km": round(far_m / 1000, 2)}
    return setting.with_radar(blanking=[*sensor.blanking, gate])


def _tilt(setting: Setting) -> Study:
    sensor = setting.radar.sensor
    if any(beam.elevation_loss_db is not None for beam in sensor.beams):
        raise InputError(f"{sensor.label}'s beams have fixed losses, which no tilt changes. Clear them under Edit.")
    tilts_deg = {sensor.measured_tilt_deg if beam.pattern else sensor.tilt_deg for beam in sensor.beams}
    if len(tilts_deg) > 1:
        raise InputError(f"{sensor.label} has both measured and generic beams. Give its tilt under Edit first.")
    assumed = [key for key in sensor.assumed if key != "tilt_deg"]
    return setting.with_radar(tilt_deg=tilts_deg.pop() + setting.amount, assumed=assumed or None)


def _high_beam(setting: Setting) -> Study:
    sensor = setting.radar.sensor
    peaks_deg = {name: pattern.peak_deg for name, pattern in setting.radar.patterns.items()}
    if len(set(peaks_deg.values())) < 2:
        raise InputError(f"{sensor.label} has no beam that peaks above another. Give their peaks under Edit.")
    return setting.with_radar(beams=[max(sensor.beams, key=lambda beam: peaks_deg[beam.name])])


def _coating(setting: Setting) -> Study:
    fleet = setting.radar.fleet
    turbines = (setting.study.item("turbines", key) for key in fleet.id[fleet.proposed])
    return edits.replaced(
        setting.study, "turbines", {t.id: t.changed(rcs_reduction_db=setting.amount) for t in turbines}
    )


def _infill(setting: Setting) -> Study:
    sensor, (lat, lon) = setting.radar.sensor, setting.place
    spare = sensor.changed(
        id=edits.free_id(setting.study, "sensors", f"infill-{sensor.kind}"),
        name=f"In-fill {sensor.kind.upper()}",
        lat=round(lat, 6),
        lon=round(lon, 6),
        ground_m=None,
        monitors=None,
        blanking=None,
        **dict.fromkeys(sensor.model_fields_set & {"published_radii", "published_radii_source"}),
    )
    return edits.added(setting.study, sensors=[spare])


def _moved_route(setting: Setting, up_ft: float, away_m: float) -> Study:
    """It becomes a row of points, as its fixes no longer hold."""
    if setting.route is None:
        raise InputError("The study has no route to move.")
    row, fleet = setting.study.position_of("routes", setting.route), setting.radar.fleet.take(setting.seen)
    line, old = setting.radar.context.routes[row], setting.study.routes[row]
    dense = line.sampled(500)
    range_m, azimuth_deg = geodesy.range_and_azimuth(*geodesy.centre(fleet.lat, fleet.lon), dense.lat, dense.lon)
    lat, lon = np.round(geodesy.destination(line.lat, line.lon, azimuth_deg[range_m.argmin()], away_m), 6).tolist()
    rows = zip(lat, lon, np.round(line.altitude_m / FOOT_M + up_ft).tolist(), strict=True)
    points = [{"lat": y, "lon": x, "altitude_ft": feet} for y, x, feet in rows]
    moved = Route.model_validate({"id": old.id, "points": points}).changed(name=old.name, note=old.note)
    return edits.replaced(setting.study, "routes", {old.id: moved})


_COATING = "In every band. It does not lower bearing errors."
_MARGIN = ("Margin on each side, °", 3.0)
TRIALS = {
    "blank": Trial("Blank the turbines' sector", _blank, amount=_MARGIN, remark="Side lobes still reach the turbines."),
    "gate": Trial("Gate by range and azimuth", _gate, ("psr",), _MARGIN, remark="Side lobes still reach the turbines."),
    "tilt": Trial("Tilt the antenna up", _tilt, amount=("Further tilt, °", 1.0)),
    "high-beam": Trial("Use the high beam alone", _high_beam, ("psr",), remark="At all ranges; many radars switch."),
    "rcs": Trial("Lower the proposed turbines' RCS", _coating, amount=("Reduction, dB", 10.0), remark=_COATING),
    "infill": Trial("Add an in-fill radar at the map's centre", _infill, remark="It is a copy of the chosen radar."),
    "climb": Trial("Raise a route", lambda s: _moved_route(s, s.amount, 0), amount=("By, ft", 1000.0), of_route=True),
    "shift": Trial(
        "Move a route away from the turbines",
        lambda s: _moved_route(s, 0, 1000 * s.amount),
        amount=("By, km", 5.0),
        of_route=True,
    ),
}


def tried(before: Assessment, key: str, setting: Setting) -> Proposal:
    trial, label = TRIALS[key], setting.radar.sensor.label
    if setting.radar.sensor.kind not in trial.kinds:
        raise InputError(f"{label}: this mitigation is for another kind of radar.")
    with explained(label):
        return Proposal(f"{label}: {trial.title}", reassessed(before, trial.change(setting)), remark=trial.remark)
