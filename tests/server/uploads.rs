//! Uploads through the pages, with their preview. All data is invented.

use super::client::Server;
use super::forms::{Form, HTML, MULTIPART, example, multipart};

const SHEET: &str =
    "ID,Risk,Likelihood,Severity,Xq\nR-1,Seal leaks,2,3,Fitters\nR-2,Shaft breaks,4,1,Design\n";

fn server(flags: &[&str]) -> Server {
    Server::writable(&[("assembly.stp", &example("assembly.stp"))], flags)
}

fn has_model(server: &Server, name: &str) -> bool {
    server
        .get("/models", &[])
        .body
        .contains(&format!("\"name\":\"{name}\""))
}

#[test]
fn nothing_is_stored_until_it_is_confirmed_and_the_choices_hold() {
    let server = server(&[]);
    let preview = server.upload("pump.csv", SHEET, "");
    preview
        .shows("2 risks in 2 rows")
        .shows("Seal leaks Shaft breaks");
    assert!(
        !preview
            .shows("“Worst end” can change that")
            .text()
            .contains("--")
    );
    let form = Form::of(&preview);
    assert_eq!(form.get("column.4"), "property");
    let form = form
        .set("column.4", "owner")
        .set("steps.severity", "4")
        .set("worst.severity", "lowest")
        .set("worst.likelihood", "highest");
    let again = form.press(&server, "store");
    again
        .shows("Nothing is stored yet")
        .shows("From the mildest: 4");
    form.press(&server, "store")
        .shows("from an earlier preview");
    assert!(!has_model(&server, "pump"));
    Form::of(&again)
        .press(&server, "store")
        .shows("Stored as pump");
    let ranking = server.get("/risk?id=R-2", &[HTML]);
    ranking.shows("16 Extreme").shows("Design");

    server
        .edit("pump", "R-1")
        .set("0.owner", "Quality")
        .press(&server, "save")
        .shows("is saved");
    let next = Form::of(&server.upload("march.csv", SHEET, ""));
    assert_eq!(next.get("column.4"), "property");
    let next = Form::of(&next.set("name", "pump").press(&server, "preview"));
    assert_eq!(
        [next.get("column.4"), next.get("worst.severity")],
        ["owner", "lowest"]
    );
    let next = Form::of(&next.press(&server, "forget"));
    assert_eq!(
        [next.get("column.4"), next.get("worst.severity")],
        ["property", ""]
    );
    next.press(&server, "cancel").shows("Upload a model");
    server
        .get(&next.address, &[HTML])
        .is(404)
        .shows("upload the file again");
}

#[test]
fn a_sheet_that_is_refused_can_be_corrected_in_the_form() {
    let server = server(&[]);
    let doubt = server.upload(
        "a.csv",
        "ID,Risk,Likelihood,Severity\nR-1,Leak,30,2\nR-2,Fire,5,3\n",
        "",
    );
    doubt
        .shows("row 2, column C")
        .shows("choose with “A bare likelihood is”");
    Form::of(&doubt)
        .press(&server, "store")
        .shows("cannot be stored");
    let form = Form::of(
        &Form::of(&server.upload("b.csv", "Aa,Bb\nx1,x2\ny1,y2\n", ""))
            .set("column.1", "name")
            .press(&server, "preview"),
    );
    for (field, value, message) in [
        ("further", "bands = 3", "“Further settings”:1"),
        (
            "steps.severity",
            "many",
            "“Highest number” for the severity",
        ),
        ("encoding", "none such", "none such"),
        ("name", "..", "under “Model name”"),
    ] {
        let mut form = Form::of(&server.get(&form.address, &[HTML]));
        form.fields.push((field.to_owned(), value.to_owned()));
        let refused = form.press(&server, "preview");
        assert!(!refused.shows(message).text().contains("--"));
        let corrected = Form::of(&refused).set(field, if field == "name" { "b" } else { "" });
        corrected
            .press(&server, "preview")
            .shows("2 risks in 2 rows");
    }
    assert!(!has_model(&server, "a") && !has_model(&server, "b"));
}

#[test]
fn the_sheets_of_a_workbook_are_chosen_by_name() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (name, risk) in [("Pump", "Seal leaks"), ("Motor", "Winding burns")] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet
            .write_row_matrix(0, 0, [["ID", "Risk"], ["R-1", risk]])
            .unwrap();
    }
    let (server, workbook) = (server(&[]), workbook.save_to_buffer().unwrap());
    let preview = server.upload("skid.xlsx", &workbook, "");
    preview
        .shows("tick one under “Sheets”")
        .shows("Sheets Pump Motor");
    let form = Form::of(
        &Form::of(&preview)
            .set("sheet.0", "")
            .press(&server, "preview"),
    );
    form.press(&server, "store").shows("Stored as skid");
    assert!(server.export("skid", "csv").contains("R-1,Winding burns"));
    server
        .upload("skid.xlsx", &workbook, "")
        .shows("The two revisions are the same");
}

#[test]
fn every_warning_is_on_the_page() {
    let rows = (1..=30).map(|number| format!("R-{number},Risk {number},soon {number}\n"));
    let sheet = format!("ID,Risk,Due date\n{}", String::from_iter(rows));
    let server = server(&[]);
    let form = Form::of(&server.upload("a.csv", sheet, "")).set("column.2", "date");
    let text = form.press(&server, "preview").text();
    assert_eq!(text.matches("is not a date").count(), 30, "{text}");
}

#[test]
fn a_damaged_file_advises_a_box_that_the_form_has() {
    let server = server(&[]);
    let damaged =
        example("assembly.stp").replace("#61=PRODUCT_DEFINITION_FORMATION('A',", "#61=X(,,");
    let preview = server.upload("skid.stp", damaged, "");
    let form = Form::of(
        preview
            .shows("skid.stp:32")
            .shows("tick “Skip bad records”"),
    );
    let form = Form::of(&form.tick("lenient").press(&server, "preview"));
    form.press(&server, "store").shows("Stored as skid");
}

#[test]
fn a_replacement_shows_the_risks_to_review_and_is_shown_again_if_it_would_do_more() {
    let files = [
        ("assembly.stp", &*example("assembly.stp")),
        ("fmea.csv", &example("fmea.csv")),
    ];
    let server = Server::writable(&files, &[]);
    let preview = server.upload("assembly.stp", example("revision-b/assembly.stp"), "");
    preview
        .shows("Risks to review")
        .shows("FM-01 Seal faces crack")
        .shows("added magnetic-drive");
    assert!(!server.export("assembly", "stp").contains("magnetic"));
    Form::of(&preview)
        .press(&server, "store")
        .shows("Stored as assembly")
        .shows("FM-02");
    assert!(server.export("assembly", "stp").contains("magnetic"));

    let same = server.upload("fmea.csv", example("fmea.csv"), "");
    same.shows("The two revisions are the same");
    server
        .edit("fmea", "FM-06")
        .set("0.owner", "Fitters")
        .press(&server, "save");
    let again = Form::of(&same).press(&server, "store");
    again
        .shows("the models have changed since")
        .shows("Responsible 'Fitters' added");
    assert!(server.export("fmea", "csv").contains("Fitters"));
}

#[test]
fn an_upload_is_within_the_limit_on_bodies() {
    let server = server(&["--max-body", "1k"]);
    let body = multipart("a.csv", &[b'a'; 2000], "");
    let refused = server.send("POST", "/uploads", &[HTML, MULTIPART], body);
    assert!(!refused.is(413).shows("1024 bytes").text().contains("--"));
    server
        .send("POST", "/uploads", &[MULTIPART], multipart("", b"", ""))
        .is(400);
}
