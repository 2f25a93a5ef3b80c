"""The page's Dash components and callbacks. Each panel has a `layout()` and a `register(app)`."""

from . import (
    assumptions,
    backdrops,
    beacons,
    checklist,
    compare,
    editor,
    export,
    history,
    importer,
    share,
    siting,
    studies,
    table,
    terrain,
)

PANELS = (
    studies,
    history,
    editor,
    checklist,
    siting,
    compare,
    share,
    importer,
    backdrops,
    beacons,
    export,
    table,
    terrain,
    assumptions,
)
