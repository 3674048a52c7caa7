use super::html::{column, each, links, matrices, section, words};
use super::site::{REGISTER, assembly, example};
use crate::support::Sandbox;

fn report(files: &[(&str, &str)], flags: &[&str]) -> String {
    let sandbox = Sandbox::new();
    let mut args = vec!["report", "-o", "out.html"];
    for (name, content) in files {
        sandbox.write(name, content);
        args.extend(Some(*name).filter(|name| !flags.contains(name)));
    }
    sandbox.ok(&[&args, flags].concat());
    sandbox.read("out.html")
}

#[test]
fn a_register_gives_every_section() {
    let html = report(&[("plant.csv", REGISTER)], &[]);
    assert_eq!(
        matrices(section(&html, "matrices")),
        [
            ["....1", ".1...", ".....", ".....", ".1..."],
            [".....", ".1...", ".....", ".....", ".1..1"]
        ]
    );
    let register = section(&html, "register");
    assert_eq!(column(register, "Id"), ["R-10", "R-2", "R-1", "R-3"]);
    assert_eq!(
        column(register, "Rating"),
        ["25 Extreme", "8 Medium", "2 Low", ""]
    );
    assert_eq!(
        column(register, "After treatment"),
        ["5 Medium", "", "", ""]
    );
    let (untreated, controlled) = section(&html, "untreated")
        .split_once("existing controls only")
        .unwrap();
    assert_eq!(column(untreated, "Id"), ["R-1", "R-3"]);
    assert_eq!(column(controlled, "Id"), ["R-2"]);
    assert_eq!(
        column(section(&html, "products"), "Product"),
        ["shaft", "seal"]
    );
    assert!(words(section(&html, "findings")).contains("0 violations"));
    let bow_ties = each(section(&html, "risks"), "<svg class=\"bow-tie\"", "</svg>");
    assert_eq!(bow_ties.len(), 4);
    assert_eq!(
        each(bow_ties[0], "<title>", "</title>"),
        [
            "Shaft breaks",
            "Larger radius",
            "Fatigue",
            "Pump stops",
            "shaft"
        ]
    );
}

#[test]
fn it_needs_no_other_file_and_its_links_stay_inside() {
    let html = report(&[("risks.stp", &example("risks.stp"))], &[]);
    for outside in ["<script", "<link", " src=", "url(", "@import"] {
        assert!(!html.contains(outside), "{outside}");
    }
    assert!(links(&html).len() > 10);
    for link in links(&html) {
        let id = link.strip_prefix('#').expect(&link);
        assert_eq!(html.matches(&format!(" id=\"{id}\"")).count(), 1, "{link}");
    }
    assert_eq!(html.matches("<svg class=\"plot\"").count(), 2);
}

#[test]
fn mim_and_arm_data_rank_alike() {
    let [mim, arm] =
        ["risks.stp", "risks.arm.stp"].map(|name| report(&[("risks.stp", &example(name))], &[]));
    assert_eq!(column(section(&mim, "register"), "Id").len(), 5);
    for id in ["matrices", "register", "products"] {
        assert_eq!(words(section(&mim, id)), words(section(&arm, id)), "{id}");
    }
}

#[test]
fn the_perception_after_a_second_treatment_is_shown() {
    let link = "#109=RISK_PERCEPTION_RELATIONSHIP('PR-3','residual risk',$,#106,#105);\n#110=";
    let html = report(
        &[("risks.stp", &example("risks.stp").replace("#110=", link))],
        &[],
    );
    assert!(words(&html).contains("After treatment SEAL-3 after treatment"));
}

#[test]
fn a_consequence_with_no_residual_severity_still_counts_after_treatment() {
    let register = "ID,Risk,Likelihood,Consequences,Severity,Residual severity\n\
        A,a,Likely,Fire,4,\nA,a,Likely,Flood,5,1\n";
    let html = report(&[("plant.csv", register)], &[]);
    let after = column(section(&html, "register"), "After treatment");
    assert_eq!(after, ["16 Extreme"]);
}

#[test]
fn a_column_with_the_name_of_a_part_of_the_bow_tie_is_shown() {
    let register = "ID,Risk,Causes,Sources\nA,Fire,Sparks,Audit of May\n";
    let files = [
        ("plant.csv", register),
        ("plant.toml", "[columns]\nSources = 'property'"),
    ];
    let html = report(&files, &["--settings", "plant.toml"]);
    assert!(words(&html).contains("Sources Audit of May"));
}

#[test]
fn an_assembly_gets_the_risks_of_its_parts() {
    let pump = assembly(&["pump", "seal", "shaft"], &[(0, 1), (0, 2)]);
    let html = report(&[("plant.csv", REGISTER), ("pump.stp", &pump)], &[]);
    let products = section(&html, "products");
    assert_eq!(column(products, "Product"), ["pump", "shaft", "seal"]);
    assert_eq!(
        column(products, "With its parts"),
        ["Extreme: 1 Medium: 1", "", ""]
    );
}

#[test]
fn a_register_keeps_its_own_scales_and_colours() {
    let settings = "[likelihood]\nsteps = ['Never', 'Often']\n[severity]\nsteps = ['Mild', 'Bad', 'Awful']\n\
        [[bands]]\nname = 'Go'\nfrom = 1\n[[bands]]\nname = 'Stop'\nfrom = 4\ncolour = '#800000'";
    let register = "Risk,Likelihood,Severity\nFlood,Often,Bad\nFire,Never,Awful\n";
    let html = report(
        &[("own.csv", register), ("own.toml", settings)],
        &["--settings", "own.toml"],
    );
    assert_eq!(matrices(&html)[0], [".1.", "..1"]);
    assert_eq!(
        column(section(&html, "register"), "Rating"),
        ["4 Stop", "3 Go"]
    );
    assert!(html.contains(".band-800000 { background: #800000"));
}

#[test]
fn violations_are_listed_with_their_place() {
    let broken = example("risks.stp").replace("'A',$,#23)", "'A',$,#1)");
    let line = broken
        .lines()
        .position(|line| line.starts_with("#24="))
        .unwrap()
        + 1;
    let html = report(&[("broken.stp", &broken)], &[]);
    let findings = section(&html, "findings");
    assert!(findings.contains("Does not conform"));
    assert!(
        column(findings, "Place").contains(&format!("#24 line {line}")),
        "{findings}"
    );
}

#[test]
fn a_file_without_risks_says_so_and_a_missing_one_leaves_no_report() {
    let sandbox = Sandbox::new();
    sandbox.write("pump.stp", assembly(&["pump"], &[]));
    let outcome = sandbox.ok(&["report", "pump.stp"]);
    assert!(outcome.stdout.contains("There is no risk to report on"));
    assert!(outcome.stderr.contains("no risk"), "{}", outcome.stderr);
    assert!(
        sandbox
            .fails(&["report", "gone.csv", "-o", "out.html"])
            .contains("gone.csv")
    );
    assert!(!sandbox.path("out.html").exists());
}

#[test]
fn the_input_is_never_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.write("plant.csv", REGISTER);
    assert!(
        sandbox
            .fails(&["report", "plant.csv", "-o", "plant.csv"])
            .contains("HTML")
    );
    assert_eq!(sandbox.read("plant.csv"), REGISTER);
}

#[cfg(feature = "rocksdb")]
#[test]
fn a_stored_model_is_reported_without_the_risks_of_others() {
    let sandbox = Sandbox::new();
    sandbox.write("plant.csv", REGISTER);
    sandbox.write(
        "other.csv",
        "Risk ID,Risk,Likelihood,Severity\nX-1,Flood,Likely,Major\n",
    );
    sandbox.ok(&["import", "plant.csv", "other.csv"]);
    let html = sandbox.ok(&["report", "other"]).stdout;
    assert_eq!(column(section(&html, "register"), "Id"), ["X-1"]);
    assert!(sandbox.fails(&["report", "othre"]).contains("other"));
}
