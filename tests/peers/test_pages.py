"""The pages and the report in headless Chromium, against a server on loopback."""

import re
import shutil
import subprocess
from contextlib import contextmanager

import openpyxl
import pytest
from axe import serious_faults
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
    "/model?name=assembly",
    "/model?name=register",
    "/models/assembly?triples=true",
    "/part?id=shaft",
    "/risks?q=seals",
    "/terms",
    "/terms?kind=properties",
    "/terms?kind=prefixes",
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


@pytest.mark.parametrize(("width", "scheme"), [(1280, "light"), (360, "dark")])
def test_no_page_has_a_serious_fault_of_accessibility(browser, site, width, scheme):
    failing = ["/query?query=SELECT", "/risk?id=NONE"]
    with tab(browser, viewport={"width": width, "height": 800}, color_scheme=scheme) as page:
        faults = []
        for path in PATHS + failing:
            page.goto(site + path)
            faults += [f"{path}: {fault}" for fault in serious_faults(page)]
        page.goto(f"{site}/query")
        page.get_by_label("SPARQL").fill("?x risk:")
        expect(page.get_by_role("listbox")).to_be_visible()
        page.keyboard.press("ArrowDown")
        faults += serious_faults(page)
        assert not faults, "\n".join(faults)


def test_the_editor_completes_from_this_store(browser, site):
    with tab(browser) as page:
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        page.goto(f"{site}/query")
        editor, offers = page.get_by_label("SPARQL"), page.get_by_role("option").locator("code")
        editor.fill("SELECT ?id { ?x a ri")
        expect(offers).to_have_text(["risk:"])
        editor.press("Tab")
        editor.press_sequentially("pro")
        expect(offers.first).to_contain_text("risk:Pro")
        assert "risk:probability" not in offers.all_text_contents()
        editor.press("d")
        expect(offers.first).to_have_text("risk:Product")
        editor.press("ArrowDown")
        editor.press("Enter")
        editor.press_sequentially(" ; mim:product.i")
        page.get_by_role("option", name="mim:product.id").click()
        editor.press_sequentially(" ?id }")
        expect(editor).to_have_value("SELECT ?id { ?x a risk:Product ; mim:product.id ?id }")
        editor.press("Control+Enter")
        expect(page.locator("td[data-label=id]", has_text="impeller").first).to_be_visible()

        editor.fill("PREFIX r: <https://w3id.org/steprdf/risk#>\n?x r:impacted")
        expect(offers).to_have_text(["r:impactedProduct"])
        editor.press("Enter")
        expect(editor).to_have_value(re.compile(r"r:impacted\n$"))
        editor.fill("?x impactedP")
        editor.press("Control+Space")
        expect(offers.first).to_have_text("risk:impactedProduct")
        editor.press("Escape")
        expect(offers).to_have_count(0)
        for text in ["# risk:", "?x ?p 'risk:", "?x <risk:", "?ri", "PREFIX ri", "?x none:"]:
            editor.fill("?x risk:")
            expect(offers).to_have_count(10)
            editor.fill(text)
            expect(offers).to_have_count(0)
        assert [url for url in asked if not url.startswith(site)] == []


def test_from_the_terms_to_a_workbook_without_a_script(browser, site, tmp_path):
    with tab(browser, java_script_enabled=False) as page:
        page.goto(f"{site}/query")
        page.get_by_role("link", name="classes", exact=True).click()
        page.get_by_role("searchbox").fill("risk:Product")
        page.get_by_label("Model").select_option("assembly")
        page.get_by_role("button", name="Search").click()
        page.get_by_role("link", name="risk:Product", exact=True).click()
        names = page.locator("td[data-label=name]").all_text_contents()
        assert "Impeller" in names
        with page.expect_download() as download:
            page.get_by_role("link", name="Excel").click()
        assert download.value.suggested_filename == "results.xlsx"
        download.value.save_as(tmp_path / "results.xlsx")
        sheet = openpyxl.load_workbook(tmp_path / "results.xlsx").active
        assert [cell.value for cell in sheet["B"]] == ["name", *names]


def test_a_branch_of_the_tree_closes_by_keyboard_without_a_script(browser, site):
    with tab(browser, java_script_enabled=False) as page:
        page.goto(f"{site}/assembly")
        impeller = page.get_by_role("link", name="Impeller", exact=True)
        expect(impeller).to_be_visible()
        page.get_by_label("Parts of Pump", exact=True).press("Enter")
        expect(impeller).to_be_hidden()


def test_upload_download_and_remove(browser, binary, project, site):
    assembly, register = (project / "examples" / name for name in ["assembly.stp", "register.csv"])
    with serving(binary, "--allow-write", assembly) as address, tab(browser) as page:
        page.goto(site)
        expect(page.get_by_role("button", name="Upload")).to_have_count(0)
        page.goto(address)
        page.get_by_label("Name", exact=True).fill("насос 1")
        page.get_by_label("risk register").set_input_files(register)
        page.get_by_role("button", name="Upload").click()
        page.get_by_role("button", name="Store as насос 1").click()
        page.get_by_role("link", name="Upload another").click()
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
