"""One room for each kind of installation. This registry is the engine's only way into them."""

from ..kind import Kind
from . import aerodrome, airspace, beacon, facility, link, psr, ssr, transmitter, weather

KINDS: dict[str, Kind] = {
    "psr": psr.KIND,
    "ssr": ssr.KIND,
    "beacon": beacon.KIND,
    "link": link.KIND,
    "transmitter": transmitter.KIND,
    "aerodrome": aerodrome.KIND,
    "weather": weather.KIND,
    "airspace": airspace.KIND,
    "facility": facility.KIND,
}
