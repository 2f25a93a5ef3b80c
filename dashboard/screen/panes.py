"""Which plot each of the two panes shows, and of which sensor."""

from dataclasses import dataclass
from typing import Any

from rotorsight.assess.held import Placed
from rotorsight.assess.result import SensorResult

from ..figures import profile
from ..figures.kinds import beacon
from ..figures.kinds import link as radio
from ..figures.kinds.psr import clutter
from ..figures.kinds.ssr import bearing, sir
from ..figures.plot import Plot, Subject
from ..figures.style import Figure, Look
from ..state.view import Viewing

PLOTS = (clutter.PLOT, sir.PLOT, bearing.PLOT, *beacon.PLOTS, *radio.PLOTS, profile.PLOT)


@dataclass(frozen=True)
class Chosen:
    plot: Plot
    result: SensorResult[Any]
    choice: str | None
    look: Look

    def _subject(self, placed: Placed) -> Subject:
        key = self.result.sensor.id
        return Subject(placed.held.rest(key), placed.results.get(key), self.choice, self.look)

    def figure(self, placed: Placed) -> Figure:
        figure = self.plot.draw(self._subject(placed))
        if "layout" in figure:  # the user's zoom lasts while the subject stays the same
            figure["layout"]["uirevision"] = (
                f"{self.plot.key}/{self.result.sensor.id}/{self.choice}/{self.look.options.range}{self.look.options.height}"
            )
        return figure

    def mark(self, placed: Placed, x: float) -> list[list[float]]:
        return self.plot.mark(self._subject(placed), x).tolist() if self.plot.mark else []


def _offered(viewing: Viewing, pane: int) -> list[tuple[Plot, SensorResult[Any]]]:
    offered = [(plot, result) for plot in PLOTS if pane in plot.panes and (result := viewing.nearest(plot.kinds))]
    return [(plot, result) for plot, result in offered if not plot.leads or viewing.sensor in (None, result.sensor.id)]


def chosen_plots(viewing: Viewing) -> list[Chosen | None]:
    """The user's tab if it is on offer; else a plot that leads for the chosen sensor; else the first."""
    view, chosen = viewing.view, list[Chosen | None]()
    for pane, wanted in enumerate(view.plots):
        offered = _offered(viewing, pane)
        if not offered:
            chosen.append(None)
            continue
        plot, result = min(
            offered,
            key=lambda pair: (pair[0].key != wanted, not (pair[0].leads and pair[1].sensor.id == viewing.sensor)),
        )
        choice = plot.choice_in(plot.choices(result), view.choices)
        chosen.append(Chosen(plot, result, choice, Look(view.options, view.theme, view.scale)))
    return chosen


def pane_controls(viewing: Viewing) -> dict[str, dict[str, Any]]:
    controls: dict[str, dict[str, Any]] = {}
    for pane, chosen in enumerate(chosen_plots(viewing)):
        tabs = [{"value": plot.key, "label": plot.title} for plot, _ in _offered(viewing, pane)]
        choices = chosen.plot.choices(chosen.result) if chosen else {}
        controls[f"plot-tabs-{pane}"] = {
            "data": tabs,
            "value": chosen and chosen.plot.key,
            "className": "" if tabs else "absent",
        }
        controls[f"plot-sensor-{pane}"] = {"children": chosen.result.sensor.label if chosen else ""}
        controls[f"plot-choice-{pane}"] = {
            "data": [{"value": value, "label": label} for value, label in choices.items()],
            "value": chosen and chosen.choice,
            "className": "plot-choice" if choices else "absent",
        }
    return controls
