//! Reports and tables.

use super::{assert_snapshot, part21, transcript, with_examples};
use crate::support::Sandbox;

#[test]
fn validation() {
    let sandbox = Sandbox::new();
    let data = "#1=APPLICATION_CONTEXT('design');\n#2=PRODUCT_CONTEXT('',#1,'mechanical');\n\
        #3=PRODUCT('lever',$,$,(#2,#9));\n#4=CALENDAR_DATE(2031,30,2);\n#5=DIRECTION('',(1.,0.));";
    sandbox.write("lever.stp", part21("AUTOMOTIVE_DESIGN", data));
    let text = transcript(
        &sandbox,
        &[
            &["validate", "lever.stp"],
            &["validate", "lever.stp", "--format", "json"],
        ],
    );
    assert_snapshot("validation", &text);
}

#[test]
fn a_table_of_rows() {
    let query =
        "SELECT ?part ?id ?name { ?part mim:product.id ?id ; mim:product.name ?name } ORDER BY ?id";
    let command = [
        "query",
        query,
        "--data",
        "assembly.stp",
        "--format",
        "table",
    ];
    assert_snapshot("table", &transcript(&with_examples(), &[&command]));
}
