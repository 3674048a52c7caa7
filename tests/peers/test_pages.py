"""The pages and the report in headless Chromium, against a server on loopback."""

import re
import shutil
import subprocess
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

QUIET_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
EXAMPLES = ["register.csv", "risks.stp", "assembly.stp", "costs.csv"]
PATHS = [
    "/",
    "/risks",
    "/risk?id=SEAL",
    "/risk?id=BEARING",
    "/matrix",
    "/losses",
    "/assembly",
    "/part?id=pump-unit",
    "/timeline",
    "/findings",
    "/query",
    "/query?name=register",
    "/models/risks/100",
    "/ontology/mim/risk",
    "/report",
]


@contextmanager
def serving(binary, *arguments):
    command = [binary, "serve", "--bind", "127.0.0.1:0", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://[\d.:]+", server.stdout.readline())[0]
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def site(binary, project):
    with serving(binary, *(project / "examples" / name for name in EXAMPLES)) as address:
        yield address


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("chromium is not on PATH")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET_FLAGS)


@contextmanager
def tab(browser, **options):
    """A page on which no script may fail and nothing may break the Content-Security-Policy."""
    with browser.new_context(**options) as context:
        page, faults = context.new_page(), []
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda it: "Security Policy" in it.text and faults.append(it.text))
        yield page
        assert faults == []


@pytest.mark.parametrize("has_script", [True, False])
def test_from_the_register_to_a_risk_to_a_part_to_a_query(browser, site, has_script):
    with tab(browser, java_script_enabled=has_script) as page:
        page.goto(site)
        page.get_by_role("link", name="Risks", exact=True).click()
        page.get_by_role("searchbox").fill("keyway")
        page.get_by_role("button", name="Search").click()
        expect(page.locator("tbody tr")).to_have_count(1)
        page.get_by_role("link", name="Shaft fails in fatigue").click()
        expect(page.locator("h1")).to_have_text("R-03 Shaft fails in fatigue")

        page.locator(".bow-tie .product", has_text="Pump shaft").click()
        expect(page.locator("h1")).to_contain_text("Pump shaft")
        on_the_part = page.locator("td[data-label=Id]").all_text_contents()
        assert "R-03" in on_the_part

        page.get_by_role("link", name="Open as a query").click()
        expect(page.locator("h1")).to_have_text("risks-of-product")
        in_the_answer = page.locator("td[data-label=risk_id]").all_text_contents()
        assert sorted(in_the_answer) == sorted(on_the_part)
        with page.expect_download() as download:
            page.get_by_role("link", name="CSV").click()
        assert "shaft,R-03,Shaft fails in fatigue" in download.value.path().read_text()
        page.get_by_role("link", name="R-03").click()
        expect(page.locator("h1")).to_contain_text("Shaft fails in fatigue")


def test_a_list_filters_at_once_and_bands_have_their_colours(browser, site):
    with tab(browser) as page:
        page.goto(f"{site}/risks")
        page.get_by_label("band").select_option("Extreme")
        page.wait_for_url(re.compile("band=Extreme"))
        chips = page.locator("td[data-label=Rating] .band")
        assert {text.split()[1] for text in chips.all_text_contents()} == {"Extreme"}
        expect(chips.first).to_have_css("background-color", "rgb(244, 147, 140)")


def test_the_editor_selects_the_word_at_fault_and_takes_a_long_query(browser, site):
    with tab(browser) as page:
        page.goto(f"{site}/query")
        editor = page.get_by_label("SPARQL")
        editor.fill("\n# Риски 𝄞\nSELECT * WHERE { ?x a rsk:Risk }")
        editor.press("Control+Enter")
        expect(page.get_by_role("alert")).to_contain_text("Line 3")
        page.wait_for_load_state()
        selected = editor.evaluate("it => it.value.slice(it.selectionStart, it.selectionEnd)")
        assert selected == "rsk:Risk"
        editor.fill(f"SELECT (STRLEN('{'x' * 100_000}') AS ?length) {{}}")
        editor.press("Control+Enter")
        expect(page.locator("td[data-label=length]")).to_have_text("100000")


def test_no_page_is_wider_than_a_phone_or_asks_another_host(browser, site):
    with tab(browser, viewport={"width": 360, "height": 700}) as page:
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        for path in PATHS:
            assert page.goto(site + path).status == 200, path
            assert page.evaluate("document.documentElement.scrollWidth") <= 360, path
        assert [url for url in asked if not url.startswith(site)] == []


def test_upload_download_and_remove(browser, binary, project, site):
    assembly, register = (project / "examples" / name for name in ["assembly.stp", "register.csv"])
    with serving(binary, "--allow-write", assembly) as address, tab(browser) as page:
        page.goto(site)
        expect(page.get_by_role("button", name="Upload")).to_have_count(0)
        page.goto(address)
        page.get_by_label("Name", exact=True).fill("насос 1")
        page.get_by_label("risk register").set_input_files(register)
        page.get_by_role("button", name="Upload").click()
        card = page.locator("section", has_text="насос 1")
        expect(card).to_contain_text("30 risks")
        with page.expect_download() as download:
            card.get_by_role("link", name="STEP").click()
        assert download.value.path().read_text().count("=RISK(") == 30
        card.get_by_text("Remove…").click()
        card.get_by_role("button", name="for good").click()
        expect(page.locator("h1")).to_have_text("Models 1 model")


def test_the_report_prints_with_nothing_cut_off(browser, steprdf, project, tmp_path):
    steprdf("report", *(project / "examples" / name for name in EXAMPLES), "-o", "report.html")
    width = round((210 - 2 * 13) / 25.4 * 96)  # A4 within the report's margins, in CSS pixels
    with tab(browser, viewport={"width": width, "height": 1000}) as page:
        page.goto((tmp_path / "report.html").as_uri())
        page.emulate_media(media="print")
        expect(page.locator(".bow-tie")).to_have_count(42)
        rightmost = "all => Math.max(...all.map(it => it.getBoundingClientRect().right))"
        assert page.locator("table, svg").evaluate_all(rightmost) <= width + 1
        spilling = """boxes => boxes.flatMap(box => [...box.querySelectorAll('text')]
            .filter(text => text.getBBox().width > box.querySelector('rect').getBBox().width)
            .map(text => text.textContent))"""
        assert page.locator(".box").evaluate_all(spilling) == []
