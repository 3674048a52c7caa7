//! The lists of terms, and what the query editor completes from.

use super::html::{column, each, links};
use super::site::{REGISTER, Site, assembly};

fn site() -> Site {
    let notes =
        "<http://example.org/x> a <http://example.org/Note> ; <http://example.org/says> 'a', 'b' .";
    let pump = assembly(&["pump", "seal"], &[(0, 1)]);
    Site::of(&[
        ("plant.csv", REGISTER),
        ("pump.stp", &pump),
        ("notes.ttl", notes),
    ])
}

#[test]
fn the_lists_are_searched_and_narrowed_to_a_model() {
    let site = site();
    let notes = site.page("/terms?model=notes&q=example&kind=properties");
    assert_eq!(column(&notes, "Property"), ["<http://example.org/says>"]);
    assert_eq!(column(&notes, "Triples"), ["2"]);
    let risks = site.page("/terms?q=risk:Risk");
    assert_eq!(
        (
            &*column(&risks, "Class")[0],
            &*column(&risks, "Instances")[0]
        ),
        ("risk:Risk", "4")
    );
    assert!(!column(&risks, "Meaning")[0].is_empty());
    assert!(column(&site.page("/terms?q=risk:Risk&model=pump"), "Class").is_empty());
    assert_eq!(
        column(&site.page("/terms?kind=prefixes&q=xsd"), "Prefix"),
        ["xsd:"]
    );
    assert_eq!(site.get("/terms?model=none").0, 404);
}

#[test]
fn every_term_leads_to_a_query_with_answers() {
    let site = site();
    for path in [
        "/terms?model=pump",
        "/terms?model=pump&kind=properties",
        "/terms?q=example",
    ] {
        let html = site.page(path);
        let queries = links(each(&html, "<tbody>", "</tbody>")[0]);
        assert!(!queries.is_empty());
        for link in queries {
            assert!(
                site.page(&link).contains("<table class=\"results\">"),
                "{link}"
            );
        }
    }
}

#[test]
fn completion_has_the_supertypes_and_follows_a_write() {
    let site = site();
    let uses = |iri: &str| {
        let terms: serde_json::Value = serde_json::from_str(&site.page("/terms.json")).unwrap();
        let classes = terms["classes"].as_array().unwrap();
        classes
            .iter()
            .find(|class| class[0] == iri)
            .and_then(|class| class[1].as_u64())
    };
    assert_eq!(
        uses("https://w3id.org/steprdf/mim#assembly_component_usage"),
        Some(0)
    );
    assert_eq!(uses("http://example.org/Memo"), None);
    site.update(
        "INSERT DATA { GRAPH <http://example.org/memos> { <a:m> a <http://example.org/Memo> } }",
    );
    assert_eq!(uses("http://example.org/Memo"), Some(1));
}
