"""The figures that the checklist's topics name, for its panel and for the report."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from rotorsight.assess.kinds.ssr.multipath import DOWNLINK, UPLINK
from rotorsight.assess.result import SensorResult

from ..screen.panes import PLOTS
from .kinds.psr import detail as psr_detail
from .kinds.ssr import detail as ssr_detail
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


def _example_row(result: SensorResult[Any], turbine_id: str | None) -> int | None:
    """The turbine that figures are drawn for: the selected one, or else the nearest of the worst."""
    rows = np.flatnonzero(result.in_reach)
    selected = rows[result.fleet.id[rows] == turbine_id]
    ranked = selected if selected.size else rows[np.lexsort((result.sight.range_m[rows], -result.verdicts[rows]))]
    return int(ranked[0]) if ranked.size else None


def detail_figures(
    keys: Sequence[str], result: SensorResult[Any], turbine_id: str | None, wanted: dict[str, str], look: Look
) -> Iterator[tuple[str, Figure]]:
    """With their captions. `wanted` is the beam or route chosen for each live plot."""
    if not keys or (row := _example_row(result, turbine_id)) is None:
        return
    rest = result.rest(np.arange(len(result.fleet)) != row)
    one = rest.join(result.fleet.take([row]))
    for key in keys:
        title, draw, plot = _DETAILS[key]
        choices = plot.choices(result) if plot else {}
        choice = plot.choice_in(choices, wanted) if plot else None
        caption = [
            title,
            *([choices[choice]] if choice else []),
            *([] if key.endswith("-power") else [f"turbine {result.fleet.id[row]}"]),
        ]
        yield ", ".join(caption), draw(Subject(rest, one, choice, look))
