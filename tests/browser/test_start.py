"""From a file of turbines to a report on everything that is known nearby."""

from playwright.sync_api import expect

FARM = "id,lat,lon,ground_m,hub_height_m,rotor_diameter_m\nA,38.85,-9.10,250,100,120\nB,38.86,-9.11,260,100,120\n"


def test_from_a_csv_to_a_report_in_seven_clicks(serve, visit, tmp_path):
    (tmp_path / "farm.csv").write_text(FARM)
    tab = visit(serve("radio").url)
    page = tab.page
    page.click("#open-studies")  # 1
    tab.upload("start", tmp_path / "farm.csv")  # 2
    page.get_by_role("button", name="Import 2 turbines").click()  # 3
    expect(page.locator("#nearby-caveats")).to_contain_text("not cleared of radar")
    listed = page.locator("#nearby-found label").all_inner_texts()
    assert "VOR-DME LIS" in listed
    assert any("Humberto Delgado" in name for name in listed)
    page.click("#nearby-add")  # 4
    expect(page.locator("#no-radar")).to_be_visible()
    assert tab.study()["settings"]["jurisdiction"] == "icao"
    page.click("#menu-deliver")  # 5
    page.click("#open-report")  # 6
    with page.expect_download() as download:
        page.click("#download-html")  # 7
    first_page = download.value.path().read_text(encoding="utf-8").partition('id="section-1"')[0]
    assert [name for name in listed if name not in first_page] == []
    assert "Air traffic radar is not assessed" in first_page


def test_surfaces_and_minimum_altitudes_follow_a_drag(serve, visit):
    tab = visit(serve("airfield").url)
    expect(tab.page.locator("#chips")).to_contain_text("would have to rise by 96 ft")
    tab.pick_up("A3")
    plot = tab.picture(0)
    tab.page.mouse.move(*tab.pixel_at(52.745, 5.69), steps=5)
    expect(tab.page.locator("#card .verdict")).to_have_text("Breaks a siting rule")
    tab.until(lambda: tab.picture(0) != plot)
    tab.page.mouse.up()
