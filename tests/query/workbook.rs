//! Answers as XLSX, read back by another library than the one that writes them.

use crate::support::{Sandbox, project, text};
use calamine::{Data, Reader, Xlsx};

fn run(sandbox: &Sandbox, query: &str) -> crate::support::Outcome {
    let data = project("tests/query/risks.stp");
    sandbox.run(&["query", "--data", text(&data), query, "-o", "out.xlsx"])
}

/// The rows with the header. No cell may be a formula.
fn cells(query: &str) -> Vec<Vec<Data>> {
    let sandbox = Sandbox::new();
    let outcome = run(&sandbox, query);
    assert_eq!(outcome.code, 0, "{}", outcome.stderr);
    let mut workbook: Xlsx<_> = calamine::open_workbook(sandbox.path("out.xlsx")).unwrap();
    assert!(workbook.worksheet_formula("Results").unwrap().is_empty());
    let range = workbook.worksheet_range("Results").unwrap();
    range.rows().map(<[Data]>::to_vec).collect()
}

fn column(values: &str) -> Vec<Data> {
    let rows = cells(&format!("SELECT ?x {{ VALUES ?x {{ {values} }} }}"));
    assert_eq!(rows[0], [string("x")]);
    rows[1..].concat()
}

fn string(text: &str) -> Data {
    Data::String(text.to_owned())
}

#[test]
fn text_stays_text() {
    let texts = [
        "=1+1",
        "+A1",
        "-2",
        "@SUM(A1)",
        "{=A1}",
        "007",
        "1E5",
        "2027-03-04",
        "TRUE",
        "'quoted",
        " padded ",
        "a\nb",
        "a\r\nb",
        "a\u{1}b",
        "_x0041_",
        "<r><t>x</t></r>",
        "<r>&</r>",
        "насос 𝄞",
    ];
    let literals = texts.map(|text| serde_json::to_string(text).unwrap());
    assert_eq!(column(&literals.join(" ")), texts.map(string));
    assert_eq!(
        column("<geo:48.2,16.4> '7'@en"),
        ["geo:48.2,16.4", "7"].map(string)
    );
}

#[test]
fn typed_values_keep_their_type_unless_that_would_change_them() {
    assert_eq!(
        column("-7 0.25 1.5e300 '12'^^xsd:int 999999999999999 true"),
        [-7.0, 0.25, 1.5e300, 12.0, 999_999_999_999_999.0]
            .map(Data::Float)
            .into_iter()
            .chain([Data::Bool(true)])
            .collect::<Vec<_>>()
    );
    assert_eq!(
        column(
            "1234567890123456789 'INF'^^xsd:double 'x'^^xsd:integer '1815-06-18'^^xsd:date '2027-03-04+03:00'^^xsd:date '2027'^^xsd:gYear"
        ),
        [
            "1234567890123456789",
            "INF",
            "x",
            "1815-06-18",
            "2027-03-04+03:00",
            "2027"
        ]
        .map(string)
    );
    let [Data::DateTime(day)] = &column("'2027-03-04'^^xsd:date")[..] else {
        panic!("a date is no date");
    };
    assert_eq!(day.as_f64(), 46_450.0);
}

#[test]
fn every_kind_of_answer_is_a_sheet() {
    assert_eq!(
        cells("SELECT ?a ?b { VALUES (?a ?b) { (UNDEF 1) } }")[1],
        [Data::Empty, Data::Float(1.0)]
    );
    assert_eq!(cells("SELECT ?a { FILTER(false) }"), [[string("a")]]);
    assert!(cells("SELECT * {}").is_empty());
    assert_eq!(cells("ASK {}"), [[string("answer")], [Data::Bool(true)]]);
    assert_eq!(
        cells("CONSTRUCT { <a:s> <a:p> 'o' } {}")[1],
        ["a:s", "a:p", "o"].map(string)
    );
}

#[test]
fn what_a_sheet_cannot_hold_is_refused_and_leaves_no_file() {
    let long = format!("SELECT (1 AS ?a) ('{}' AS ?b) {{}}", "x".repeat(32_768));
    let names: Vec<String> = (0..400).map(|number| format!("?v{number}")).collect();
    let wide = format!("SELECT {} {{ ?a ?b ?c . ?d ?e ?f }}", names.join(" "));
    for (query, cause) in [(long, "row 2, column B"), (wide, "more than 5000 rows")] {
        let sandbox = Sandbox::new();
        let outcome = run(&sandbox, &query);
        assert!(
            outcome.code == 2 && outcome.stderr.contains(cause),
            "{}",
            outcome.stderr
        );
        assert!(!sandbox.path("out.xlsx").exists());
    }
}
