"""Terrain files in the data folder. Stored studies name them relative to it, so the folder can be moved."""

import hashlib
import re
import tempfile
from pathlib import Path
from typing import IO

from rotorsight.assess.assessment import Assessment
from rotorsight.errors import InputError
from rotorsight.study.model import Study
from rotorsight.terrain import copernicus
from rotorsight.terrain.sources import check_raster, driver_for

AWAITED = "terrain/not-uploaded"  # never holds a file


def safe_name(path: str) -> str:
    """The last part of a path from anywhere, with nothing in it that a file system or GDAL gives a meaning to."""
    return re.sub(r"[^\w .()+-]", "_", re.split(r"[/\\]", path)[-1])[-120:].strip(". ") or "file"


def keep_terrain(data_dir: Path, name: str, stream: IO[bytes], crs: str | None) -> str:
    """Check a raster and keep it, alone in a folder named after its content, where no other file can affect it."""
    driver_for(name)
    digest = hashlib.sha256()
    try:
        (data_dir / "terrain").mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=data_dir / "terrain", ignore_cleanup_errors=True) as scratch:
            draft = Path(scratch, name)
            with draft.open("wb") as file:
                while chunk := stream.read(1 << 20):
                    digest.update(chunk)
                    file.write(chunk)
            check_raster(draft, crs)
            kept = Path("terrain", digest.hexdigest()[:24], name)
            if not (data_dir / kept).exists():
                (data_dir / kept).parent.mkdir(exist_ok=True)
                draft.replace(data_dir / kept)
    except OSError as error:
        raise InputError(f"{name}: cannot be kept in {data_dir}: {error.strerror}") from error
    return kept.as_posix()


def plan_download(study: Study, data_dir: Path, address: str) -> list[copernicus.Tile]:
    results = Assessment(study.changed(terrain=None)).results.values()
    paths = [
        (r.antenna.lat, r.antenna.lon, r.sight.azimuth_deg[r.in_reach], r.sight.range_m[r.in_reach]) for r in results
    ]
    return copernicus.plan(copernicus.corners_for(study, paths), data_dir / "terrain" / "copernicus", address)
