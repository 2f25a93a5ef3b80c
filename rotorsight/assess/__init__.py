"""Study and terrain in, typed results and findings out. One module for each kind of sensor."""
