"""The import dialog's questions and status values."""

from playwright.sync_api import expect

from ..studies import sensor


def test_feet_are_asked_about_and_each_status_is_assigned(serve, visit):
    tab = visit(serve({"sensors": [sensor("psr")]}).url)
    page = tab.page
    tab.press("#open-import")
    page.fill("#import-paste", "id,lat,lon,tip height,status\nA,10,20.1,500,Q\nB,10,20.2,500,Q\nC,10,20.3,500,Refused")
    page.get_by_role("button", name="Feet", exact=True).click()
    expect(page.locator("#import-confirm")).to_have_text("Import 2 turbines")
    page.get_by_label("2 × Q").select_option("existing")
    expect(page.locator("#import-preview table")).to_contain_text("existing")
    page.get_by_label("1 × Refused").select_option("proposed")
    page.get_by_role("button", name="Import 3 turbines").click()
    expect(page.locator("#card h2")).to_have_text("1 proposed turbine")
    found = [(turbine["tip_height_m"], turbine["status"]) for turbine in tab.study()["turbines"]]
    assert found == [(152.4, "existing"), (152.4, "existing"), (152.4, "proposed")]
