"""Clutter against antenna azimuth."""

import numpy as np

from layers.features import lon_lat
from rotorsight.assess.kinds.psr.rest import AZIMUTHS_DEG, PsrRest
from rotorsight.assess.kinds.psr.result import PsrResult
from rotorsight.physics.radar import raised_threshold_dbm
from rotorsight.physics.units import Array, to_dbm

from ...plot import Plot, Subject
from ...style import Figure, rounded, steps

_STEP_DEG = float(AZIMUTHS_DEG[1])


def _draw(subject: Subject[PsrResult, PsrRest]) -> Figure:
    rest = subject.rest
    look, threshold_dbm = subject.look, rest.result.threshold_dbm
    sweep = rest.sweep(str(subject.choice), subject.one)
    worst_dbm = to_dbm(sweep.worst_w)
    aircraft_dbm = None if sweep.aircraft_w is None else float(to_dbm(sweep.aircraft_w))
    raised_dbm = raised_threshold_dbm(threshold_dbm, sweep.worst_w if sweep.own_ring_w is None else sweep.own_ring_w)
    traces = [look.line("Farm, worst cell", _STEP_DEG, rounded(worst_dbm), "muted", 3)]
    if not rest.result.fleet.proposed.all():
        baseline_w = rest.result.baseline.sweep(str(subject.choice)).worst_w
        traces.append(look.line("Baseline", _STEP_DEG, rounded(to_dbm(baseline_w)), "purple", 1.4))
    if sweep.own_w is not None:
        traces.append(look.line(subject.name, _STEP_DEG, rounded(to_dbm(sweep.own_w)), "blue", 2))
    traces += [
        look.line("Raised threshold", _STEP_DEG, rounded(raised_dbm), "orange", 1.2),
        look.level("Threshold", [0, 360], threshold_dbm, "red"),
        look.level("1 m² aircraft", [0, 360], aircraft_dbm, "green", "dot"),
    ]
    top_dbm = max(worst_dbm.max(), aircraft_dbm or -np.inf, threshold_dbm + 20)
    return look.figure(
        traces,
        {"title": "Antenna azimuth (° true)", "range": [0, 360], "dtick": 45},
        {"title": "Return (dBm)", "range": steps(threshold_dbm - 5, top_dbm + 3, 20), "dtick": 20},
    )


def _mark(subject: Subject[PsrResult, PsrRest], azimuth_deg: float) -> Array:
    return lon_lat(subject.result.radar.antenna, np.linspace(0, subject.result.reach_m, 12), azimuth_deg)


def _beams(result: PsrResult) -> dict[str, str]:
    return {name: f"{name} beam" for name in result.radar.patterns}


PLOT = Plot(key="clutter", title="Clutter", draw=_draw, panes=(0,), mark=_mark, choices=_beams)
