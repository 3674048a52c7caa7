//! SPARQL, the pages, the report and the workbook give every risk the same rating.

use super::html::{column, matrices, section};
use super::site::{Site, example};
use crate::support::Sandbox;
use calamine::Reader;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::collections::BTreeMap;

type Row = BTreeMap<String, String>;

fn ranking(sandbox: &Sandbox, file: &str) -> Vec<Row> {
    let answer = sandbox
        .ok(&["query", "ranking", "--format", "csv", "--data", file])
        .stdout;
    let mut reader = csv::Reader::from_reader(answer.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

/// The number of risks in each cell of the workbook's matrices, in the form of [`matrices`].
fn workbook_matrices(sandbox: &Sandbox) -> Vec<Vec<String>> {
    let mut workbook = calamine::open_workbook_auto(sandbox.path("out.xlsx")).unwrap();
    let sheets = workbook.worksheets().into_iter();
    let matrix = |cells: calamine::Range<calamine::Data>| {
        let count = |row, column| match cells.get_value((row, column)).map(ToString::to_string) {
            Some(ids) if !ids.is_empty() => ids.split(',').count().to_string(),
            _ => ".".to_owned(),
        };
        (2..7)
            .map(|row| (2..7).map(|column| count(row, column)).collect())
            .collect()
    };
    sheets
        .filter(|(name, _)| name.starts_with("Matrix"))
        .map(|it| matrix(it.1))
        .collect()
}

/// Gives the ranking, once every other output has been held to it.
#[track_caller]
fn agreed_ranking(file: &str, content: &str) -> Vec<Row> {
    let sandbox = Sandbox::new();
    sandbox.write(file, content);
    let rows = ranking(&sandbox, file);
    let cells = |names: &[&str]| -> Vec<String> {
        let cell = |row: &Row| {
            names
                .iter()
                .map(|it| &*row[*it])
                .collect::<Vec<_>>()
                .join(" ")
        };
        rows.iter().map(|row| cell(row).trim().to_owned()).collect()
    };
    sandbox.ok(&["report", file, "-o", "report.html"]);
    let (report, site) = (sandbox.read("report.html"), Site::of(&[(file, content)]));
    for html in [section(&report, "register"), &site.page("/risks")] {
        let shown = |heading| {
            let mut shown = column(html, heading);
            shown.resize(rows.len(), String::new());
            shown
                .iter()
                .map(|it| it.replace("Not rated", ""))
                .collect::<Vec<_>>()
        };
        assert_eq!(shown("Id"), cells(&["risk_id"]), "{content}");
        assert_eq!(shown("Rating"), cells(&["score", "band"]), "{content}");
        assert_eq!(
            shown("After treatment"),
            cells(&["residual_score", "residual_band"]),
            "{content}"
        );
    }
    sandbox.ok(&["convert", file, "-o", "out.xlsx"]);
    let drawn = matrices(section(&report, "matrices"));
    assert_eq!(matrices(&site.page("/matrix")), drawn, "{content}");
    assert_eq!(
        workbook_matrices(&sandbox)[..drawn.len()],
        drawn,
        "{content}"
    );
    let rated = |rows: &[Row]| -> Vec<[String; 3]> {
        let names = ["risk_id", "score", "residual_score"];
        rows.iter()
            .map(|row| names.map(|it| row[it].clone()))
            .collect()
    };
    assert_eq!(
        rated(&ranking(&sandbox, "out.xlsx")),
        rated(&rows),
        "{content}"
    );
    rows
}

#[test]
fn a_residual_perception_with_a_consequence_of_its_own_is_rated_by_it() {
    let own = "#900=RISK_CONSEQUENCE('DAMP','The base gets damp',#102,#6);
        #901=RELATED_CONSEQUENCE('RC-9','expected',$,#106,#900);
        #902=DESCRIPTIVE_REPRESENTATION_ITEM('severity','Minor');#903=REPRESENTATION('severity',(#902),#16);
        #904=PROPERTY_DEFINITION('severity',$,#900);#905=PROPERTY_DEFINITION_REPRESENTATION(#904,#903);";
    let untreated = "#105=RISK_PERCEPTION('SEAL-3','Operations view',#102,#4);";
    let file = example("risks.stp").replace(
        untreated,
        &format!("{}{own}", untreated.replace("#102", "#101")),
    );
    let rows = agreed_ranking("r.stp", &file);
    let seal = rows.iter().find(|row| row["risk_id"] == "SEAL").unwrap();
    assert_eq!((&*seal["score"], &*seal["residual_score"]), ("8", "2"));
}

#[test]
fn a_residual_rating_off_the_scale_is_no_rating() {
    let register = "ID,Risk,Likelihood,Severity,Residual likelihood\n\
        A,Chain parts,Likely,Major,Designed out\nB,Hook bends,Possible,Minor,Rare\n";
    let rows = agreed_ranking("r.csv", register);
    let after: Vec<&str> = rows.iter().map(|row| &*row["residual_score"]).collect();
    assert_eq!(after, ["", "2"]);
}

fn row() -> impl Strategy<Value = String> {
    let likelihood = || {
        prop::sample::select(
            &[
                "",
                "Rare",
                "Unlikely",
                "Possible",
                "Likely",
                "Almost certain",
                "30%",
            ][..],
        )
    };
    let severity =
        || prop::sample::select(&["", "Insignificant", "Minor", "Moderate", "Major", "Severe"][..]);
    let cells = (
        1..5,
        1..3,
        0..3,
        likelihood(),
        severity(),
        likelihood(),
        severity(),
    );
    cells.prop_map(|(risk, version, effect, likelihood, severity, left, severity_left)| {
        format!("K{risk}x,Hazard {risk},{version},Effect {effect},{likelihood},{severity},{left},{severity_left}\n")
    })
}

proptest! {
    #![proptest_config(Config { cases: 10, rng_seed: RngSeed::Fixed(58), max_shrink_iters: 0, failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_output_has_the_same_ratings(rows in prop::collection::vec(row(), 4..12)) {
        let header = "ID,Risk,Version,Consequences,Likelihood,Severity,Residual likelihood,Residual severity\n";
        let anchor = "Z,Anchor,1,Effect,Almost certain,Severe,Rare,Insignificant\n";
        let ranking = agreed_ranking("r.csv", &[header, anchor, &rows.concat()].concat());
        prop_assert_eq!(&ranking[0]["score"], "25");
    }
}
