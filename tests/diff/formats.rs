//! What can be compared, how the result is written, and what is refused.

use super::assemblies::lamp;
use super::{compare, edited, json, register_on};
use crate::support::{Sandbox, project, text};

fn two_lamps() -> Sandbox {
    let sandbox = Sandbox::new();
    let new = edited(&lamp(), "(4.0,0.,0.)", "(4.5,0.,0.)").replace("'Foot'", "'<b>Stand'");
    sandbox.write("a.stp", lamp());
    sandbox.write("b.stp", new);
    sandbox.write("risks.csv", register_on(&["Shade", "Foot", "Screw"]));
    sandbox
}

#[test]
fn the_text_leads_with_the_risks_to_review() {
    let outcome = two_lamps().run(&["diff", "a.stp", "b.stp", "--risks", "risks.csv"]);
    assert_eq!(outcome.code, 1);
    insta::assert_snapshot!(outcome.stdout);
}

#[test]
fn the_page_is_whole_and_keeps_names_as_text() {
    let args = [
        "diff",
        "a.stp",
        "b.stp",
        "--risks",
        "risks.csv",
        "--format",
        "html",
    ];
    let page = two_lamps().run(&args).stdout;
    assert!(page.contains("its part Shade changed: shape") && page.contains("<style>"));
    assert!(page.contains("b&#62;Stand") && !page.contains("<b>Stand"));
}

#[test]
fn a_model_is_the_same_in_every_format() {
    let sandbox = Sandbox::new();
    for (example, copy) in [
        ("risks.stp", "a.ttl"),
        ("assembly.stp", "b.nq"),
        ("register.csv", "c.stp"),
    ] {
        let example = project(&format!("examples/{example}"));
        sandbox.ok(&["convert", text(&example), "-o", copy]);
        let outcome = sandbox.ok(&["diff", text(&example), copy]);
        assert!(outcome.stdout.ends_with(" are the same\n"), "{copy}");
    }
}

#[test]
fn triples_that_part_21_cannot_carry_are_compared_too() {
    let old = "<urn:x:a> <urn:x:knows> [ <urn:x:name> 'B' ], [ <urn:x:name> 'C' ] .";
    let relabelled =
        "_:c <urn:x:name> 'C' . _:b <urn:x:name> 'B' . <urn:x:a> <urn:x:knows> _:c, _:b .";
    assert_eq!(compare("ttl", old, relabelled, &[])["same"], true);
    let diff = compare("ttl", old, &edited(old, "'C'", "'D'"), &[]);
    assert_eq!(
        diff["instances"]["changed"][0]["changes"][0]["new"],
        "'\"D\"'"
    );
}

#[test]
fn the_header_does_not_count_but_the_schema_does() {
    let stamped = edited(&lamp(), "2026-01-05", "2027-02-06");
    assert_eq!(compare("stp", &lamp(), &stamped, &[])["same"], true);
    let other = edited(&lamp(), "AUTOMOTIVE_DESIGN", "CONFIG_CONTROL_DESIGN");
    assert_eq!(
        compare("stp", &lamp(), &other, &[])["instances"]["changed"][0]["entity"],
        "SCHEMA"
    );
}

#[test]
fn geometry_that_one_side_skipped_is_not_compared_and_that_is_said() {
    let sandbox = two_lamps();
    sandbox.ok(&["convert", "a.stp", "--skip-geometry", "-o", "light.ttl"]);
    let diff = json(&sandbox, &["light.ttl", "a.stp"]);
    assert_eq!(diff["same"], true);
    assert!(
        diff["warnings"]
            .to_string()
            .contains("geometry was skipped")
    );
}

#[cfg(feature = "rocksdb")]
#[test]
fn stored_models_stand_in_for_files() {
    let sandbox = two_lamps();
    sandbox.ok(&["import", "a.stp", "risks.csv"]);
    sandbox.ok(&["diff", "a", "a.stp"]);
    let stored = json(&sandbox, &["a", "b.stp", "--risks", "risks"]);
    let files = json(&sandbox, &["a.stp", "b.stp", "--risks", "risks.csv"]);
    for key in ["products", "instances", "review"] {
        assert_eq!(stored[key], files[key]);
    }
}

#[test]
fn errors_name_their_file_and_exit_with_2() {
    let sandbox = two_lamps();
    sandbox.write("cut.stp", &lamp()[..400]);
    for (args, words) in [
        (&["a.stp", "none.stp"][..], "none.stp"),
        (&["cut.stp", "a.stp"], "cut.stp:"),
        (
            &["a.stp", "b.stp", "--risks", "a.stp"],
            "a.stp: it has no risks",
        ),
        (&["-", "-"], "only once"),
    ] {
        let outcome = sandbox.run(&[&["diff"], args].concat());
        assert_eq!(outcome.code, 2);
        assert!(outcome.stderr.contains(words), "{}", outcome.stderr);
    }
}
