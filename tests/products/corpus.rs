//! Real assemblies, against what OpenCASCADE reads in them.

use crate::support::{Sandbox, shared, text};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::Path;

#[derive(Deserialize)]
struct Expected {
    products: Option<usize>,
    totals: BTreeMap<String, f64>,
}

fn rows(query: &str, file: &Path) -> Vec<BTreeMap<String, String>> {
    let outcome = Sandbox::new().ok(&["query", query, "--format", "csv", "--data", text(file)]);
    let mut reader = csv::Reader::from_reader(outcome.stdout.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

#[test]
fn products_and_totals_are_those_of_opencascade() {
    let Some(shared) = shared() else { return };
    let folder = shared.join("corpus/assemblies");
    let expected = std::fs::read(folder.join("expected.json")).unwrap();
    let expected: BTreeMap<String, Expected> = serde_json::from_slice(&expected).unwrap();
    assert!(expected.len() > 10);
    for (name, expected) in expected {
        let file = folder.join(match name.as_str() {
            "s1-proe" => "s1-proe/s1_pe_214.stp".to_owned(),
            name => format!("{name}.stp"),
        });
        let mut totals = BTreeMap::new();
        for row in rows("bom", &file) {
            *totals.entry(row["name"].clone()).or_default() +=
                row["quantity"].parse::<f64>().unwrap();
        }
        assert_eq!(totals, expected.totals, "{name}");
        if let Some(count) = expected.products {
            assert_eq!(rows("products", &file).len(), count, "{name}");
        }
    }
}
