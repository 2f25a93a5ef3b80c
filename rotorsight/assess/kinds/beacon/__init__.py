"""Navigation beacons."""
