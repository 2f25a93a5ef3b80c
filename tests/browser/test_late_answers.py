"""An answer that arrives after a newer one must change nothing on the screen."""

import re
from contextlib import contextmanager

from playwright.sync_api import expect

from ..studies import sensor, turbine

STUDY = {"turbines": [turbine(0, id="T1"), turbine(1, id="T2")], "sensors": [sensor("transmitter")]}


@contextmanager
def late_answer(tab, mark, ask):
    """The first request that holds the mark is answered only when the block ends."""
    held = []

    def hold(route):
        if held or mark not in route.request.post_data:
            route.fallback()
        else:
            held.append(route)

    tab.page.route(re.compile("_dash-update-component"), hold)
    ask()
    tab.until(lambda: held)
    answer = held[0].fetch()
    yield
    held[0].fulfill(response=answer)
    tab.page.wait_for_timeout(1000)


def test_the_editor_keeps_to_the_newer_section(serve, visit):
    tab = visit(serve(STUDY).url)
    page = tab.page
    tab.set_view(editing=["sensors", None])
    expect(page.get_by_label("Id", exact=True)).to_have_value("transmitter")
    with late_answer(tab, "editor-items", lambda: tab.set_view(height="ft")):
        page.select_option("#editor-section", label="Routes")
        expect(page.locator("#editor-form")).to_contain_text("There is none yet")
    page.click("#editor-add")
    expect(page.get_by_role("menu")).to_contain_text("Holding pattern")


def test_a_table_that_is_still_opening_keeps_to_the_newer_search(serve, visit):
    tab = visit(serve(STUDY).url)
    page, names = tab.page, tab.page.locator(".ag-row [col-id=id]")
    with late_answer(tab, "grid-box", lambda: tab.press("#open-table")):
        page.fill("#table-search", "T2")
        expect(names).to_have_text(["T2"])
    expect(names).to_have_text(["T2"])


def test_a_late_refusal_does_not_send_the_next_edit_to_the_turbine_before(serve, visit):
    tab = visit(serve(STUDY).url)
    page, before = tab.page, tab.study()["turbines"]
    hub = page.get_by_label("Hub height")

    def enter(text):
        hub.fill(text)
        hub.blur()

    tab.set_view(selected="T1", editing=["turbines", None])
    expect(page.get_by_label("Id", exact=True)).to_have_value("T1")
    with late_answer(tab, "very tall", lambda: enter("very tall")):
        tab.set_view(selected="T2")
        expect(page.get_by_label("Id", exact=True)).to_have_value("T2")
    expect(hub).not_to_have_attribute("aria-invalid", "true")
    enter("123")
    tab.until(lambda: tab.study()["turbines"] != before)
    tab.settle()
    assert tab.study()["turbines"] == [before[0], before[1] | {"hub_height_m": 123}]
