"""What a file is, by its content, and the parts (sheets, layers, archive members) that it holds."""

import io
import re
import zipfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path, PurePosixPath
from typing import TypeAlias

from ..errors import InputError
from ..files import read_bytes, require_size
from . import dof, gis, shapes, tables
from .limits import MAX_FILE_BYTES, ZIP_MAGIC, unzipped
from .shapes import ShapeLayer
from .tables import Table
from .text import decode

Part: TypeAlias = Table | ShapeLayer
Parts: TypeAlias = dict[str, Callable[[], Part]]  # each is read when first called for

_MEMBER_SUFFIXES = (".shp", ".gpkg", ".kml", ".gpx", ".geojson", ".csv", ".tsv", ".dat", ".json", ".txt")


def parts_of(name: str, content: bytes) -> Parts:
    require_size(name, len(content), MAX_FILE_BYTES)
    if not content.strip():
        raise InputError(f"{name}: the file is empty")
    parts = _archive_parts(name, content) if content.startswith(ZIP_MAGIC) else _plain_parts(name, content)
    if not parts:
        raise InputError(f"{name}: there is no table or map layer in it")
    return {key: cache(read) for key, read in parts.items()}


def _plain_parts(name: str, content: bytes) -> Parts:
    if content.startswith(gis.SQLITE_MAGIC):
        return {
            key: partial(gis.geopackage_layer, name, content, key) for key in gis.geopackage_layer_names(name, content)
        }
    if content.startswith(gis.SHAPEFILE_MAGIC):
        return {"": partial(gis.shapefile_layer, name, {".shp": content})}
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name}: this is an old or password-protected Excel file; save it as .xlsx or .csv")
    notes: list[str] = []
    text = decode(name, content, notes)
    if start := re.match(r"\s*(\{|<\?xml|<!|<(\w+:)?(kml|gpx|Document|html)\b)", text):
        read_layers = shapes.geojson_layers if start[1] == "{" else shapes.xml_layers
        return {key: partial(lambda layer: layer, layer) for key, layer in read_layers(name, text).items()}

    def table() -> Table:
        found = dof.dof_table(name, text) if dof.is_dof(text) else tables.text_table(name, text)
        found.notes += notes
        return found

    return {"": table}


def _archive_parts(name: str, content: bytes) -> Parts:
    with unzipped(name, io.BytesIO(content)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return {key: partial(tables.sheet_table, name, content, key) for key in tables.sheet_names(name, content)}
        paths = {PurePosixPath(entry.filename.lower()): entry for entry in archive.infolist()}
        members = [p for p in paths if p.suffix in _MEMBER_SUFFIXES and "__macosx" not in p.parts]
        parts: Parts = {}
        for path in sorted(members, key=lambda p: (_MEMBER_SUFFIXES.index(p.suffix), -paths[p].file_size)):
            member = paths[path].filename
            if path.suffix == ".shp":
                files = {
                    s: archive.read(paths[path.with_suffix(s)])
                    for s in gis.SHAPEFILE_PARTS
                    if path.with_suffix(s) in paths
                }
                parts[member] = partial(gis.shapefile_layer, f"{name}, {member}", files)
            elif path.suffix != ".txt" or not parts or all(key.lower().endswith(".txt") for key in parts):
                inner = _plain_parts(f"{name}, {member}", archive.read(member))
                parts |= {key or member: read for key, read in inner.items()}
        return parts


def read_file(path: Path) -> tuple[str, bytes]:
    """A file named on the command line. A folder, or a shapefile with its companions, is read as one archive."""
    if not path.is_dir() and path.suffix.lower() != ".shp":
        return path.name, read_bytes(path, MAX_FILE_BYTES)
    files = (
        list(path.iterdir())
        if path.is_dir()
        else [path, *(f for f in path.parent.glob("*") if f.stem == path.stem and f != path)]
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for file in files:
            if file.suffix.lower() in (*_MEMBER_SUFFIXES, *gis.SHAPEFILE_PARTS):
                archive.writestr(file.name, read_bytes(file, MAX_FILE_BYTES))
                require_size(path.name, content.tell(), MAX_FILE_BYTES)
    return path.name, content.getvalue()
