"""Results as GIS files and tables."""
