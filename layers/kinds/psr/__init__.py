"""Layers of a primary radar."""

from .. import radar
from . import clutter, detection

LAYERS = (*detection.LAYERS, *radar.LAYERS, *clutter.LAYERS)
