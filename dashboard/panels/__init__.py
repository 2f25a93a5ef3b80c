"""The page's Dash components and callbacks. Each panel has a `layout()` and a `register(app)`."""

from . import assumptions, checklist, editor, export, history, importer, studies, table, terrain

PANELS = (studies, history, editor, checklist, importer, export, table, terrain, assumptions)
