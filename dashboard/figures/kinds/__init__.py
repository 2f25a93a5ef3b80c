"""The plots of each kind of installation."""

from ..plot import Plot
from . import aerodrome, beacon, link, psr, ssr, transmitter, weather

SENSOR_PLOTS: dict[str, tuple[Plot, ...]] = {
    "psr": psr.PLOTS,
    "ssr": ssr.PLOTS,
    "beacon": beacon.PLOTS,
    "link": link.PLOTS,
    "transmitter": transmitter.PLOTS,
    "aerodrome": aerodrome.PLOTS,
    "weather": weather.PLOTS,
    "airspace": (),
    "facility": (),
}
