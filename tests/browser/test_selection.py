"""Panels follow the selection, and act on nothing else."""

from playwright.sync_api import expect


def test_solve_moves_the_turbine_that_was_clicked_last(serve, visit):
    tab = visit(serve().url)
    page, before = tab.page, tab.study()["turbines"]
    tab.select("T21")
    page.click("#open-siting")
    expect(page.locator("#siting-turbine")).to_contain_text("T21")
    tab.select("T9")
    expect(page.locator("#siting-turbine")).to_contain_text("T9 ")
    page.get_by_role("button", name="Move it").click()
    tab.until(lambda: tab.study()["turbines"] != before)
    assert [old["id"] for old, new in zip(before, tab.study()["turbines"], strict=True) if old != new] == ["T9"]


def test_delete_on_a_table_row_deletes_its_turbine(serve, visit):
    tab = visit(serve().url)
    tab.page.click("#open-table")
    tab.page.locator("[row-id=T3] [col-id=id]").click()
    expect(tab.page.locator("#card h2")).to_have_text("T3")
    tab.page.keyboard.press("Delete")
    expect(tab.page.locator("#card h2")).to_have_text("74 turbines")
    assert "T3" not in [turbine["id"] for turbine in tab.study()["turbines"]]


def test_a_new_study_keeps_its_first_sensor_without_a_position(serve, visit):
    tab = visit(serve().url)
    tab.page.click("#open-studies")
    tab.page.click("#new-study")
    expect(tab.page.locator("#card h2")).to_have_text("0 turbines")
    (sensor,) = tab.study()["sensors"]
    assert (sensor["kind"], sensor["assumed"][-2:]) == ("psr", ["lat", "lon"])
