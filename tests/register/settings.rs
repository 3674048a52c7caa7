//! The settings file and the dry run.

use super::{Model, example};
use crate::support::{Sandbox, project, text};

#[test]
fn settings_name_columns_and_scales() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "r.csv",
        "Tag,What,Odds,Impact,Secret\nA,Fire,Seldom,Ouch,hush\n",
    );
    let columns = "[columns]\nTag = 'id'\nwhat = 'name'\nOdds = 'likelihood'\nSecret = 'ignore'\nOdd = 'owner'\n";
    sandbox.write(
        "s.toml",
        format!("{columns}[severity]\nsteps = ['Meh', 'Ouch']\n"),
    );
    let model = Model::of_file(&sandbox, "r.csv", &["--settings", "s.toml"]);
    model
        .has("RISK('A','Fire'")
        .has("COUNT_MEASURE(2.)")
        .has("'register scales'")
        .warns("did you mean 'Odds'");
    assert!(!model.data.contains("hush"));
}

#[test]
fn the_example_settings_fit_the_example() {
    let settings = project("examples/register.toml");
    assert_eq!(
        Model::of(example(), &["--settings", text(&settings)])
            .has("Intolerable")
            .warnings,
        ""
    );
}

#[test]
fn wrong_settings_are_refused_with_the_cause() {
    let cases = [
        (
            "[columns]\nOdds = 'odds'",
            "s.toml:2:8: unknown variant `odds`",
        ),
        ("colums = 1", "s.toml:1:1: unknown field `colums`"),
        ("[likelihood]\nlimits = [0.5]", "needs 4 rising limits"),
        ("[severity]\nsteps = ['One']", "needs from 2 to 100 steps"),
        (
            "[[bands]]\nname = 'a'\nfrom = 1\ncolour = 'red;'",
            "#rrggbb",
        ),
    ];
    let sandbox = Sandbox::new();
    sandbox.write("r.csv", "ID,Risk\n1,a\n");
    for (settings, expected) in cases {
        sandbox.write("s.toml", settings);
        let message = sandbox.fails(&["convert", "r.csv", "--to", "stp", "--settings", "s.toml"]);
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_dry_run_shows_every_column_and_every_warning() {
    let sandbox = Sandbox::new();
    let rows: String = (1..=6)
        .map(|number| format!("{number},a,2,Odd,x\n"))
        .collect();
    sandbox.write(
        "r.csv",
        format!("ID,Risk,Likelihood,Severity,Notes\n{rows}"),
    );
    let shown = sandbox.ok(&["import", "r.csv", "--dry-run"]).stdout;
    for expected in [
        "6 risks in 6 rows",
        "likelihood: numbers are steps from 1 to 5",
        "Notes       property",
        "row 7, column D",
    ] {
        assert!(shown.contains(expected), "no {expected} in {shown}");
    }
    assert!(!sandbox.path("store").exists());
}

#[test]
fn an_alias_gives_a_part_its_id_and_the_cell_keeps_its_text() {
    let sandbox = Sandbox::new();
    let rows = "ID,Risk,Part\nA,Leak,main pump\n";
    sandbox.write("r.csv", rows);
    sandbox.write("s.toml", "[aliases]\n'Main pump' = 'P-100'");
    sandbox.ok(&["convert", "r.csv", "-o", "r.xlsx", "--settings", "s.toml"]);
    Model::of_file(&sandbox, "r.xlsx", &[]).has("PRODUCT('P-100','Main pump'");
    assert_eq!(
        sandbox.ok(&["convert", "r.xlsx", "--to", "csv"]).stdout,
        rows
    );
}

#[test]
fn written_settings_read_a_header_of_ticks_in_the_same_way() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "r.csv",
        "Risk,Probability,,,Impact,,\n,Low,Medium,High,Low,Medium,High\n\
        Kiln cools,x,,,,,x\nGlaze runs,,x,,x,,\n",
    );
    sandbox.ok(&["import", "r.csv", "--dry-run", "--write-settings", "s.toml"]);
    let model = Model::of_file(&sandbox, "r.csv", &["--settings", "s.toml"]);
    assert!(!model.warnings.contains("lacks"), "{}", model.warnings);
    assert_eq!(model.has("'High'").count("RISK("), 2);
}
