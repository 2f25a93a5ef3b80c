"""One room for each kind of installation. This registry is the engine's only way into them."""

from ..kind import Kind
from . import beacon, link, psr, ssr, transmitter

KINDS: dict[str, Kind] = {
    "psr": psr.KIND,
    "ssr": ssr.KIND,
    "beacon": beacon.KIND,
    "link": link.KIND,
    "transmitter": transmitter.KIND,
}
