//! The search of risks and parts.

use super::html::{column, each, links, words};
use super::site::{REGISTER, Site, assembly};

fn site() -> Site {
    let bolts = (1..=9).map(|number| format!("bolt {number}"));
    let names = ["pump", "seal", "shaft", "SealRing"].map(String::from);
    let names: Vec<String> = names.into_iter().chain(bolts).collect();
    let uses: Vec<_> = (1..names.len()).map(|part| (0, part)).collect();
    let pump = assembly(&Vec::from_iter(names.iter().map(String::as_str)), &uses);
    Site::of(&[("plant.csv", REGISTER), ("pump.stp", &pump)])
}

fn found(html: &str) -> &str {
    each(html, "Parts found</span>", "</p>").pop().unwrap_or("")
}

#[test]
fn another_form_of_a_word_finds_the_risk_and_the_parts() {
    let site = site();
    let html = site.page("/risks?q=seals");
    assert_eq!(column(&html, "Id"), ["R-2"]);
    assert_eq!(words(found(&html)), "seal SealRing");
    assert!(site.page(&links(found(&html))[1]).contains("<h1>SealRing"));
    assert_eq!(column(&site.page("/risks?q=fading+paints"), "Id"), ["R-1"]);
    let parts = words(&site.page("/assembly?q=SEALS"));
    assert!(
        parts.contains("seal R-2 SealRing") && !parts.contains("shaft"),
        "{parts}"
    );
    for path in ["/risks", "/risks?q=+", "/risks?q=sunlight"] {
        assert_eq!(found(&site.page(path)), "", "{path}");
    }
}

#[test]
fn parts_that_no_risk_hits_are_found_and_many_lead_to_their_list() {
    let site = site();
    let html = site.page("/risks?q=bolts");
    assert!(column(&html, "Id").is_empty());
    assert!(words(found(&html)).ends_with("bolt 8 All 9 parts"));
    let all = site.page(links(found(&html)).last().unwrap());
    assert_eq!(each(&all, "class=\"part\"", "</span>").len(), 9);
}
