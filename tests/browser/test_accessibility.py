import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

# What to press, and what then shows.
SCREENS = [
    ("#open-table", ".ag-row"),
    ("#open-editor", "#editor-form input"),
    ("[data-checklist=asr]", ".topic"),
    ("#open-siting", "#siting-turbine button"),
    ("#siting-tab >> text=Mitigations", "#siting-footer table"),
    ("#open-layers", "#switches label"),
    *(
        (f"#open-{name}", "[role=dialog] h2")
        for name in ("studies", "history", "import", "terrain", "assumptions", "export", "report")
    ),
    ("#open-meeting", "#sentence"),
]


def serious(page):
    page.mouse.move(0, 0)
    page.wait_for_function("document.getAnimations().every((each) => each.playState !== 'running')")
    violations = Axe().run(page).response["violations"]
    return [
        (found["id"], node["html"][:160], node["failureSummary"][:260])
        for found in violations
        if found["impact"] in ("serious", "critical")
        for node in found["nodes"]
    ]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious(serve, visit, scheme):
    tab = visit(serve().url, color_scheme=scheme, reduced_motion="reduce")
    page = tab.page
    found = set(serious(page))
    tab.select("T8")
    for button, shown in SCREENS:
        tab.press(button)
        page.locator(shown).first.wait_for()
        tab.settle()
        page.wait_for_selector(".busy", state="detached")
        found |= set(serious(page))
        if "dialog" in shown:
            page.locator(".mantine-Modal-close, .mantine-Drawer-close").click()
            page.wait_for_selector(shown, state="detached")
        elif button == "#open-layers":
            page.click(button)
    assert not found, "\n".join(map(str, sorted(found)))


def test_a_turbine_is_chosen_moved_and_mended_by_keyboard_alone(serve, visit):
    tab = visit(serve().url)
    page, before = tab.page, tab.study()["turbines"][0]

    def tab_to(selector):
        for _ in range(80):
            page.keyboard.press("Tab")
            if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
                return page.keyboard.press("Enter")
        raise AssertionError(f"Tab never reaches {selector}")

    page.keyboard.press("n")
    expect(page.locator("#card h2")).to_have_text("T1")
    page.keyboard.press("ArrowDown")
    tab.until(lambda: tab.study()["turbines"][0]["lat"] < before["lat"])
    tab.settle()
    tab_to("#open-siting")
    page.locator("#siting-turbine button").first.wait_for()
    tab_to("#siting-turbine button")
    expect(page.locator("#siting-turbine")).to_contain_text("meets the rules on place and height")
    tab_to("[data-checklist=nqi]")
    page.locator(".topic").first.wait_for()
    tab_to(".topic")
    expect(page.locator("#checklist .items")).to_be_visible()
