"""Elevation rasters, profiles through them, and line-of-sight maps. Unknown ground is NaN throughout."""
