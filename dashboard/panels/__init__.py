"""The page's Dash components and callbacks. Each panel has a `layout()` and a `register(app)`."""

from . import (
    assumptions,
    beacons,
    checklist,
    editor,
    export,
    history,
    importer,
    meeting,
    siting,
    studies,
    table,
    terrain,
)

PANELS = (studies, history, editor, checklist, siting, meeting, importer, beacons, export, table, terrain, assumptions)
