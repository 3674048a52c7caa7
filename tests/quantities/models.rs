//! Quantities in the MIM and the ARM, and back in a register.

use super::{Sheet, example};

const COLUMNS: &str = "risk_id expected_loss currency residual_expected_loss expected_delay delay_unit residual_expected_delay";
const MIXED: &str = "ID,Risk,Frequency,Cost (kEUR),Delay,Residual frequency
A,Flood,1 in 10 years,\"1,2-3,5\",3 wks,1 in 50 years
B,Fire,\"PERT(1, 2, 6) per month\",1.125,see the plan,
C,Grant,2/yr,-5 to -20,2 working days,
";

#[test]
fn both_layers_carry_the_same_quantities_and_are_valid() {
    for csv in [&example(), MIXED] {
        let mut sheet = Sheet::new(csv);
        let expected = (sheet.ranking(COLUMNS), sheet.simulate(&[]));
        for (file, layer) in [("a.stp", "mim"), ("b.stp", "arm"), ("c.stp", "mim")] {
            sheet = sheet.into(file, &["--view", layer]);
            assert_eq!(
                (sheet.ranking(COLUMNS), sheet.simulate(&[])),
                expected,
                "{file}"
            );
            sheet.sandbox.ok(&["validate", file]);
        }
    }
}

#[test]
fn a_register_comes_back_cell_for_cell_and_with_its_settings() {
    for csv in [&example(), MIXED] {
        let sheet = Sheet::with(csv, "[quantities]\nthree_point = 'pert'");
        let expected = sheet.ranking(COLUMNS);
        let sheet = sheet.into("a.stp", &[]).into("b.xlsx", &[]);
        assert_eq!(sheet.ranking(COLUMNS), expected);
        let sheet = sheet.into("c.csv", &[]);
        // CSV has an apostrophe before a cell that starts with a minus, lest it be taken for a formula.
        assert_eq!(sheet.sandbox.read("c.csv").replace(['\r', '\''], ""), csv);
    }
}

#[test]
fn a_changed_risk_is_written_so_that_it_reads_back() {
    for csv in [&example(), MIXED] {
        let sheet = Sheet::new(csv).into("a.stp", &[]);
        let renamed = sheet
            .sandbox
            .read("a.stp")
            .replace("=RISK('", "=RISK('New ");
        sheet.sandbox.write("a.stp", &renamed);
        let expected = sheet.ranking(COLUMNS);
        assert_eq!(sheet.into("b.csv", &[]).ranking(COLUMNS), expected);
        // Without the note of its columns, the model is one that came from no sheet.
        let sheet = Sheet::new(csv).into("a.stp", &[]);
        sheet
            .sandbox
            .write("a.stp", renamed.replace("'risk register'", "'other'"));
        assert_eq!(sheet.into("b.csv", &[]).ranking(COLUMNS), expected);
    }
}

#[test]
fn a_model_from_elsewhere_has_its_own_units_and_its_faults_named() {
    let sheet = Sheet::new(
        "ID,Risk,Frequency,Cost,Delay\nA,Flood,2/yr,100/200/600,1 wk\nB,Fire,1/yr,50,1 day\n",
    )
    .into("a.stp", &[]);
    let text = sheet.sandbox.read("a.stp");
    let change = |from: &str, to: &str| {
        assert!(text.contains(from), "{from}");
        sheet.sandbox.write("a.stp", text.replace(from, to));
    };
    change("TIME_MEASURE(604800.)", "TIME_MEASURE(432000.)");
    assert_eq!(sheet.simulate(&[])["delay"]["expected"], 11.0);
    change("RATIO_MEASURE(600.)", "RATIO_MEASURE(900.)");
    sheet.warns("states 300, but its distribution, which is used, has the mean 400");
    change("RATIO_MEASURE(600.)", "RATIO_MEASURE(6.)");
    assert_eq!(
        sheet
            .warns("cannot be used")
            .ranking("risk_id expected_loss"),
        ["B|50", "A|"]
    );
    change("FREQUENCY_MEASURE(2.)", "FREQUENCY_MEASURE(-2.)");
    sheet.warns("a frequency cannot be negative");
}

#[test]
fn a_diff_shows_a_changed_amount() {
    let sheet = Sheet::new(&example());
    sheet
        .sandbox
        .write("new.csv", example().replace("7,500", "7,500.25"));
    let outcome = sheet.sandbox.run(&["diff", "r.csv", "new.csv"]);
    assert!(
        outcome.stdout.contains("cost: 7500 EUR -> 7500.25 EUR"),
        "{}",
        outcome.stdout
    );
}
