//! Models as registers, and the way back.

use super::{Model, Rows, example, parse, print};
use crate::support::{self, Sandbox};
use calamine::Reader;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// The register after it has been through each of the files.
#[track_caller]
fn through(sandbox: &Sandbox, first: &str, files: &[&str]) -> Rows {
    let last = files.iter().fold(first, |from, to| {
        sandbox.ok(&["convert", from, "-o", to]);
        to
    });
    parse(&sandbox.ok(&["convert", last, "--to", "csv"]).stdout)
}

#[track_caller]
fn assert_comes_back(register: &str, files: &[&str]) {
    let sandbox = Sandbox::new();
    sandbox.write("r.csv", register);
    assert_eq!(through(&sandbox, "r.csv", files), parse(register));
}

#[test]
fn the_example_keeps_every_cell() {
    assert_comes_back(&example(), &["a.stp", "b.ttl", "c.xlsx", "d.tsv", "e.stp"]);
}

#[test]
fn spellings_and_the_order_of_rows_are_kept() {
    let register = "ref_id,Риск,inherent_proba,Mitigation Strategy,Treatment Actions,Date,Notes\n\
        007,Fire,15%,\"• Drill\n• Alarm\",Insure,4 March 2027,1.50\n\
        B,Flood,\"0,15\",n/a,,soon,\n\
        007,Blaze,15%,Sprinkler,,,other\n\
        ,,,Hose,,,\n";
    assert_comes_back(register, &["a.stp", "b.xlsx"]);
}

#[test]
fn the_rows_of_a_risk_keep_their_own_descriptions() {
    let register =
        "ID,Risk,Description,Likelihood\nA,Fire,In the hall,15%\nA,Fire,In the yard,5%\n";
    assert_comes_back(register, &["a.stp", "b.xlsx"]);
}

#[test]
fn a_changed_model_exports_the_change_and_not_the_old_spelling() {
    let sandbox = Sandbox::new();
    sandbox.write("r.csv", "ID,Risk,Probability\nA,Fire,15%\nB,Flood,20%\n");
    sandbox.ok(&["convert", "r.csv", "-o", "r.stp"]);
    sandbox.write(
        "r.stp",
        sandbox
            .read("r.stp")
            .replace("(0.15)", "(0.3)")
            .replace("'Fire',$,(", "'Blaze','Hot',("),
    );
    assert_eq!(
        through(&sandbox, "r.stp", &[]),
        parse("ID,Risk,Probability,Description\nA,Blaze,0.3,Hot\nB,Flood,20%,\n")
    );
}

#[test]
fn cells_that_look_like_formulas_stay_text() {
    let sandbox = Sandbox::new();
    sandbox.write("r.csv", "ID,Risk,=Note\n-1,=1+1,@SUM(A1)\n+2,''=x,'plain\n");
    let guarded = parse("ID,Risk,'=Note\n'-1,'=1+1,'@SUM(A1)\n'+2,''=x,'plain\n");
    assert_eq!(through(&sandbox, "r.csv", &["a.csv", "b.xlsx"]), guarded);
    assert_eq!(
        Model::of_file(&sandbox, "a.csv", &[]).data,
        Model::of_file(&sandbox, "r.csv", &[]).data
    );

    let mut workbook = calamine::open_workbook_auto(sandbox.path("b.xlsx")).unwrap();
    assert!(workbook.worksheet_formula("Register").unwrap().is_empty());
    assert_eq!(
        workbook.worksheet_range("Register").unwrap()[(1, 1)],
        "=1+1"
    );
}

#[test]
fn the_matrices_place_each_risk_before_and_after_treatment() {
    let sandbox = Sandbox::new();
    sandbox.write("r.csv", "ID,Risk,Likelihood,Severity,Residual likelihood\nA,a,Likely,5,1%\nB,b,Likely,Severe,\nC,c,,2,\n");
    sandbox.ok(&["convert", "r.csv", "-o", "r.xlsx"]);
    let mut workbook = calamine::open_workbook_auto(sandbox.path("r.xlsx")).unwrap();
    let mut cell = |sheet: &str, at| {
        workbook
            .worksheet_range(sheet)
            .unwrap()
            .get_value(at)
            .unwrap()
            .to_string()
    };
    assert_eq!(cell("Matrix before treatment", (3, 1)), "4 Likely");
    assert_eq!(cell("Matrix before treatment", (3, 6)), "A, B");
    assert!(cell("Matrix before treatment", (10, 0)).ends_with(": C"));
    assert_eq!(
        [
            cell("Matrix after treatment", (3, 6)),
            cell("Matrix after treatment", (6, 6))
        ],
        ["B", "A"]
    );
    assert_eq!(cell("Legend", (4, 1)), "up to 80%");
}

#[test]
fn a_workbook_carries_its_settings() {
    let sandbox = Sandbox::new();
    sandbox.write("r.csv", "Tag,What,Odds\nA,Fire,1\n");
    sandbox.write("s.toml", "numbers = 'step'\ncolumns = { Tag = 'id', What = 'name', Odds = 'likelihood' }\nlikelihood.steps = ['No', 'Yes']");
    sandbox.ok(&["convert", "r.csv", "-o", "r.xlsx", "--settings", "s.toml"]);
    let again = Model::of_file(&sandbox, "r.xlsx", &[]);
    assert_eq!(
        again.data,
        Model::of_file(&sandbox, "r.csv", &["--settings", "s.toml"]).data
    );
    assert_eq!(again.warnings, "");
}

#[test]
fn a_workbook_reads_back_as_its_register_was_read() {
    let cases: [(&str, &[&str]); 5] = [
        ("Probability\nA,a,2\nB,b,3", &["--likelihood", "percent"]),
        ("Probability %\nA,a,0.2", &["--likelihood", "probability"]),
        ("Date\nA,a,03.04.2027", &["--date-order", "mdy"]),
        ("Likelihood,Likelihood\nA,a,,Rare", &[]),
        ("Impact,Impact\nA,a,Fire,Major", &[]),
    ];
    for (rows, options) in cases {
        let sandbox = Sandbox::new();
        sandbox.write("r.csv", format!("ID,Risk,{rows}\n"));
        sandbox.ok(&[&["convert", "r.csv", "-o", "r.xlsx"], options].concat());
        assert_eq!(
            Model::of_file(&sandbox, "r.xlsx", &[]).data,
            Model::of_file(&sandbox, "r.csv", options).data,
            "{rows}"
        );
    }
}

#[test]
fn a_changed_risk_among_bare_percentages_keeps_its_probability() {
    let sandbox = Sandbox::new();
    sandbox.write("r.csv", "ID,Risk,Probability %\nA,Fire,15\nB,Flood,40\n");
    sandbox.ok(&["convert", "r.csv", "-o", "r.stp"]);
    sandbox.write("r.stp", sandbox.read("r.stp").replace("Fire", "Blaze"));
    sandbox.ok(&["convert", "r.stp", "-o", "changed.csv"]);
    Model::of_file(&sandbox, "changed.csv", &[])
        .has("RATIO_MEASURE(0.15)")
        .has("RATIO_MEASURE(0.4)");
}

#[test]
fn a_consequence_with_no_residual_severity_stays_in_the_matrix() {
    let sandbox = Sandbox::new();
    let rows = "ID,Risk,Likelihood,Consequences,Severity,Residual severity\nA,a,Likely,Fire,5,\nA,a,Likely,Smoke,3,1\n";
    sandbox.write("r.csv", rows);
    sandbox.ok(&["convert", "r.csv", "-o", "r.xlsx"]);
    let mut workbook = calamine::open_workbook_auto(sandbox.path("r.xlsx")).unwrap();
    let matrix = workbook.worksheet_range("Matrix after treatment").unwrap();
    assert_eq!(matrix.get_value((3, 6)).unwrap().to_string(), "A");
}

#[test]
fn a_model_that_was_no_register_imports_again_with_the_same_answers() {
    let Some(shared) = support::shared() else {
        return;
    };
    for (name, left_out) in [
        ("bracket-risks.mim.stp", Some("risk_attitude")),
        ("bracket-risk.arm.stp", None),
    ] {
        let (sandbox, sample) = (Sandbox::new(), shared.join("samples").join(name));
        let sample = support::text(&sample);
        let warnings = sandbox.ok(&["convert", sample, "-o", "r.csv"]).stderr;
        assert!(
            left_out.is_none_or(|entity| warnings.contains(entity)),
            "{warnings}"
        );
        assert_eq!(
            through(&sandbox, "r.csv", &["a.stp", "b.xlsx"]),
            through(&sandbox, sample, &[])
        );

        let pairs = |query: &str, data: &str, column: &str| {
            let rows = parse(
                &sandbox
                    .ok(&["query", query, "--data", data, "--format", "csv"])
                    .stdout,
            );
            let at = ["perception_id", column]
                .map(|name| rows[0].iter().position(|it| it == name).unwrap());
            rows.iter()
                .map(|row| at.map(|at| row[at].clone()))
                .collect::<std::collections::BTreeSet<_>>()
        };
        for (query, column) in [
            ("probabilities", "probability"),
            ("consequence-chain", "consequence_id"),
            ("sources", "source_name"),
        ] {
            assert_eq!(
                pairs(query, "a.stp", column),
                pairs(query, sample, column),
                "{query} of {name}"
            );
        }
    }
}

fn any_row() -> impl Strategy<Value = Vec<String>> {
    let text = || "([a-cя(\"][a-c ;,|()\"\n'=1.-]{0,6}[a-c)\"])?";
    let level = || "|Rare|4 - Likely|3|n/a";
    let patterns = [
        "R-[1-3]",
        "Fire|Flood",
        text(),
        text(),
        "|15%|0,2|Rare",
        text(),
        level(),
        text(),
        text(),
        level(),
        text(),
    ];
    patterns.to_vec()
}

proptest! {
    #![proptest_config(Config { cases: 24, max_shrink_iters: 0, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_register_keeps_every_cell(rows in prop::collection::vec(any_row(), 1..12)) {
        let mut register = parse("ID,Risk,Description,Category,Likelihood,Consequence description,Severity,Assets,Controls,Residual severity,Notes");
        register.extend(rows);
        assert_comes_back(&print(&register, b','), &["r.stp"]);
    }
}
