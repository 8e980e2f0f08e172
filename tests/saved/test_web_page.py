"""The exported page, in a real browser."""

import shutil
from itertools import combinations
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from dctaxi.engine import Request, Session, Tree, shape
from dctaxi.engine.model.outline import Outline, Section
from dctaxi.saved import export, load
from dctaxi.tui.debugger.debugger import Debugger
from helpers import report

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None:
        pytest.skip("needs Chromium on the PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def visit(browser):
    """Opens a file. Afterwards, no page may have logged anything or asked for anything else."""
    page, noise, asked = browser.new_page(offline=True, reduced_motion="reduce"), [], []
    page.on("console", lambda message: noise.append(message.text))
    page.on("pageerror", lambda error: noise.append(error))
    page.on("request", lambda request: asked.append(urlsplit(request.url)))

    def opened(name, address=""):
        page.goto("about:blank")
        page.goto(Path(name).absolute().as_uri() + address)
        page.frames[-1].wait_for_selector("#tree svg")
        return page

    yield opened
    page.close()
    assert noise == [] and all(url.scheme == "file" and url.path.endswith(".html") for url in asked)


def address(page):
    return page.evaluate("location.hash")


def press(page, keys):
    for key in keys.split():
        page.keyboard.press(key)


def test_a_reader_steps_through_the_figures_that_run_prints(visit):
    export(load("two-districts"), "a.html")
    ran = report("run", "two-districts", "--steps")
    page, cost, potential, dual = visit("a.html"), 0, ran["potential_start"], 0
    for number, step in enumerate(ran["steps"], 1):
        press(page, ". ." if number == 3 else ".")  # A ride comes before step 3.
        cost += len(step["up"]) + len(step["down"])
        potential, dual = potential + step["potential_change"], dual + step["dual_change"]
        assert address(page) == f"#step-{number}"
        assert page.locator("dd").all_inner_texts() == [str(cost), str(potential), str(dual)]
        saved = f"{'+' if step['potential_change'] >= 0 else '−'} {abs(step['potential_change'])}"
        assert page.inner_text(".checked") == f"✓ {len(step['up'])} {saved} ≤ 3·{step['dual_change']}"
        assert page.get_attribute("[aria-current=true]", "data-request") == str(step["request"])

    page = visit("a.html", "#step-4")
    assert page.inner_text("#heading").startswith("Step 4 of 9")
    assert page.get_by_role("slider").get_attribute("aria-valuetext").startswith("Step 4 of 9")
    assert page.get_by_role("img", name="taxi 1 at b2, taxi 2 at r").is_visible()
    press(page, "5")
    assert page.locator("#explanation td").last.inner_text() == "3"
    press(page, "i m")
    assert not page.inner_text("#explanation") and not page.is_visible("#mountain")
    page.get_by_role("button", name="Previous request").click()
    assert address(page) == "#request-1"
    page.get_by_role("slider").fill("9")
    assert address(page) == "#step-8"
    page.get_by_role("button", name="Play").click()
    page.wait_for_url("**#step-9")
    page.evaluate("location.hash = 'request-2'")
    page.get_by_text("Step 7 of 9").wait_for()
    assert "no step-77" in visit("a.html", "#step-77").inner_text("#notice")

    for motion, glides in (("reduce", False), ("no-preference", True)):
        page.emulate_media(reduced_motion=motion)
        page.evaluate("addEventListener('keyup', () => (window.gliding = document.getAnimations().length))")
        press(page, ".")
        assert bool(page.evaluate("gliding")) == glides
    page.emulate_media(color_scheme="dark")
    page.wait_for_selector(".dark")
    assert page.eval_on_selector("#tree rect", "paper => getComputedStyle(paper).fill") == "rgb(20, 24, 31)"
    export(load("broken-potential"), "b.html")
    assert visit("b.html", "#request-2").inner_text(".checked.fails") == "✗ ΔΨ = 2"


def test_the_keys_move_as_in_the_app_and_no_label_covers_another(visit):
    export(session := load("hst-adversary"), "a.html")
    page, debugger = visit("a.html"), Debugger(session).settle()
    playback = debugger.playback
    moves = {
        ",.": playback.step,
        "[]": playback.phase,
        "<>": playback.request,
        "{}": playback.over,
        "()": playback.out,
    }
    labels = """labels => labels.map(label => label.getBBox())
        .map(({x, y, width, height}) => [x, y + height / 6, x + width, y + height * 5 / 6])"""
    for key in "}..]]}{>.)(})<[,{{.(>>>}})))[[<{(":
        pair = next(pair for pair in moves if key in pair)
        moves[pair](1 if key == pair[1] else -1)
        page.keyboard.press(key)
        assert page.input_value("#slider") == str(playback.position), key
        for picture in ("#tree", "#mountain"):
            for a, b in combinations(page.eval_on_selector_all(f"{picture} text", labels), 2):
                assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
    for width, height in ((320, 568), (800, 600), (1920, 1080)):
        page.set_viewport_size({"width": width, "height": height})
        assert page.evaluate("document.documentElement.scrollWidth") == width
    assert page.evaluate("document.documentElement.scrollHeight") == 1080


def test_users_text_stays_text_in_a_frame_too(visit):
    text = "</script><b>$x\"'&<!--"
    tree, outline = Tree("r", [("r", text, 1)]), Outline([Section(text, 1, 1, text)])
    export(Session(tree, ["r"], [Request(text, note=text)], title=text, note=text, outline=outline), "a.html")
    page = visit("a.html", "#step-1")
    assert [page.title(), page.inner_text("h1"), page.inner_text("summary")] == [text] * 3
    assert page.locator("small").all_inner_texts() == [text] * 2
    for key in "1234567":
        press(page, key)
        assert text in page.inner_text("#story") and page.locator("b").count() == 1  # The request's number.
    Path("course.html").write_text('<iframe sandbox="allow-scripts" src="a.html" height=500></iframe>')
    frame = visit("course.html").frames[-1]
    frame.get_by_role("button", name="Next step").click()
    assert frame.inner_text("#heading").startswith("Step 1 of 1")


def test_a_page_is_small():
    export(load("two-districts"), "a.html")
    tree = shape("hst:3,3,2")
    export(Session(tree, tree.leaves[:3], tree.leaves[::7] * 30), "b.html", 0, 300)
    assert Path("a.html").stat().st_size < 150_000 and Path("b.html").stat().st_size < 3_000_000
