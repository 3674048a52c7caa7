//! The form that edits a risk. All data is invented.

use super::client::{Server, encoded};
use super::forms::{Form, HTML, MULTIPART, example, multipart};
use crate::support::shared;

pub const REGISTER: &str = "\
ID,Risk,Causes,Likelihood,Consequences,Severity,Review date
R-1,Seal leaks,Dry running,15%,Oil on the floor,2 - Minor,2027-03-04
R-2,Shaft breaks,Fatigue,40%,Pump stops,5 - Severe,
";

fn fmea() -> Server {
    Server::writable(&[("fmea.csv", &example("fmea.csv"))], &[])
}

pub fn register() -> Server {
    Server::writable(&[("pump.csv", REGISTER)], &[])
}

/// The lines of the second text that the first lacks.
fn new_lines<'a>(old: &str, new: &'a str) -> Vec<&'a str> {
    new.lines()
        .filter(|line| !old.lines().any(|it| it == *line))
        .collect()
}

#[test]
fn an_edit_changes_one_risk_keeps_the_iris_and_reaches_every_export() {
    let server = fmea();
    let iris = "?id ?thing { ?thing risk:id ?id ; risk:permalink [] } ORDER BY ?id";
    let (csv, before) = (server.export("fmea", "csv"), server.select(iris));
    let form = server
        .edit("fmea", "FM-06")
        .set("0.name", "Element <b>tears</b>");
    let form = form
        .set("0.severity", "7")
        .set("0.likelihood", "3")
        .set("0.detection", "6");
    let form = form
        .set("0.owner", "Fitters")
        .set("0.products", "coupling; motor");
    let form = form.set(
        "0.treatments.Recommended actions",
        "Align twice\r\nFit a spacer",
    );
    form.press(&server, "save").shows("has not");
    let saved = form.set("0.stated_rating", "M").press(&server, "save");
    saved
        .is(200)
        .shows("The risk is saved")
        .shows("FM-06 Element <b>tears</b>");

    let exported = server.export("fmea", "csv");
    assert_eq!(
        new_lines(&csv, &exported).join("\n"),
        "FM-06,coupling; motor,Join the motor to the pump,Element <b>tears</b>,Pump stops,7,\
         Shafts are out of line after transport,Dowelled feet,3,Laser alignment on site,6,126,M,\
         \"Align twice\nFit a spacer\",Fitters,,,,,"
    );
    assert_eq!(new_lines(&exported, &csv).len(), 1);
    let after = server.select(iris);
    assert!(
        before.iter().all(|it| after.contains(it)),
        "{before:?} {after:?}"
    );
    let step = server
        .sandbox
        .write("out.stp", server.export("fmea", "stp"));
    server.sandbox.ok(&["validate", "out.stp"]);
    assert!(
        std::fs::read_to_string(step)
            .unwrap()
            .contains("'Fit a spacer'")
    );
    server.sandbox.write("out.csv", &exported);
    let same = server
        .sandbox
        .run(&["diff", "out.stp", "out.csv", "--format", "json"]);
    let same: serde_json::Value = serde_json::from_str(&same.stdout).unwrap();
    assert_eq!(
        same["risks"],
        serde_json::json!({"added": [], "removed": [], "changed": []})
    );
}

#[test]
fn a_severity_holds_for_the_causes_below_and_their_rpns_follow() {
    let server = fmea();
    let form = server.edit("fmea", "FM-01").set("0.severity", "9");
    let doubt = form.press(&server, "save");
    doubt
        .is(422)
        .shows("The ratings have changed, but 'Action priority' has not.");
    Form::of(&doubt)
        .press(&server, "save")
        .shows("The risk is saved");
    let csv = server.export("fmea", "csv");
    assert!(
        csv.contains(",7,315,H,") && csv.contains(",6,216,H,"),
        "{csv}"
    );
}

#[test]
fn a_typed_rpn_that_is_not_the_product_is_asked_about() {
    let server = fmea();
    let doubt = server
        .edit("fmea", "FM-06")
        .set("0.stated_score", "400")
        .press(&server, "save");
    doubt
        .is(422)
        .shows("'RPN' is '400', but the ratings give 40.");
    Form::of(&doubt).press(&server, "save").shows("is saved");
    assert!(server.export("fmea", "csv").contains(",2,400,L,"));
}

#[test]
fn a_column_is_added_only_for_what_is_typed() {
    let server = register();
    server
        .edit("pump", "R-1")
        .press(&server, "save")
        .shows("Nothing was changed");
    let form = server
        .edit("pump", "R-2")
        .set("0.status", "=Closed")
        .set("0.likelihood", "5%");
    form.press(&server, "save").shows("The risk is saved");
    assert_eq!(
        Vec::from_iter(server.export("pump", "csv").lines()),
        [
            "ID,Risk,Causes,Likelihood,Consequences,Severity,Review date,Status",
            "R-1,Seal leaks,Dry running,15%,Oil on the floor,2 - Minor,2027-03-04,",
            "R-2,Shaft breaks,Fatigue,5%,Pump stops,5 - Severe,,'=Closed"
        ]
    );
}

#[test]
fn a_bad_value_is_told_at_its_field_and_nothing_typed_is_lost() {
    let server = register();
    let (csv, form) = (
        server.export("pump", "csv"),
        server.edit("pump", "R-1").set("0.causes", "Grit"),
    );
    for (field, value, message) in [
        (
            "0.likelihood",
            "150%",
            "Likelihood: '150%' is not a probability",
        ),
        ("0.name", "", "Risk: A risk needs a name."),
        ("0.severity", "Dire", "Severity: 'Dire' is not on the scale"),
        ("0.date.Review date", "03/04/2027", "write it as 2027-03-04"),
    ] {
        let page = form.clone().set(field, value).press(&server, "save");
        assert!(
            !page
                .is(422)
                .shows(message)
                .says("aria-invalid")
                .text()
                .contains("--")
        );
        assert_eq!(
            [field, "0.causes"].map(|it| Form::of(&page).get(it).to_owned()),
            [value, "Grit"]
        );
    }
    assert_eq!(server.export("pump", "csv"), csv);
}

#[test]
fn an_edit_of_a_risk_that_has_changed_is_refused_and_kept() {
    let server = register();
    let [first, second, other] = ["R-1", "R-1", "R-2"].map(|id| server.edit("pump", id));
    first
        .set("0.owner", "Quality")
        .press(&server, "save")
        .shows("is saved");
    other
        .set("0.causes", "Corrosion")
        .press(&server, "save")
        .shows("is saved");
    second.press(&server, "remove").is(409);
    let refused = second.set("0.causes", "Grit").press(&server, "save");
    refused
        .is(409)
        .shows("Causes Dry running Grit")
        .shows("Owner Quality (empty)");
    assert!(!server.export("pump", "csv").contains("Grit"));

    let kept = Form::of(&refused);
    server
        .edit("pump", "R-1")
        .press(&server, "remove")
        .shows("The risk is removed");
    let gone = kept.press(&server, "save");
    gone.is(409).shows("was removed while you were editing");
    Form::of(&gone)
        .press(&server, "save")
        .shows("R-1 Seal leaks")
        .shows("Grit");
}

#[test]
fn risks_and_rows_are_added_and_removed_and_the_others_keep_their_parts() {
    let server = fmea();
    let form = server.edit("fmea", "");
    assert_eq!(form.get("id"), "FM-11");
    let form = form
        .set("0.name", "Paint peels")
        .set("0.causes", "Sun")
        .set("0.severity", "2");
    let form = form.set("0.likelihood", "3").set("0.detection", "4");
    form.clone()
        .set("id", "FM-01")
        .press(&server, "save")
        .is(422)
        .shows("Another risk has the id");
    let form = Form::of(&form.press(&server, "add-row")).set("1.causes", "Salt");
    form.set("1.likelihood", "5")
        .set("1.detection", "4")
        .press(&server, "save")
        .shows("is saved");
    server
        .edit("fmea", "FM-01")
        .press(&server, "remove")
        .is(200);
    server
        .edit("fmea", "FM-03")
        .tick("0.remove")
        .press(&server, "save")
        .shows("is saved");

    let csv = server.export("fmea", "csv");
    assert!(
        !csv.contains("FM-01") && !csv.contains("Cavitation"),
        "{csv}"
    );
    assert!(
        csv.contains("FM-02,mechanical-seal,Keep the process"),
        "{csv}"
    );
    assert!(
        csv.contains("Vanes erode,Head falls below the guarantee,6,Solids"),
        "{csv}"
    );
    assert!(
        csv.contains("FM-11,n/a,,Paint peels,,2,Sun,,3,,4,24,"),
        "{csv}"
    );
    assert!(csv.contains("Salt,,5,,4,40,"), "{csv}");
}

#[test]
fn a_register_without_risks_keeps_its_scales() {
    let fmea = example("fmea.csv");
    let first = Vec::from_iter(fmea.lines().take(2)).join("\n");
    let server = Server::writable(&[("fmea.csv", &first)], &[]);
    server
        .edit("fmea", "FM-01")
        .press(&server, "remove")
        .shows("The risk is removed");
    let form = server
        .edit("fmea", "")
        .set("0.name", "Leak")
        .set("0.severity", "9");
    let form = form.set("0.likelihood", "7").set("0.detection", "8");
    form.press(&server, "save").shows("is saved").shows("504");
}

#[test]
fn every_kind_of_sheet_takes_an_edit_that_changes_nothing_else() {
    let Some(shared) = shared() else { return };
    let (server, mut edited) = (register(), 0);
    for file in std::fs::read_dir(shared.join("cases/sheets")).unwrap() {
        let path = file.unwrap().path();
        let file = path.file_name().unwrap().to_str().unwrap();
        let body = multipart(file, &std::fs::read(&path).unwrap(), "sheet");
        if server
            .send("POST", "/models?replace", &[MULTIPART], body)
            .status
            >= 400
        {
            continue;
        }
        let ids = server.select("?id { GRAPH <http://localhost:7878/models/sheet/derived> { [] a risk:Risk ; risk:id ?id } } ORDER BY ?id");
        let Some(id) = ids.first() else { continue };
        server
            .sandbox
            .write("old.stp", server.export("sheet", "stp"));
        let page = server.get(&format!("/edit?model=sheet&id={}", encoded(id)), &[HTML]);
        let mut form = Form::of(page.is(200));
        // A diff compares the latest version only, which may be in any row.
        for row in 0..form.get("rows").parse::<usize>().unwrap() {
            form = form.set(&format!("{row}.status"), "Invented");
        }
        form.press(&server, "save").shows("is saved");
        server
            .sandbox
            .write("new.stp", server.export("sheet", "stp"));
        let diff = server
            .sandbox
            .run(&["diff", "old.stp", "new.stp", "--format", "json"])
            .stdout;
        let diff: serde_json::Value = serde_json::from_str(&diff).unwrap();
        let changed = diff["risks"]["changed"].as_array().unwrap();
        assert_eq!(changed.len(), 1, "{file}: {changed:?}");
        assert_eq!(
            changed[0]["changes"].as_array().unwrap().len(),
            1,
            "{file}: {changed:?}"
        );
        edited += 1;
    }
    assert!(edited >= 25, "{edited}");
}
