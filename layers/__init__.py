"""Results as map layers, and their export to GIS files. Nothing here knows the web."""
