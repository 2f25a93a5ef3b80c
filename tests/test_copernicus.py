import json

import pytest

from dashboard.storage.terrain import plan_download
from rotorsight import InputError
from rotorsight.progress import unwatched
from rotorsight.terrain import copernicus

from .rasters import bucket, tile_bytes
from .studies import column, run, sensor, study, turbine

# The sensor stands where four tiles meet. One is in GLO-30, one only in GLO-90, and two are sea.
FINE, COARSE = "Copernicus_DSM_COG_10_N10_00_E020_00_DEM", "Copernicus_DSM_COG_30_N09_00_E020_00_DEM"
STUDY = study([sensor("psr")], [turbine(9000, azimuth, ground_m=None) for azimuth in (45, 135, 225)])


@pytest.fixture
def tiles(tmp_path, monkeypatch):
    monkeypatch.setattr(copernicus, "RETRY_PAUSES_S", (0, 0, 0))
    return {FINE: tile_bytes(tmp_path, 10, 20, 11), COARSE: tile_bytes(tmp_path, 9, 20, 12)}


def test_documented_names():
    assert copernicus.tile_name(-14, -172, 30) == "Copernicus_DSM_COG_10_S14_00_W172_00_DEM"
    assert copernicus.tile_name(0, 6, 90) == "Copernicus_DSM_COG_30_N00_00_E006_00_DEM"


def test_the_command_shows_the_size_asks_downloads_and_caches(tmp_path, tiles):
    (tmp_path / "in.json").write_text(json.dumps(STUDY.given()))
    with bucket(tiles) as (address, downloads):
        command = ["terrain", "in.json", "-o", "out.json", "--data-dir", "data", "--terrain-url", address]
        declined = run(*command, cwd=tmp_path, input="n\n")
        assert "Tiles to download: 2 (0.2 MB). Already here: 0. Open sea: 2." in declined.stderr
        assert "surface model" in declined.stderr
        assert downloads == []
        assert run(*command, "--yes", cwd=tmp_path).returncode == 0
        assert "Already here: 4" in run(*command, cwd=tmp_path).stderr
        assert sorted(downloads) == [FINE, COARSE]
    data = json.loads(run("assess", tmp_path / "out.json", "--json").stdout)
    assert column(data["sensors"]["psr"], "ground_m") == [11, 12, 0]
    assert any("© DLR" in text for text in data["warnings"])


def test_failed_downloads_are_retried_and_no_partial_file_is_kept(tmp_path, tiles):
    with bucket(tiles, {COARSE: [503, "cut"], FINE: ["cut"] * 4}) as (address, downloads):
        with pytest.raises(InputError, match=f"{FINE}.tif: the download failed"):
            copernicus.fetch(plan_download(STUDY, tmp_path, address), unwatched)
        assert downloads == [COARSE] * 3 + [FINE] * 4
    kept = [path for path in (tmp_path / "terrain" / "copernicus").iterdir() if "_sea" not in path.name]
    assert [(path.stem, path.read_bytes()) for path in kept] == [(COARSE, tiles[COARSE])]


def test_a_wrong_address_is_not_taken_for_open_sea(tmp_path):
    with bucket({}) as (address, _), pytest.raises(InputError, match="has no tile for this study"):
        plan_download(STUDY, tmp_path, address)


def test_a_page_in_place_of_a_tile_is_refused(tmp_path):
    with (
        bucket({FINE: b"<html>Please log in</html>"}) as (address, _),
        pytest.raises(InputError, match="not a terrain tile"),
    ):
        copernicus.fetch(plan_download(STUDY, tmp_path, address), unwatched)
    assert not list(tmp_path.rglob(f"{FINE}.tif"))
