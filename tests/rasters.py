"""Elevation files for tests, and a stand-in for the Copernicus buckets."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import rasterio
from pyproj import Transformer
from rasterio.transform import from_bounds

from .studies import GEOD, HOME


def write_dem(path, height_m, box=(19.9, 9.9, 20.3, 10.1), shape=(700, 1400), crs="EPSG:4326", unit=None, **profile):
    """`height_m` takes latitudes and longitudes. The box is in degrees, whatever the file's own system."""
    there = Transformer.from_crs("EPSG:4326", crs, always_xy=True)
    west, south, east, north = box if crs == "EPSG:4326" else there.transform_bounds(*box)
    x = west + (np.arange(shape[1]) + 0.5) / shape[1] * (east - west)
    y = north - (np.arange(shape[0]) + 0.5) / shape[0] * (north - south)
    lon, lat = there.transform(*np.meshgrid(x, y), direction="INVERSE")
    profile = {"driver": "GTiff", "count": 1, "dtype": "float32", "crs": crs} | profile
    transform = from_bounds(west, south, east, north, shape[1], shape[0])
    with rasterio.open(path, "w", height=shape[0], width=shape[1], transform=transform, **profile) as file:
        file.write(np.broadcast_to(height_m(lat, lon), shape).astype(profile["dtype"]), 1)
        if unit:
            file.units = (unit,)
    return {"files": [str(path)]}


def wall(top_m, near_m=5000, far_m=5400, origin=HOME, beside_m=0.0):
    """A flat-topped ring round a place."""

    def height_m(lat, lon):
        range_m = GEOD.inv(np.full_like(lon, origin[1]), np.full_like(lat, origin[0]), lon, lat)[2]
        return np.where((range_m >= near_m) & (range_m <= far_m), top_m, beside_m)

    return height_m


@contextmanager
def bucket(tiles, failures=None, listed=None):
    """Serve tiles by name on loopback. `failures` lists, for a name, what its first downloads do: 503, or "cut".

    The list of tiles names `listed`, or else those served. Under /moved everything is redirected.
    """
    downloads = []

    class Handler(BaseHTTPRequestHandler):
        def _redirected(self):
            if self.path.startswith("/moved/"):
                self.send_response(302)
                self.send_header("Location", self.path.removeprefix("/moved"))
                self.end_headers()
            return self.path.startswith("/moved/")

        def do_HEAD(self):
            if not self._redirected():
                self._answer(None)

        def do_GET(self):
            if self._redirected():
                return
            if self.path == "/tileList.txt":
                names = tiles if listed is None else listed
                self.send_response(200 if names else 404)
                self.end_headers()
                self.wfile.write("\r\n".join(names).encode())
                return
            name = self.path.split("/")[1]
            downloads.append(name)
            waiting = (failures or {}).get(name)
            if (content := self._answer(failure := waiting.pop(0) if waiting else None)) and failure != 503:
                self.wfile.write(content[: len(content) // 2] if failure == "cut" else content)

        def _answer(self, failure):
            _, folder, file = self.path.split("/")
            content = tiles.get(folder) if file == f"{folder}.tif" else None
            self.send_response(404 if content is None else 503 if failure == 503 else 200)
            self.send_header("Content-Length", str(len(content) if content and failure != 503 else 0))
            self.end_headers()
            return content

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", downloads
        server.shutdown()


def tile_bytes(tmp_path, south, west, height_m):
    write_dem(tmp_path / "tile.tif", lambda lat, lon: height_m, (west, south, west + 1, south + 1), (120, 120))
    return (tmp_path / "tile.tif").read_bytes()
