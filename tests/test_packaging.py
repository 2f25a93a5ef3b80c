import json
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parent.parent

SMOKE = """
import json, pathlib, sys
import dashboard, rotorsight
from dashboard.web.app import create_app
from dashboard.state.workspace import Config, Workspace
workspace = Workspace(Config(pathlib.Path("data"), offline=True))
client = create_app(workspace).server.test_client()
view = {"study": workspace.home_study(), "selected": "T8"}
print(json.dumps({
    "from": [dashboard.__file__, rotorsight.__file__],
    "assets": [client.get(path).status_code for path in ("/assets/js/main.js", "/assets/css/base.css", "/plotly.js")],
    "land": client.post("/api/land", json={"west": -99, "east": -96, "south": 26, "north": 29}).json["geometries"],
    "chips": client.post("/api/frame", json={"view": view}).json["chips"],
}))
"""


def test_the_wheel_runs_from_another_folder(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    done = subprocess.run([sys.executable, "-c", SMOKE], cwd=tmp_path / "site", capture_output=True, check=True)
    seen = json.loads(done.stdout)
    assert all(Path(file).is_relative_to(tmp_path) for file in seen["from"])
    assert seen["assets"] == [200, 200, 200]
    assert seen["land"]
    assert "42 of 75" in seen["chips"]
