"""Layers of a secondary radar."""

from . import radar

LAYERS = radar.LAYERS
