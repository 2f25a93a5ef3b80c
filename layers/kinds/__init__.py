"""The layers of each kind of installation."""

from ..features import Layer
from . import aerodrome, airspace, beacon, facility, link, psr, ssr, transmitter, weather

SENSOR_LAYERS: dict[str, tuple[Layer, ...]] = {
    "psr": psr.LAYERS,
    "ssr": ssr.LAYERS,
    "beacon": beacon.LAYERS,
    "link": link.LAYERS,
    "transmitter": transmitter.LAYERS,
    "aerodrome": aerodrome.LAYERS,
    "weather": weather.LAYERS,
    "airspace": airspace.LAYERS,
    "facility": facility.LAYERS,
}
