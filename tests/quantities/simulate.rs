//! `steprdf simulate`. `tests/peers/test_simulation.py` compares its figures with SciPy's.

use super::{Sheet, example};
use crate::support::{project, text};
use serde_json::{Value, json};

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    let found = found.as_f64().unwrap();
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not {expected}"
    );
}

fn ids(total: &Value) -> Vec<&str> {
    let risks = total["risks"].as_array().unwrap().iter();
    risks.map(|it| it["risk_id"].as_str().unwrap()).collect()
}

#[test]
fn the_figures_of_two_fixed_losses_are_known() {
    // The total is 0, 100, 300 or 400, with the probabilities 0.3, 0.45, 0.1 and 0.15.
    let found =
        Sheet::new("ID,Risk,Probability,Cost\nA,Fence,60%,100\nB,Tunnel,25%,300\n").simulate(&[]);
    let cost = &found["cost"];
    assert_eq!(
        [&cost["p50"], &cost["p80"], &cost["p90"], &cost["expected"]],
        [100.0, 300.0, 400.0, 135.0]
    );
    assert_near(
        &cost["error"]["mean"],
        1.96 * (19_275.0_f64 / 20_000.0).sqrt(),
        1e-3,
    );
    assert_near(&cost["mean"], 135.0, 4.0);
    assert_eq!(ids(cost), ["B", "A"]);
    assert_near(&cost["risks"][0]["share"], 75.0 / 135.0, 1e-12);
    assert_near(&found["hit_probability"], 0.7, 1e-12);
    assert_eq!(
        [&found["delay"]["mean"], &found["after_treatment"]],
        [&Value::Null; 2]
    );
}

#[test]
fn a_seed_gives_the_same_figures_in_any_order_of_rows() {
    let mut lines = Vec::from_iter(example().lines().map(str::to_owned));
    lines[1..].reverse();
    let p80 = |csv: &str, seed| Sheet::new(csv).simulate(&["--seed", seed])["cost"]["p80"].clone();
    assert_eq!(p80(&example(), "7"), p80(&lines.join("\n"), "7"));
    assert_ne!(p80(&example(), "7"), p80(&example(), "8"));
}

#[test]
fn a_frequency_acts_for_the_years_and_may_be_uncertain() {
    let sheet = |frequency| {
        Sheet::new(&format!(
            "ID,Risk,Frequency per year,Cost\nA,Outage,{frequency},100\n"
        ))
    };
    let found = sheet("0.5").simulate(&["--years", "4"]);
    assert_eq!(
        [&found["cost"]["expected"], &found["cost"]["p90"]],
        [200.0, 400.0]
    );
    assert_near(&found["hit_probability"], 1.0 - (-2.0_f64).exp(), 1e-12);
    // An exponential rate of mean m gives a geometric count, which is 0 with probability 1 / (1 + m).
    assert_near(
        &sheet("exponential(3)").simulate(&[])["hit_probability"],
        0.75,
        1e-6,
    );
    assert_near(
        &sheet("exponential(0.000001)").simulate(&[])["hit_probability"],
        1e-6,
        1e-11,
    );
}

#[test]
fn a_product_counts_each_risk_to_its_parts_once() {
    let sheet = Sheet::new(
        "ID,Risk,Context,Probability,Affected products,Cost
A,Two parts,,0.5,\"shaft, casing\",100
B,Two views,Safety,0.2,impeller,1000
B,Two views,Schedule,0.1,impeller,500
C,Elsewhere,,0.9,motor,7000
D,Two places,Pump,0.25,bearing,40
D,Two places,Drive,0.8,motor,900
E,No amount,,0.5,casing,
",
    );
    let assembly = project("examples/assembly.stp");
    let found = sheet.simulate(&[text(&assembly), "--product", "pump-unit"]);
    assert_eq!(ids(&found["cost"]), ["B", "A", "D"]);
    assert_eq!(found["cost"]["expected"], 260.0);
    assert_near(
        &found["hit_probability"],
        1.0 - 0.5 * 0.8 * 0.75 * 0.5,
        1e-12,
    );
    assert_eq!(found["left_out"][0]["risk_id"], "E");
    let message = sheet
        .sandbox
        .fails(&["simulate", "r.csv", "--product", "shafr"]);
    assert!(message.contains("did you mean 'shaft'?"), "{message}");
}

#[test]
fn currencies_are_never_added_and_times_are_converted() {
    let found = Sheet::new(
        "ID,Risk,Probability,Cost,Delay\nA,Flood,100%,€100,2 wks\nB,Fire,100%,£30,3 days\n",
    )
    .simulate(&[]);
    let totals = found["cost"]["by_unit"].as_array().unwrap().iter();
    assert_eq!(
        Vec::from_iter(totals.map(|it| json!([it["unit"], it["p50"]]))),
        [json!(["EUR", 100.0]), json!(["GBP", 30.0])]
    );
    assert!(
        found["cost"]["mean"].is_null() && found["warnings"].to_string().contains("never added")
    );
    assert_eq!(
        json!([found["delay"]["unit"], found["delay"]["p50"]]),
        json!(["days", 17.0])
    );
}

#[test]
fn what_is_left_out_is_listed_with_its_cause() {
    let sheet = Sheet::new(
        "ID,Risk,Probability,Cost,Status,Residual probability
A,Flood,50%,100,Open,Low
B,Fire,Likely,200,Open,
C,Hail,,300,Open,
D,Theft,10%,4000,Closed,
",
    );
    assert!(
        sheet.simulate(&[])["warnings"]
            .to_string()
            .contains("'D' counts, though its status is 'Closed'")
    );
    let found = sheet.simulate(&["--skip-status", "closed"]);
    assert_eq!(
        [
            &found["cost"]["expected"],
            &found["after_treatment"]["cost"]["expected"]
        ],
        [50.0; 2]
    );
    let expected = [
        ("A", "counts as untreated"),
        ("B", "'Likely' is no probability"),
        ("C", "no likelihood"),
        ("D", "status"),
    ];
    let left_out = found["left_out"].as_array().unwrap();
    assert_eq!(left_out.len(), expected.len());
    for (entry, (id, cause)) in left_out.iter().zip(expected) {
        assert!(
            entry["risk_id"] == id && entry["reason"].to_string().contains(cause),
            "{entry}"
        );
    }
}

#[test]
fn the_settings_give_numbers_to_the_words_of_a_step_file_too() {
    let sheet = Sheet::new("ID,Risk,Likelihood,Cost\nA,Flood,Likely,1000\n").into("r.stp", &[]);
    assert!(sheet.simulate(&[])["cost"]["mean"].is_null());
    sheet
        .sandbox
        .write("words.toml", "[probabilities]\nLikely = 0.6");
    assert_eq!(
        sheet.simulate(&["--settings", "words.toml"])["cost"]["expected"],
        600.0
    );
}

#[test]
fn work_without_end_is_refused() {
    let sheet = Sheet::new("ID,Risk,Frequency,Cost\nA,Spam,1e12 per year,100\n");
    for (option, cause) in [
        ("--seed=1", "are too many"),
        ("--trials=0", "from 100 to"),
        ("--years=0", "positive"),
    ] {
        let message = sheet.sandbox.fails(&["simulate", "r.csv", option]);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_manual_shows_what_the_command_prints() {
    let sheet = Sheet::new(&example());
    let assembly = project("examples/assembly.stp");
    let outcome = sheet.sandbox.ok(&[
        "simulate",
        "r.csv",
        text(&assembly),
        "--product",
        "pump-unit",
    ]);
    let manual = std::fs::read_to_string(project("docs/quantities.md")).unwrap();
    assert!(
        manual.replace('\r', "").contains(&outcome.stdout),
        "{}",
        outcome.stdout
    );
    assert_eq!(outcome.stderr, "");
}

#[test]
fn the_library_simulates_only_the_models_that_are_named() {
    use steprdf::{ImportOptions, OpenOptions, ReadOptions, Repository, SimulationOptions, Source};
    let sheet = Sheet::new("ID,Risk,Probability,Cost,Residual cost\nA,Flood,100%,€100,€40\n");
    let repository = Repository::in_memory(&OpenOptions::default()).unwrap();
    for file in [sheet.sandbox.path("r.csv"), project("examples/costs.csv")] {
        let source = Source::open(file, &ReadOptions::default()).unwrap();
        repository
            .import(&source, &ImportOptions::default())
            .unwrap();
    }
    let mut options = SimulationOptions::default();
    (options.models, options.trials) = (vec!["r".to_owned()], Some(100));
    let simulation = repository.simulate(&options).unwrap();
    assert_eq!(
        [simulation.cost()[0].p90, simulation.residual_cost()[0].p90],
        [100.0, 40.0]
    );
    assert!(simulation.delay().is_empty() && simulation.hit_probability() == Some(1.0));
}
