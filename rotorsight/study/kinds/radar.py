"""Primary and secondary surveillance radars."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..fields import Id, Label, Part, Place, about, number, reference, require_unique
from ..rule_sets import Jurisdiction, RuleSetName
from ..sensors import Protected, Sensor


class Beam(Part):
    BLANK = {"name": "beam"}

    name: Id = about("Name", ...)
    peak_deg: float | None = number(
        "Peak above tilt", None, -20, 45, "Elevation of the peak above the tilt; by default 0 for a PSR, 8 for an SSR"
    )
    elevation_loss_db: float | None = number(
        "Fixed loss",
        None,
        0,
        80,
        "Replaces the vertical pattern: turbines lie this far below peak gain, aircraft at it",
    )
    pattern: Id | None = reference("Measured pattern", "patterns", "Replaces the generic pattern")


class Lobe(Part):
    """A known side lobe."""

    BLANK = {"offset_deg": 180, "gain_dbi": 5}

    offset_deg: float = number("Offset", ..., -180, 180, "Clockwise from the main beam")
    gain_dbi: float = number("Gain", ..., -30, 60)
    width_deg: float = number("Width", 15.0, 0.5, 90, "Between the half-power points")


class Blanking(Part):
    """Where the radar is switched off or its plots are suppressed."""

    BLANK = {"from_deg": 0, "to_deg": 10}

    from_deg: float = number("From", ..., 0, 360, "The sector runs clockwise from here")
    to_deg: float = number("To", ..., 0, 360)
    near_km: float = number("Near", 0.0, 0, 1000)
    far_km: float = number("Far", 1000.0, 0, 1000, "Left out, the whole sector is blanked")


class PublishedRadius(Part):
    """How far from the radar its operator wants turbines kept, for aircraft at one flight level."""

    BLANK = {"flight_level": 100, "radius_km": 5}

    flight_level: int = number("Flight level", ..., 0, 1000)
    radius_km: float = number("Radius", ..., 0, 500)


class Radar(Protected):
    peak_power_w: float = number("Peak power", 2000.0, 0.001, 1e8)
    gain_dbi: float = number("Antenna gain", 27.0, 0, 70)
    range_km: float = number("Instrumented range", 370.4, 0.5, 1000)
    beamwidth_deg: float = number("Horizontal beamwidth", 2.4, 0.2, 60, "Between the half-power points")
    vertical_beamwidth_deg: float = number("Vertical beamwidth", 11.0, 0.5, 90, "Between the half-power points")
    tilt_deg: float = number("Tilt", 0.0, -20, 45, "Upward positive")
    side_lobe_db: float = number("First side lobe", 26.0, 3, 80, "Below the peak")
    back_lobe_db: float = number("Far side lobes", 35.0, 3, 100, "Below the peak")
    lobes: tuple[Lobe, ...] = about("Known side lobes", (), max_length=50)
    beams: tuple[Beam, ...] = about("Beams", (Beam(name="sum"),), min_length=1, max_length=16)
    monitors: tuple[Place, ...] = about("Far-field monitors", (), max_length=20)
    blanking: tuple[Blanking, ...] = about("Blanked sectors and range-azimuth gates", (), max_length=200)

    FACTS = (*Sensor.FACTS, "peak_power_w", "gain_dbi", "range_km", "beamwidth_deg", "beams")

    @property
    def range_m(self) -> float:
        return self.range_km * 1000

    def peak_elevation_deg(self, beam: Beam) -> float:
        return self.tilt_deg + (beam.peak_deg or 0.0)

    @property
    def measured_tilt_deg(self) -> float:
        """What is added to a measured pattern. Its zero is the horizon, so the generic beam's usual tilt is not."""
        is_usual = self.tilt_deg == type(self).model_fields["tilt_deg"].default
        is_typed = "tilt_deg" in self.model_fields_set and not (is_usual and "tilt_deg" in self.assumed)
        return self.tilt_deg if is_typed else 0.0

    def usual_rule_sets(self, jurisdiction: Jurisdiction | None, *, alone: bool) -> tuple[RuleSetName, ...]:
        return () if jurisdiction == "us" else ("icao-015-2009",)

    def assumed_keys(self) -> list[str]:
        needs_pattern = any(beam.elevation_loss_db is None and not beam.pattern for beam in self.beams)
        vertical = ["tilt_deg", "vertical_beamwidth_deg"] if needs_pattern else []
        return list(dict.fromkeys([*super().assumed_keys(), *(k for k in vertical if k not in self.model_fields_set)]))

    @model_validator(mode="after")
    def _beams_have_their_own_names(self) -> Self:
        require_unique("beam name", [beam.name for beam in self.beams])
        return self


class Psr(Radar):
    """Primary surveillance radar. The defaults are those of an ASR-11."""

    kind: Literal["psr"] = "psr"
    frequency_mhz: float = number("Frequency", 2785.0, 20, 100_000)
    peak_power_w: float = number("Peak power", 25_000.0, 0.001, 1e8)
    gain_dbi: float = number("Antenna gain", 34.0, 0, 70)
    range_km: float = number("Instrumented range", 111.12, 0.5, 1000)
    beamwidth_deg: float = number("Horizontal beamwidth", 1.4, 0.2, 60, "Between the half-power points")
    vertical_beamwidth_deg: float = number("Vertical beamwidth", 5.0, 0.5, 90, "Between the half-power points")
    tilt_deg: float = number(
        "Tilt", 3.0, -20, 45, "Elevation of the low beam's peak; a measured pattern takes only a tilt that is given"
    )
    beams: tuple[Beam, ...] = about(
        "Beams", (Beam(name="low"), Beam(name="high", peak_deg=3.5)), min_length=1, max_length=16
    )
    bandwidth_mhz: float = number("Receiver bandwidth", 2.8, 0.001, 1000)
    noise_figure_db: float = number("Noise figure", 5.0, 0, 40)
    interference_limit_db: float = number(
        "I/N limit", -9.0, -40, 40, "Clutter this far above the noise floor is harmful"
    )
    cell_range_m: float = number("Cell depth", 231.5, 5, 20_000, "Range resolution")
    cell_azimuth_deg: float = number("Cell width", 2.5, 0.1, 90, "Azimuth resolution")
    other_frequencies_mhz: tuple[Annotated[float, Field(ge=20, le=100_000)], ...] = about(
        "Other frequencies", (), "The worst of all is reported", max_length=8
    )
    pulse_compression: float = number(
        "Pulse compression ratio", 1.0, 1, 100_000, "Multiplies the power; 1 leaves it out"
    )
    detection_threshold_dbm: float | None = number(
        "Detection threshold", None, -200, 0, "For false plots; by default the I/N limit, which is cautious"
    )
    saturation_dbm: float | None = number("Saturation level", None, -150, 60, "At the receiver's input")
    mti_rejection_db: float = number("MTI rejection", 40.0, 0, 120, "Of what stands still")
    cfar_range_cells: int = number("CFAR window in range", 2, 0, 64, "Cells on each side")
    cfar_azimuth_cells: int = number("CFAR window in azimuth", 1, 0, 16, "Cells on each side")
    plot_capacity: float | None = number("Spare plot capacity", None, 1, 1e7, "Plots a scan, beyond the real traffic")
    detection_percent: float = number("Probability of detection", 90.0, 1, 99.99, "Without turbines, at full range")
    required_detection_percent: float | None = number(
        "Required probability", None, 1, 100, "The least that is acceptable"
    )
    aircraft_rcs_dbsm: float = number(
        "Aircraft RCS for reflections", 20.0, -30, 50, "A large aircraft makes more ghosts"
    )
    error_limit_db: float = number("C/I for position errors", 30.0, 0, 100, "Applies within one range cell of delay")

    FACTS = (*Radar.FACTS, "bandwidth_mhz", "noise_figure_db", "cell_range_m", "cell_azimuth_deg")
    DETAILS = (
        "mti_rejection_db",
        "cfar_range_cells",
        "cfar_azimuth_cells",
        "detection_percent",
        "aircraft_rcs_dbsm",
        "error_limit_db",
    )


class Ssr(Radar):
    """Secondary surveillance radar. The defaults are those of a typical monopulse SSR."""

    kind: Literal["ssr"] = "ssr"
    frequency_mhz: float = number("Uplink frequency", 1030.0, 20, 100_000)
    downlink_frequency_mhz: float = number("Downlink frequency", 1090.0, 20, 100_000)
    sir_limit_db: float = number("SIR limit", 10.0, 0, 100, "Below this, replies may be lost or garbled")
    sir_caution_db: float = number("SIR caution level", 20.0, 0, 100, "Below this, the route needs a closer look")
    bearing_limit_db: float = number(
        "C/I for bearing errors", 50.0, 0, 100, "Left out, it binds only turbines in zone 2; given, it binds all"
    )
    bearing_tolerance_deg: float = number("Bearing error limit", 0.04, 0.0001, 10, "RMS, from all reflections together")
    published_radii: tuple[PublishedRadius, ...] = about(
        "Published exclusion radii", (), "The largest is a limit", max_length=20
    )
    published_radii_source: Label | None = about("Source of the radii", None, "Who published them, and where")
    sensitivity_dbm: float = number("Receiver sensitivity", -92.0, -150, 0)
    transponder_power_w: float = number("Transponder power", 251.0, 0.001, 10_000)
    transponder_sensitivity_dbm: float = number("Transponder sensitivity", -74.0, -150, 0, "Typical")
    reply_threshold_dbm: float = number("Reply threshold", -77.0, -150, 0, "The least that any transponder answers")

    DETAILS = ("sensitivity_dbm", "transponder_power_w", "transponder_sensitivity_dbm")
    FACTS = tuple(key for key in Radar.FACTS if key != "frequency_mhz")

    def peak_elevation_deg(self, beam: Beam) -> float:
        """An SSR's vertical pattern peaks about 8° above its tilt (THESIS annex D)."""
        return self.tilt_deg + (8.0 if beam.peak_deg is None else beam.peak_deg)
