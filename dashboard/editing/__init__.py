"""Changes to a study, from gestures on the map and from imported files."""
