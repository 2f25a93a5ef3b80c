"""Meeting mode's bar, and the dialog with the read-only link. meeting.js drives them."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, html

from .parts import button, dialog, icon_button, note, opening


def bar() -> html.Nav:
    big: dict[str, Any] = {"size": "md", "variant": "subtle", "color": "gray", "px": 10}
    return html.Nav(
        [
            html.B(id="meeting-title"),
            button("slide-back", "Back", **big),
            html.Span(id="slide-name"),
            button("slide-next", "Next", **big),
            icon_button("slide-delete", "trash-2", "Delete this view"),
            button("slide-save", "Save view", "plus", **big),
            button("meeting-undo", "Undo", "undo-2", **big),
            button(opening("share"), "Share", "share-2", **big),
            button("meeting-leave", "Leave", "x", **big),
        ],
        className="meeting-bar",
        **{"aria-label": "Meeting"},
    )


def layout() -> html.Div:
    link = dmc.TextInput(id="share-link", readOnly=True, label="Read-only link", placeholder="Not shared", size="sm")
    content = [
        html.P("Whoever opens the link sees this study and follows your view and your moves. They can change nothing."),
        link,
        note(html.Span(id="share-note")),
        dmc.Group([button("share-stop", "Stop sharing")]),
    ]
    return dialog("share", "Let others follow", dmc.Stack(content, gap="xs"))


def register(app: Dash) -> None:
    """The page's script does it all."""
