//! Text from files, names and addresses stays text.

use super::html::{links, words};
use super::site::{Site, encoded, example};
use crate::support::Sandbox;
use std::collections::BTreeSet;

/// Would end an attribute, an SVG title or the editor, and start an element.
const MARKUP: &str = "\"></title></textarea><x-evil a=";

fn register() -> String {
    let cell = |text: &str| format!("\"{}{text}\"", MARKUP.replace('"', "\"\""));
    let headers = "Risk ID,Risk,Description,Category,Context,Causes,Event,Consequences,Affected products,Treatments,Owner,Status";
    let cells: Vec<String> = headers.split(',').map(cell).collect();
    format!(
        "Likelihood,Severity,{headers},{}\nLikely,Major,{},{}\n",
        cell("other"),
        cells.join(","),
        cell("value")
    )
}

/// The example with markup in its names, and a fault, so that a finding quotes one.
fn step_file() -> String {
    let names = [
        "'Acceptance test",
        "'bearing life",
        "'shape'",
        "'aggravates",
        "'After the",
        "'Ball",
        "'no injuries",
    ];
    let marked = |file: String, name: &&str| {
        assert!(file.contains(name), "{name}");
        file.replace(name, &format!("'{MARKUP}{}", &name[1..]))
    };
    names
        .iter()
        .fold(example("risks.stp"), marked)
        .replace("'A',$,#23)", &format!("'{MARKUP}',$,#1)"))
}

#[track_caller]
fn assert_inert(html: &str, what: &str) {
    assert!(!html.contains("<x-evil"), "{what}");
    assert!(!html.contains("\"></title>"), "{what}");
    assert!(!html.contains(" style="), "{what}");
    for link in links(html) {
        assert!(
            link.starts_with(['/', '#']) && !link.starts_with("//"),
            "{what}: {link}"
        );
    }
}

#[test]
fn in_the_report() {
    let sandbox = Sandbox::new();
    sandbox.write("register.csv", register());
    sandbox.write("risks.stp", step_file());
    let html = sandbox
        .ok(&["report", "register.csv", "risks.stp", "--title", MARKUP])
        .stdout;
    assert_inert(&html, "the report");
    for text in [
        "Risk ID",
        "Causes",
        "Treatments",
        "value",
        "bearing life",
        "aggravates",
    ] {
        assert!(words(&html).contains(&format!("{MARKUP}{text}")), "{text}");
    }
}

#[test]
fn on_every_page() {
    let site = Site::of(&[("<x-evil>&.csv", &register()), ("risks.stp", &step_file())]);
    let markup = encoded(MARKUP);
    let mut paths = BTreeSet::new();
    for list in ["/risks", "/assembly"] {
        paths.extend(
            links(&site.page(list))
                .into_iter()
                .filter(|link| link.contains("?iri=")),
        );
    }
    assert!(paths.len() > 10);
    paths.insert(format!("/model?name={}", encoded("<x-evil>&")));
    let select = format!("SELECT * {{ VALUES ?risk_id {{ <javascript:alert(1)> '{MARKUP}' }} }}");
    let telling = [
        "/risks".to_owned(),
        format!("/risks?q={markup}&owner={markup}&sort={markup}&id={markup}"),
        "/matrix".to_owned(),
        "/losses".to_owned(),
        format!("/assembly?q={markup}"),
        "/timeline".to_owned(),
        format!("/terms?q={markup}"),
        "/model?name=risks".to_owned(),
        "/findings?model=risks".to_owned(),
        "/report".to_owned(),
        "/models/risks/21".to_owned(),
        format!("/part?id={markup}x"),
        format!("/query?name=register&risk={markup}"),
        format!("/query?query={markup}"),
        format!("/query?query={}", encoded(&select)),
    ];
    for path in &telling {
        assert!(
            site.get(path).1.contains("&#60;x-evil a="),
            "{path} lacks the text"
        );
    }
    for path in paths.into_iter().chain(telling).chain(["/".to_owned()]) {
        assert_inert(&site.get(&path).1, &path);
    }
    assert!(words(&site.page("/")).contains("<x-evil>&"));
    assert!(
        !site
            .page(&format!("/assets/style.css?band={markup}"))
            .contains("x-evil")
    );
}
