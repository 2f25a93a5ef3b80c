"""Known aerodromes, beacons, weather radars and towns, and what of them lies round a site."""
