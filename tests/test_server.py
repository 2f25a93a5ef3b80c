import socket

import pytest

from .studies import run


@pytest.mark.parametrize("path", ["/", "/_dash-layout", "/assets/bridge.js", "/plotly.js"])
def test_other_host_names_are_refused(client, path):
    assert client.get(path, headers={"Host": "rebound.example:8050"}).status_code == 400
    for host in ("localhost:8050", "127.0.0.1:8050", "[::1]:8050"):
        assert client.get(path, headers={"Host": host}, follow_redirects=False).status_code in (200, 302)


@pytest.mark.parametrize(
    "header", [{"Origin": "http://other.example"}, {"Origin": "null"}, {"Sec-Fetch-Site": "same-site"}]
)
def test_other_sites_cannot_post(client, workspace, header):
    study_id = workspace.adopt("kingsville")
    move = {"view": {"study": study_id}, "gesture": {"action": "move", "id": "T1", "lat": 1, "lon": 2}}
    assert client.post("/api/edit", json=move, headers=header).status_code == 403
    assert workspace.store.revision(study_id) == 1
    assert client.post("/api/edit", json=move, headers={"Origin": "http://localhost"}).json == {"revision": 2}


def test_an_offline_page_may_load_nothing_from_elsewhere(client):
    assert "http" not in client.get("/study/any").headers["Content-Security-Policy"]
    assert b"openstreetmap" not in client.get("/_dash-layout").data


def test_bad_requests_get_a_named_cause(client, workspace):
    view = {"study": workspace.adopt("kingsville"), "selected": "T1"}
    assert "at[0]: must be at most 90" in client.post("/api/frame", json={"view": view, "at": [91, 0]}).json["error"]
    assert client.post("/api/frame", json={"view": {"study": "nope"}}).status_code == 404
    assert client.post("/api/frame", data="{").status_code == 400


def test_a_port_in_use_is_explained(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = run("serve", "--port", port, "--no-browser", "--offline", "--data-dir", tmp_path)
    assert done.returncode == 2
    assert f"port {port} is in use" in done.stderr
