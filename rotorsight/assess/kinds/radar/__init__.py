"""What primary and secondary radars share."""

METHOD = (
    "Radars",
    "Returns and reflections follow the radar equation with the beam's gain toward each turbine. "
    "Signal-to-interference ratios are sampled wherever a route crosses a turbine's bearing, and airspace volumes are "
    "searched for their worst place. A secondary radar's bearing error is the RMS over the reflections' phases, by a "
    "model of our own.",
)
