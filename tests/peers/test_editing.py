"""Uploading, linking and editing in headless Chromium. The data is invented."""

import openpyxl
import pytest
from axe import serious_faults
from playwright.sync_api import expect
from test_pages import browser, serving, tab  # noqa: F401

DESKTOP, PHONE = {"width": 1280, "height": 900}, {"width": 375, "height": 740}


@pytest.fixture
def site(binary, project):
    with serving(binary, "--allow-write", project / "examples" / "suppliers.ttl") as address:
        yield address


def press(page, name):
    page.get_by_role("button", name=name).click()


def upload(page, site, path):
    page.goto(site)
    page.get_by_label("risk register").set_input_files(path)
    press(page, "Upload")


def is_sound(page):
    assert serious_faults(page) == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize(
    ("has_script", "viewport"),
    [(True, DESKTOP), (True, PHONE), (False, PHONE)],
    ids=["desktop", "phone", "no script"],
)
def test_from_an_fmea_to_a_workbook_with_an_edit(
    browser,  # noqa: F811
    site,
    project,
    tmp_path,
    has_script,
    viewport,
):
    examples, fmea = project / "examples", tmp_path / "fmea.csv"
    text = (examples / "fmea.csv").read_text()
    fmea.write_text(text.replace("Responsible", "Crew").replace("mechanical-seal", "Mech seal"))
    with tab(browser, java_script_enabled=has_script, viewport=viewport) as page:

        def arrive(heading):
            expect(page.locator("h1")).to_contain_text(heading)
            if has_script:
                is_sound(page)

        upload(page, site, fmea)
        arrive("Preview of fmea.csv")
        expect(page.get_by_label("Crew")).to_have_value("property")
        page.get_by_label("Crew").select_option(label="Owner")
        press(page, "Preview again")
        expect(page.locator("tr", has_text="Crew")).to_contain_text("chosen")
        press(page, "Store as fmea")
        arrive("Stored as fmea")

        upload(page, site, examples / "assembly.stp")
        press(page, "Store as assembly")
        page.get_by_role("link", name="Link 1 part").click()
        arrive("1 unmatched part")
        press(page, "Link to Mechanical seal")
        arrive("0 unmatched parts")

        page.get_by_role("link", name="Risks", exact=True).click()
        page.get_by_role("link", name="O-ring swells").click()
        page.get_by_role("link", name="Edit", exact=True).click()
        arrive("Edit FM-02")
        page.get_by_label("S (Severity)", exact=True).focus()
        page.keyboard.type("7")
        page.get_by_label("Crew").press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("'Action priority' has not")
        arrive("Edit FM-02")
        press(page, "Save anyway")
        expect(page.get_by_role("status")).to_have_text("The risk is saved.")
        arrive("FM-02 O-ring swells")

        upload(page, site, examples / "revision-b" / "assembly.stp")
        arrive("Preview of assembly.stp")
        review = page.locator("section", has_text="Risks to review").get_by_role("link")
        expect(review).to_have_text(["FM-01", "FM-02"])
        press(page, "Replace assembly")
        arrive("Stored as assembly")

        page.goto(site)
        arrive("Models")
        with page.expect_download() as download:
            page.locator("section", has_text="fmea").get_by_role("link", name="Excel").click()
        download.value.save_as(tmp_path / "fmea.xlsx")
        header, *rows = openpyxl.load_workbook(tmp_path / "fmea.xlsx")["Register"].values
        risks = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
        assert [risks["FM-02"][column] for column in ["S", "O", "D", "RPN"]] == [7, 3, 3, 63]
        assert (risks["FM-01"]["S"], risks["FM-01"]["Crew"]) == (8, "Mechanical design")

        upload(page, site, fmea)
        expect(page.get_by_label("Crew")).to_have_value("owner")
        expect(page.locator("main")).to_contain_text("S changed from '4' to '7'")
        arrive("Preview of fmea.csv")
        upload(page, site, tmp_path / "fmea.xlsx")
        expect(page.get_by_role("button", name="Replace fmea")).to_be_visible()
        expect(page.locator("main")).not_to_contain_text("loses")


def test_the_pages_of_refusals(browser, binary, project, tmp_path):  # noqa: F811
    sheet = tmp_path / "doubt.csv"
    sheet.write_text("ID,Risk,Likelihood,Severity\nR-1,Leak,30,2\nR-2,Fire,5,3\n")
    with (
        serving(binary, "--allow-write", project / "examples" / "register.csv") as site,
        tab(browser, color_scheme="dark") as first,
        tab(browser, viewport=PHONE) as second,
    ):
        for page in first, second:
            page.goto(f"{site}/edit?model=register&id=R-01")
        first.get_by_label("Owner").fill("Quality")
        press(first, "Save")
        expect(first.get_by_role("status")).to_be_visible()
        second.get_by_label("Status").fill("Closed")
        press(second, "Save")
        expect(second.get_by_role("alert")).to_contain_text("has changed since you began")
        expect(second.get_by_label("Status")).to_have_value("Closed")
        is_sound(second)

        first.goto(f"{site}/edit?model=register")
        press(first, "Save")
        expect(first.get_by_role("alert")).to_contain_text("needs a name")
        is_sound(first)
        upload(first, site, sheet)
        expect(first.get_by_role("alert")).to_contain_text("“A bare likelihood is”")
        is_sound(first)
        first.get_by_label("A bare likelihood is").select_option(label="A percentage")
        press(first, "Preview again")
        press(first, "Store as doubt")
        expect(first.locator("h1")).to_have_text("Stored as doubt")


def test_a_large_file_shows_its_progress(browser, site, tmp_path):  # noqa: F811
    # The file grows until this machine is slow enough at reading it.
    with tab(browser) as page:
        for count in [100_000, 400_000, 1_600_000]:
            points = (f"#{n}=CARTESIAN_POINT('',({n}.,0.,0.));\n" for n in range(1, count))
            (tmp_path / "large.stp").write_text(
                "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');"
                "FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;"
                f"DATA;\n{''.join(points)}ENDSEC;END-ISO-10303-21;\n"
            )
            body = {"name": "large.stp", "mimeType": "model/step"}
            body["buffer"] = (tmp_path / "large.stp").read_bytes()
            answer = page.request.post(f"{site}/uploads", multipart={"file": body})
            if "refresh" in answer.headers:
                break
        assert "triples so far" in answer.text() or "Waiting" in answer.text()
        # Without its header the page holds still for axe.
        page.route(answer.url, lambda it: it.fulfill(body=answer.body(), content_type="text/html"))
        page.goto(answer.url)
        expect(page.get_by_role("progressbar", name="Reading large.stp")).to_be_visible()
        is_sound(page)
        page.unroute(answer.url)
        page.reload()
        expect(page.locator("h1")).to_have_text("Preview of large.stp", timeout=120_000)
