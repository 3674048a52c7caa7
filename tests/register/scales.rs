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
