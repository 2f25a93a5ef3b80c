"""Files into and out of the server."""

from flask import Response, request

from rotorsight.crs import parse_crs
from rotorsight.files import require_size
from rotorsight.study import edits
from rotorsight.study.file import MAX_STUDY_BYTES, parse_study, study_text

from .live.routes import answer, api
from .live.view import View, parse_view
from .storage.terrain import AWAITED, keep_terrain, safe_name
from .workspace import workspace

MAX_TERRAIN_BYTES = 4_000_000_000
_MAX_PRJ_BYTES = 5000


def _upload(limit: int) -> tuple[str, View]:
    """The name of the file being uploaded, made safe, and the view that it comes from."""
    name = safe_name(request.args.get("name", ""))
    require_size(name, request.content_length or 0, limit)
    request.max_content_length = limit
    return name, parse_view({key: request.args.get(key) for key in ("study", "tab", "revision") if key in request.args})


@api.post("/upload/study")
def _upload_study() -> Response:
    name, _ = _upload(MAX_STUDY_BYTES)
    # An uploaded study may not name this machine's files: its terrain waits to be uploaded too.
    study = edits.with_terrain_paths(parse_study(request.get_data(), name), lambda file: f"{AWAITED}/{safe_name(file)}")
    return answer({"open": workspace().store.create(study, f"Opened {name}")})


@api.post("/upload/terrain")
def _upload_terrain() -> Response:
    is_prj = request.args.get("name", "").lower().endswith(".prj")
    name, view = _upload(_MAX_PRJ_BYTES if is_prj else MAX_TERRAIN_BYTES)
    store = workspace().store
    if is_prj:
        wkt = request.get_data().decode("utf-8-sig", errors="replace")
        parse_crs(wkt, name)
        store.edit(
            view.study, view.stamp, f"Took the terrain's CRS from {name}", lambda s: edits.with_terrain(s, crs=wkt)
        )
    else:
        terrain = store.open(view.study).study.terrain
        file = keep_terrain(workspace().config.data_dir, name, request.stream, terrain.crs if terrain else None)
        store.edit(view.study, view.stamp, f"Added terrain {name}", lambda s: edits.with_terrain_files(s, [file]))
    return answer({"refresh": True})


@api.get("/download/<study_id>/study.json")
def _download_study(study_id: str) -> Response:
    folder = workspace().config.data_dir
    text = study_text(edits.with_terrain_paths(workspace().store.open(study_id).study, lambda file: str(folder / file)))
    return Response(text, mimetype="application/json", headers={"Content-Disposition": "attachment"})
