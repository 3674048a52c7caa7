//! Controls and treatments in the bow-tie.

use super::html::{each, words};
use super::site::{REGISTER, Site};

/// The boxes of each column from left to right, each column from the top, as "class: text".
fn columns(html: &str) -> Vec<Vec<String>> {
    let mut boxes: Vec<(f64, f64, String)> = Vec::new();
    for drawn in each(html, "<g class=\"box ", "</g>") {
        let number = |name| each(drawn, name, "\"")[0].parse().unwrap();
        let class = drawn
            .split('"')
            .next()
            .unwrap()
            .trim_start_matches("barrier ");
        let text = words(each(drawn, "<title>", "</title>")[0]);
        boxes.push((number(" x=\""), number(" y=\""), format!("{class}: {text}")));
    }
    boxes.sort_by(|a, b| a.partial_cmp(b).unwrap());
    let columns = boxes.chunk_by(|a, b| a.0 == b.0);
    columns
        .map(|column| column.iter().map(|it| it.2.clone()).collect())
        .collect()
}

fn bow_tie(register: &str, id: &str) -> Vec<Vec<String>> {
    columns(&Site::of(&[("plant.csv", register)]).page(&format!("/risk?id={id}")))
}

#[test]
fn measures_stand_between_the_sources_and_the_event_and_recovery_after_it() {
    let register = "ID,Risk,Causes,Consequences,Existing controls,Treatments,Contingency plan
A,Fire,Sparks; Heat,Loss,Permit,Shield; Training,Sprinkler
B,Flood,Rain,Damp,,,Pump out";
    assert_eq!(
        bow_tie(register, "A"),
        [
            &["source: Sparks", "source: Heat"][..],
            &[
                "control: Permit",
                "treatment: Shield",
                "treatment: Training"
            ],
            &["event: Fire"],
            &["treatment: Sprinkler"],
            &["consequence: Loss"],
        ]
    );
    assert_eq!(
        bow_tie(register, "B").concat(),
        [
            "source: Rain",
            "event: Flood",
            "treatment: Pump out",
            "consequence: Damp"
        ]
    );
}

#[test]
fn each_cause_of_an_fmea_has_its_own_barriers_or_the_mark() {
    let fmea = "ID,Failure mode,Effects,S,Causes,O,Current controls,D,RPN
F,Leak,Oil loss,8,Wear,5,Inspection,7,280
,,,,Bad fit,4,None,6,192";
    assert_eq!(
        bow_tie(fmea, "F")[..2],
        [
            ["source: Wear", "source: Bad fit"],
            ["control: Inspection", "no-barrier: No barrier"]
        ]
    );
    assert_eq!(bow_tie(fmea, "F")[3], ["consequence: Oil loss"]);
    assert_eq!(bow_tie(REGISTER, "R-1")[1], ["no-barrier: No barrier"]);
}

#[test]
fn no_path_is_called_open_for_an_opportunity_or_beside_an_unread_column() {
    let register =
        "ID,Type,Risk,Causes,Likelihood,Severity,Mitigation thoughts from the workshop in May
A,Threat,Fire,Sparks,Likely,Major,We should put up a shield around the grinder
B,Opportunity,Early finish,Good weather,Likely,Major,";
    assert_eq!(
        bow_tie(register, "A")[1],
        ["unknown-barrier: Barriers not known"]
    );
    assert_eq!(bow_tie(register, "B")[1], ["event: Early finish"]);
}

#[test]
fn barriers_that_do_not_fit_are_counted() {
    let register = "ID,Risk,Causes,Treatments\nA,Fire,Sparks,a1; a2; a3; a4; a5; a6; a7; a8";
    let html = Site::of(&[("plant.csv", register)]).page("/risk?id=A");
    assert_eq!(columns(&html)[1].len(), 6);
    assert!(html.contains("2 more would not fit") && html.contains("a8"));
}
