"""Files into and out of the server."""

from flask import Response, request

from rotorsight.files import require_size
from rotorsight.study.file import MAX_STUDY_BYTES, parse_study, study_text

from .live.routes import answer, api
from .workspace import workspace


@api.post("/upload/study")
def _upload_study() -> Response:
    name = request.args.get("name", "study")
    require_size(name, request.content_length or 0, MAX_STUDY_BYTES)
    return answer({"open": workspace().store.create(parse_study(request.get_data(), name), f"Opened {name}")})


@api.get("/download/<study_id>/study.json")
def _download_study(study_id: str) -> Response:
    text = study_text(workspace().store.open(study_id).study)
    return Response(text, mimetype="application/json", headers={"Content-Disposition": "attachment"})
