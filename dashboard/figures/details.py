"""The figures that the checklist's topics name, for its panel and for the report."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from rotorsight.assess.base import SensorResult
from rotorsight.assess.multipath import DOWNLINK, UPLINK

from . import psr_detail, ssr_detail
from .panes import PLOTS
from .plot import Plot, Subject
from .style import Figure, Look

_LIVE = {plot.key: plot for plot in PLOTS}
# Its caption, how to draw it, and the live plot whose beam or route it shares.
_DETAILS: dict[str, tuple[str, Callable[[Subject], Figure], Plot | None]] = {
    "revolution": ("Return over one revolution", psr_detail.revolution, None),
    "doppler": ("Doppler shift against yaw", psr_detail.doppler_by_yaw, None),
    "shadow-section": ("Shadow loss along the bearing", psr_detail.shadow_section, None),
    "shadow-plan": ("Shadow loss across the bearing", psr_detail.shadow_plan, None),
    "uplink-power": ("Uplink power", partial(ssr_detail.power, UPLINK), _LIVE["sir"]),
    "downlink-power": ("Downlink power", partial(ssr_detail.power, DOWNLINK), _LIVE["sir"]),
    "sir-distance": ("SIR against the turbine's distance", ssr_detail.sir_by_distance, None),
    **{plot.key: (plot.title, plot.draw, plot) for plot in PLOTS},
}


def example_row(result: SensorResult[Any], turbine_id: str | None) -> int | None:
    """The turbine that figures are drawn for: the selected one, or else the nearest of the worst."""
    rows = np.flatnonzero(result.in_reach)
    selected = rows[result.fleet.id[rows] == turbine_id]
    ranked = selected if selected.size else rows[np.lexsort((result.sight.range_m[rows], -result.verdicts[rows]))]
    return int(ranked[0]) if ranked.size else None


def detail_figure(
    key: str, result: SensorResult[Any], row: int, wanted: dict[str, str], look: Look
) -> tuple[str, Figure]:
    """With its caption. `wanted` is the beam or route chosen for each live plot."""
    title, draw, plot = _DETAILS[key]
    choices = plot.choices(result) if plot else {}
    choice = wanted[plot.key] if plot and wanted.get(plot.key) in choices else next(iter(choices), None)
    rest = result.rest(np.arange(len(result.fleet)) != row)
    figure = draw(Subject(rest, rest.join(result.fleet.take([row])), choice, look))
    return ", ".join(
        [
            title,
            *([choices[choice]] if choice else []),
            *([] if key.endswith("-power") else [f"turbine {result.fleet.id[row]}"]),
        ]
    ), figure
