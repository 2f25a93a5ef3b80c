"""The map's Add menu, and the bar that guides a drawing. drawing.js does the rest."""

from itertools import groupby

import dash_mantine_components as dmc
from dash import html

from rotorsight.study import presets
from rotorsight.study.kinds import SENSOR_PRESETS

from ..editing.new_items import DEFAULT_ALTITUDE_FT
from .parts import add_menu_target, button, opening
from .wiring import Content

_FINISH = "Double-click or press Enter to finish."
# Tool: its title, what to do, and the fewest and most clicks (0 for any number).
_SHAPES = {
    "turbine": ("Turbines", "Click to add turbines like the selected one.", 1, 1),
    "route": ("Route", f"Click along the route. {_FINISH}", 2, 0),
    "boundary": ("Site boundary", f"Click the corners of the site. {_FINISH}", 3, 0),
    "airspace volume": ("Airspace volume", f"Click the corners of the airspace. {_FINISH}", 3, 0),
    "sector": ("Beacon sector", "Click the sector's first edge, then the next one clockwise.", 2, 2),
    "receiver": ("Receiver of a transmitter", "Click where the receiver stands.", 1, 1),
}


def _item(tool: str, title: str, hint: str, fewest: int, most: int) -> dmc.MenuItem:
    data = {"data-tool": tool, "data-hint": hint, "data-fewest": fewest, "data-most": most}
    return dmc.MenuItem(html.Span(title, **data), className="tool", py=4)


def _preset_item(key: str, preset: presets.Preset) -> dmc.MenuItem:
    if preset.keys["kind"] == "link":
        return _item(key, preset.title, "Click both ends of the link.", 2, 2)
    return _item(key, preset.title, f"Click where the {preset.title} stands.", 1, 1)


def menu() -> dmc.Menu:
    items: list[Content] = [_item(tool, *about) for tool, about in _SHAPES.items()]
    for group, members in groupby(SENSOR_PRESETS.items(), lambda pair: pair[1].group):
        items.append(dmc.MenuLabel(group))
        items += [_preset_item(key, preset) for key, preset in members]
        if group == "Beacons":
            items.append(dmc.MenuItem("Look up by ident…", py=4, **opening("beacons")))
    dropdown = dmc.MenuDropdown(items, mah="72vh", style={"overflowY": "auto"})
    return dmc.Menu(
        [add_menu_target("open-tools"), dropdown],
        position="bottom-end",
        shadow="md",
        transitionProps={"duration": 0},
    )


def hint_bar() -> html.Div:
    altitude = dmc.NumberInput(
        id="tool-altitude", value=DEFAULT_ALTITUDE_FT, step=500, size="xs", w=84, **{"aria-label": "Altitude in feet"}
    )
    return html.Div(
        [
            html.Span(id="tool-hint", role="status"),
            html.Span([altitude, "ft"], className="tool-altitude"),
            button("tool-done", "Done", variant="filled"),
            button("tool-cancel", "Cancel"),
        ],
        className="map-tools",
    )
