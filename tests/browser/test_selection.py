"""Panels follow the selection, and act on nothing else."""

import random
import re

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
    tab.press("#open-table")
    tab.page.locator("[row-id=T3] [col-id=id]").click()
    expect(tab.page.locator("#card h2")).to_have_text("T3")
    tab.page.keyboard.press("Delete")
    expect(tab.page.locator("#card h2")).to_have_text("74 turbines")
    assert "T3" not in [turbine["id"] for turbine in tab.study()["turbines"]]


def delay_answers(tab, seed):
    """Hold each of the server's answers back for up to 0.4 s, so that they overtake each other."""
    delays = random.Random(seed).choices(range(400), k=997)
    tab.page.evaluate(
        """(delays) => {
          const [plain, wait] = [window.fetch, (ms) => new Promise((done) => setTimeout(done, ms))];
          window.late = 0;
          window.fetch = async (url, options) => {
            if (url.endsWith("pulse")) return plain(url, options);
            delays.push(delays.shift());
            late += 1;
            return (await Promise.all([plain(url, options), wait(delays[0])]).finally(() => (late -= 1)))[0];
          };
        }""",
        delays,
    )


def test_every_panel_follows_the_selection_whatever_order_the_answers_come_in(serve, visit):
    tab = visit(serve().url)
    page, names = tab.page, random.Random(1).sample([f"T{number}" for number in range(1, 76)], 24)
    delay_answers(tab, 1)
    tab.select("T8")
    panels = {
        "[data-action=solve]": lambda name: expect(page.locator("#siting-turbine b")).to_have_text(name),
        "[data-action=edit]": lambda name: expect(page.get_by_label("Id", exact=True)).to_have_value(name),
        "[data-checklist]": lambda name: expect(
            page.locator("#checklist td", has_text=re.compile(rf"^{name}\b")).first
        ).to_be_visible(),
        "#open-table": lambda name: expect(page.locator(".ag-row-selected [col-id=id]")).to_have_text(name),
    }
    for opener, shows in panels.items():
        tab.press(opener)
        if "checklist" in opener:
            page.locator(".topic", has_text="Line of sight").click()
        for _ in range(6):
            page.evaluate("async (id) => (await import('/assets/js/view.js')).select([id])", name := names.pop())
            page.wait_for_timeout(60)
        shows(name)
        page.wait_for_function("late === 0")
        page.wait_for_timeout(200)
        shows(name)
        expect(page.locator("#card h2")).to_have_text(name)
        tab.set_view(side=None)
