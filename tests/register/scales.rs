//! How the size and the direction of a scale are found.

use super::{Model, Ranking, refusal};

/// The names, worst first, of a sheet with the columns Risk, Likelihood and Severity.
#[track_caller]
fn order(rows: &str, options: &[&str]) -> String {
    let ranking = Ranking::of(&format!("Risk,Likelihood,Severity{rows}"), options);
    ranking.column("name").concat()
}

#[test]
fn a_scale_may_count_from_its_worst() {
    let sheets = [
        "\nb,Likely,3 - Minor\na,Likely,1 - Severe",
        " (1 = highest)\nb,Likely,3\na,Likely,1",
        "\nb,Likely,3\na,Likely,1\n\nSeverity,,\n1,Loss of life (catastrophic),\n2,Major,\n3,Minor,",
        ",Level\nd,3,3,Low\nc,2,3,Low\nb,2,2,Medium\na,1,1,High",
    ];
    for rows in sheets {
        assert!(order(rows, &[]).starts_with("ab"), "{rows}");
    }
}

#[test]
fn letters_alone_settle_nothing() {
    let rows = "\na,A,Major\nb,D,Major";
    let message = refusal(&format!("Risk,Likelihood,Severity{rows}"), &[]);
    assert!(
        message.contains("--worst likelihood=lowest if A is the worst"),
        "{message}"
    );
    assert_eq!(order(rows, &["--worst", "likelihood=lowest"]), "ab");
    assert_eq!(order(rows, &["--worst", "likelihood=highest"]), "ba");
    assert_eq!(order("\na,A - Rare,Major\nb,D - Likely,Major", &[]), "ba");
}

#[test]
fn numbers_whose_direction_is_in_doubt_are_refused() {
    let beside = "Risk,Likelihood,Severity\na,2,1 - Catastrophic\nb,4,3 - Marginal\n";
    assert!(refusal(beside, &[]).contains("1 is the worst in another column"));
    let rising = "Risk,Likelihood,Severity,Residual likelihood\na,1,5,3\nb,2,4,4\nc,2,1,5\n";
    assert!(refusal(rising, &[]).contains("its numbers rise after treatment"));
}

#[test]
fn what_nothing_tells_is_assumed_aloud() {
    let rows = "Risk,Likelihood,Severity\na,2,4\n";
    Model::of(rows, &[])
        .warns("assumed that 'Likelihood' runs from 1 to 5 with 5 as the worst")
        .warns("--steps severity=N");
    let options = ["--steps", "4", "--worst", "highest"];
    assert_eq!(Model::of(rows, &options).warnings, "");
    assert_eq!(Ranking::of(rows, &options).column("band"), ["High"]);
}

#[test]
fn different_words_stay_different_steps() {
    let rows = "\nc,Likely,Severe\na,Likely,Catastrophic\nb,Likely,Critical\nd,Likely,Major";
    assert_eq!(order(rows, &[]), "abcd");
    assert_eq!(
        order("\nb,10-30%,Major\nc,<10%,Major\na,>30%,Major", &[]),
        "abc"
    );
}

#[test]
fn a_scale_from_zero_keeps_the_owners_product() {
    let rows = "Risk,Likelihood (1-5),Severity (0-3)\na,4,2\nb,5,0\n";
    assert_eq!(Ranking::of(rows, &[]).column("score"), ["8", "0"]);
}

#[test]
fn the_owners_rating_ranks_and_one_warning_names_the_differences() {
    let rows = ",Risk level\nb,4,4,Medium\na,5,1,Very high\nc,1,2,Low";
    assert_eq!(order(rows, &[]), "abc");
    Model::of(format!("Risk,Likelihood,Severity{rows}"), &[]).warns(
        "in 2 rows: row 2 (R-1) has 'Medium' for Extreme; row 3 (R-2) has 'Very high' for Medium",
    );
}

#[test]
fn classes_are_ordered_by_the_factors_or_else_only_shown() {
    assert_eq!(
        order(
            ",Risk class\nc,1,1,III\nb,5,2,II\na,2,4,I\nd,1,2,III\ne,5,5,I",
            &[]
        ),
        "eabdc"
    );
    let unordered = "Risk,Risk class\nFire,Blue\nFlood,Violet\n";
    Model::of(unordered, &[]).warns("the order of 'Risk class' cannot be told");
    assert_eq!(
        Ranking::of(unordered, &[]).column("stated_rating"),
        ["Blue", "Violet"]
    );
}

#[test]
fn a_residual_rating_off_the_scale_leaves_the_risk_unrated_after_treatment() {
    let rows = "Risk,Likelihood,Severity,Residual likelihood\na,Likely,Major,Eliminated\nb,Possible,Minor,Rare\n";
    assert_eq!(Ranking::of(rows, &[]).column("residual_score"), ["", "2"]);
    Model::of(rows, &[]).warns("'Eliminated' is not on the scale");
}

#[test]
fn a_legend_in_one_cell_gives_the_direction() {
    let rows = "ID,Risk,Likelihood,Impact,Score\nA,Kiln bursts,1,1,1\nB,Glaze runs,3,3,9\n,,,,\n";
    let first = |note: &str| {
        let ranking = Ranking::of(&format!("{rows}\"{note}\",,,,\n"), &[]);
        ranking.column("risk_id")[0].to_owned()
    };
    assert_eq!(first("Note: 1 = high, 2 = medium, 3 = low"), "A");
    assert_eq!(first("Impact: 1 - catastrophic; 2 - major; 3 - minor"), "A");
    assert_eq!(first("Priority: 1 = high, 2 = medium, 3 = low"), "B");
    let beside = format!("{rows}Urgency,1 = high / 3 = low,,,\n");
    assert_eq!(Ranking::of(&beside, &[]).column("risk_id")[0], "B");
}

#[test]
fn words_in_the_next_column_give_the_direction_of_their_numbers() {
    let sheet = "ID,Risk,Likelihood,Likelihood score,Impact,Impact score,Score\n\
        A,Glaze runs,Low,3,Low,3,9\nB,Kiln bursts,High,1,High,1,1\nC,Clay dries,Medium,2,High,1,2\n";
    assert_eq!(Ranking::of(sheet, &[]).column("risk_id"), ["B", "C", "A"]);
}

#[test]
fn a_severity_between_steps_counts_as_the_nearest() {
    let sheet = "Risk,Likelihood (1-5),Impact (1-10)\nKiln cools,2,3.4\nGlaze runs,2,0.5\n";
    let ranking = Ranking::of(sheet, &[]);
    assert_eq!(ranking.column("severity"), ["3.4", "0.5"]);
    assert_eq!(ranking.column("score"), ["6", "2"]);
    Model::of(sheet, &[]).warns("such as 3.4 in 'Impact (1-10)' counts as the nearest step");
}

#[test]
fn a_cell_with_several_ratings_is_pointed_out() {
    let sheet = "Risk,Likelihood,Impact (1-10)\nKiln cools,2,\"1\n5\"\nGlaze runs,3,4 - Major\nClay dries,1,2\n";
    let model = Model::of(sheet, &[]);
    model.warns("row 2, column C 'Impact (1-10)'");
    assert_eq!(model.warnings.matches("has several ratings").count(), 1);
}

#[test]
fn risk_assessment_codes_rank_by_the_matrix_of_their_standard() {
    let sheet =
        "ID,Hazard,RAC\nA,Glaze runs,4C\nB,Kiln bursts,I-C\nC,Door jams,3D\nD,Flue leaks,2C\n";
    assert_eq!(
        Ranking::of(sheet, &[]).column("risk_id"),
        ["B", "D", "C", "A"]
    );
    Model::of(sheet, &[]).warns("'RAC' has the codes of MIL-STD-882");
}

#[test]
fn four_numbers_beside_letters_may_count_from_either_end() {
    let sheet = "ID,Hazard,Severity,Probability\nA,Glaze runs,4,C\nB,Kiln bursts,1,B\n";
    let message = refusal(sheet, &["--worst", "likelihood=lowest"]);
    assert!(message.contains("--worst severity=lowest"), "{message}");
    let ranking = Ranking::of(sheet, &["--worst", "lowest"]);
    assert_eq!(ranking.column("risk_id"), ["B", "A"]);
}

#[test]
fn a_level_that_lacks_a_letter_and_the_ease_of_detection_are_steps() {
    let sheet = "Failure mode,Severity,Occurrence,Detection\n\
        Glaze runs,Signifcant,Unlikly,Easy\nLining cracks,Signifcant,Unlikly,Difficult\n";
    assert_eq!(Ranking::of(sheet, &[]).column("score"), ["24", "12"]);
}
