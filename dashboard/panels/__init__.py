"""The page's Dash components and callbacks. Each panel has a `layout()` and a `register(app)`."""

from . import assumptions, studies, table, terrain

PANELS = (studies, table, terrain, assumptions)
