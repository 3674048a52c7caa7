//! Which rows and columns are taken for risks, when their words are like those of headers.

use super::{Model, Ranking, refusal};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

const NAMES: &[&str] = &[
    "Risk 1",
    "Power failure",
    "Budget risk",
    "Fire hazard",
    "Storm damage",
    "Control system fault",
    "Loss of power",
    "Crane tips",
];
const CAUSES: &[&str] = &["Root damage", "Poor planning", "Late response", "Wear"];
const LEVELS: &[[&[&str]; 2]] = &[
    [&["L", "M", "H"], &["L", "M", "H"]],
    [&["Low", "Medium", "High"], &["Low", "Medium", "High"]],
    [&["Likely", "Often", "Possible"], &["Serious", "Severe"]],
    [&["2", "3", "5"], &["1", "4", "5"]],
];

fn any_rows() -> impl Strategy<Value = Vec<[&'static str; 4]>> {
    select(LEVELS).prop_flat_map(|[likelihoods, severities]| {
        let row = [NAMES, CAUSES, likelihoods, severities].map(select);
        prop::collection::vec(row, 1..5)
    })
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(14), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_row_of_data_is_taken_for_a_header(rows in any_rows(), width in select(&[2, 4][..])) {
        let header = ["Risk", "Cause", "Likelihood", "Impact"];
        let mut sheet = format!("ID,{}\n", header[..width].join(","));
        for (index, row) in rows.iter().enumerate() {
            sheet += &format!("R{index},{}\n", row[..width].join(","));
        }
        prop_assert_eq!(Model::of(&sheet, &[]).count("RISK("), rows.len(), "{}", sheet);
    }
}

#[test]
fn letters_in_the_first_row_are_ratings_and_symbols_are_not() {
    let rated =
        "Risk,Probability,Impact\nKiln cools,M,H\nGlaze runs,L,M\n,,\nKey:,,\nL means low,,\n";
    assert_eq!(Ranking::of(rated, &[]).column("score"), ["6", "2"]);
    let symbols = "Failure mode,Severity,Occurrence,Detection\n,S,O,D\nKiln cools,8,2,3\n";
    assert_eq!(Ranking::of(symbols, &[]).column("score"), ["48"]);
}

#[test]
fn a_range_above_a_header_gives_its_scale() {
    let sheet = "Analyse,von 1 bis 10,von 1 bis 3\nRisiko,Wahrscheinlichkeit,Schwere\nFrost,2,3\n";
    let warnings = Model::of(sheet, &["--worst", "highest"]).warnings;
    assert_eq!(warnings, "");
}

#[test]
fn the_unused_rows_of_a_form_and_its_yes_or_no_are_no_content() {
    let sheet = "Hazard,Likelihood,Severity,Further controls required?\n\
        Fumes,Likely,Minor,YES\nNoise,Rare,Minor,NO\n,Please select,Please select,Please select\n";
    let model = Model::of(sheet, &[]);
    assert_eq!(
        (model.count("RISK("), model.count("RISK_TREATMENT(")),
        (2, 0)
    );
    assert!(!model.data.contains("Please select"));
}

#[test]
fn levels_under_a_header_of_text_are_pointed_out() {
    let sheet = "Risk,Vulnerability,Impact\nFrost,Medium,Major\nHail,High,Minor\nFog,so-so,Minor\n";
    Model::of(sheet, &[]).warns("'Vulnerability' is kept as a property; if it is the likelihood");
}

#[test]
fn a_cause_names_the_risk_rather_than_a_remark_after_the_ratings() {
    let sheet = "ID,Cause,Likelihood,Severity,Output\n1,Thin ice,Likely,Major,Done in May\n\
        2,Low sun,Rare,Major,Still to do\n";
    assert_eq!(
        Ranking::of(sheet, &[]).column("name"),
        ["Thin ice", "Low sun"]
    );
    Model::of(sheet, &[]).warns("'Cause' is taken as their names");
}

#[test]
fn a_copy_of_the_ratings_is_no_residual_rating_and_sums_below_are_no_risks() {
    let sheet = "Risk,Impact,Likelihood,Impact,Likelihood,Score\nFrost,5,2,5,2,10\nHail,1,4,1,4,4\n\
        Fog,3,3,3,3,9\n,,,,,23\nReview,,,,,Out of:\nMonthly,,,,,\n";
    let ranking = Ranking::of(sheet, &[]);
    assert_eq!(ranking.column("name"), ["Frost", "Fog", "Hail"]);
    assert_eq!(ranking.column("residual_score"), ["", "", ""]);
}

#[test]
fn a_table_of_numbers_is_no_register() {
    let message = refusal("Event,Early,Late\n0,0,0\n1,2.5,4\n2,8,9.5\n", &[]);
    assert!(message.contains("names a risk"), "{message}");
}

#[test]
fn a_degree_of_hazard_beside_a_likelihood_is_the_severity() {
    let sheet =
        ",Риск,Вероятность,Степень опасности\n1,Мороз,Низкая,Высокая\n2,Град,Высокая,Средняя\n";
    assert_eq!(Ranking::of(sheet, &[]).column("score"), ["6", "3"]);
    assert_eq!(Model::of(sheet, &[]).warnings, "");
}

#[test]
fn a_second_severity_that_follows_the_likelihood_is_the_owners_level() {
    let sheet =
        "Risk,Likelihood,Impact,Severity\nFrost,Unlikely,Moderate,Low\nHail,Likely,Moderate,High\n";
    assert_eq!(
        Ranking::of(sheet, &[]).column("stated_rating"),
        ["High", "Low"]
    );
}

#[test]
fn letters_that_end_in_their_range_head_ratings_before_and_after() {
    let sheet = "title,L_1to5,I_1to5,residual_L_1to5,residual_I_1to5\nFrost,4,3,2,3\n";
    let ranking = Ranking::of(sheet, &[]);
    assert_eq!(
        [ranking.column("score"), ranking.column("residual_score")],
        [["12"], ["6"]]
    );
}

#[test]
fn a_range_from_zero_to_one_is_that_of_a_probability() {
    let sheet = "Risk,Probability (from 0 to 1),Severity\nFrost,0.01,Severe\n";
    assert_eq!(Ranking::of(sheet, &[]).column("score"), ["5"]);
}

#[test]
fn money_is_no_likelihood_whatever_its_header() {
    let sheet = "Risk,Likelihood,Severity,Residual risk,Likelihood,Likely residual risk\n\
        Frost,60%,Major,20000 CHF,10%,2000 CHF\n";
    assert_eq!(Ranking::of(sheet, &[]).column("residual_score"), ["8"]);
}

#[test]
fn text_that_ends_in_a_number_is_no_rating() {
    for effects in [
        [
            "Oil runs onto the floor (1)",
            "The line stops for a shift (2)",
        ],
        ["Leak - 1", "Stop - 2"],
    ] {
        let [first, second] = effects;
        let sheet = format!(
            "Risk,Likelihood,Consequences,Severity\n\
             Hose bursts,2 - Unlikely,{first},5 - Severe\nBelt slips,2 - Unlikely,{second},3 - Moderate\n"
        );
        assert_eq!(Ranking::of(&sheet, &[]).column("score"), ["10", "6"]);
    }
}

#[test]
fn a_numbered_heading_is_no_risk_and_an_unrated_risk_is_one() {
    let sheet = "No.,Risk,Likelihood,Impact\n1,Firing,,\n1.1,Kiln cools,2,3\n1.2,Glaze runs,,\n\
        2.0,Storage,,\n2.1,Shelf sags,1,4\n2.2,Clay dries,3,1\n";
    assert_eq!(
        Ranking::of(sheet, &[]).column("risk_id"),
        ["1.1", "2.1", "2.2", "1.2"]
    );
    Model::of(sheet, &[]).warns("row 5 is a heading");
}

#[test]
fn a_matrix_under_the_table_does_not_rate_the_last_risk() {
    let sheet = "Risk,Likelihood,Impact,Score\nKiln cools,Likely,Major,16\nGlaze runs,Rare,Minor,2\n\
        ,,,\n,Grid,Minor,Major\n,Likely,8,16\n,Rare,2,4\n";
    assert_eq!(Ranking::of(sheet, &[]).column("score"), ["16", "2"]);
}

#[test]
fn a_matrix_alone_is_no_register() {
    let sheet =
        "Descriptor,Rare,Unlikely,Possible,Likely\nFrequency,Once ever,Yearly,Monthly,Daily\n";
    assert!(refusal(sheet, &[]).contains("no header"));
}

#[test]
fn a_line_of_a_form_is_no_part_of_the_header() {
    let sheet = "Version,A,Date,2027-03-04,\n,,Inherent,,Mitigation\n\
        Risk,Room,Likelihood,Impact,Description\nKiln cools,Shed,2,3,Fit a second burner\n";
    Model::of(sheet, &[])
        .has("PROPERTY_DEFINITION('Room'")
        .warns("row 1 is above the header");
}

#[test]
fn ditto_marks_stand_for_the_cell_above() {
    let sheet = "Item,Failure mode,S,Cause,O,D\nKiln,Lining cracks,8,Heat,2,4\n\
        〃,Same as above,〃,Damp,6,4\n";
    let ranking = Ranking::of(sheet, &[]);
    assert_eq!(ranking.column("name"), ["Lining cracks"]);
    assert_eq!(ranking.column("score"), ["192"]);
    Model::of(sheet, &[]).warns("row 3, column B: 'Same as above' is read as the cell above");
}

#[test]
fn the_risks_under_a_heading_of_opportunities_follow_the_threats() {
    let sheet = "ID,Risk,Likelihood,Impact\nK1,Kiln cools,2,3\nOpportunities,,,\nSee the budget,,,\nK2,Gas gets cheaper,5,5\n\
        Storage,,,\nK3,Shelf sags,1,4\n";
    assert_eq!(
        Ranking::of(sheet, &[]).column("risk_id"),
        ["K1", "K3", "K2"]
    );
    Model::of(sheet, &[]).warns("under 'Opportunities', from row 5 on, are taken as opportunities");
}

#[test]
fn sections_with_a_number_of_their_own_or_a_glossary_beside_them_are_no_risks() {
    let sheet =
        ",Risk,Owner,Likelihood,Impact\n1,Firing,,,\n,Kiln cools,Ann,2,3\n,Glaze runs,Bo,1,2\n";
    assert_eq!(
        Ranking::of(sheet, &[]).column("name"),
        ["Kiln cools", "Glaze runs"]
    );
    let sheet = "ID,Risk,Likelihood,Impact,,Term,Definition\nK1,Kiln cools,2,3,,Bisque,Clay fired once\n\
        Storage risks,,,,,Slip,Clay in water\nK2,Shelf sags,1,4,,,\n";
    let model = Model::of(sheet, &[]);
    model
        .has("RISK('K1','Kiln cools',$")
        .warns("row 3 is a heading");
    assert_eq!(model.count("RISK("), 2);
}

#[test]
fn another_table_below_the_register_is_left_out() {
    let sheet = "Risk,Likelihood,Impact\nKiln cools,2,3\nGlaze runs,1,2\n,,\n\
        Task,Hours,People\nLoading,4,2\nGlazing,5,5\n,,\nShelf sags,1,4\n";
    assert_eq!(
        Ranking::of(sheet, &[]).column("name"),
        ["Kiln cools", "Shelf sags", "Glaze runs"]
    );
    Model::of(sheet, &[]).warns("row 6 belongs to another table");
}

#[test]
fn a_row_of_symbols_under_the_header_is_no_risk() {
    let sheet = "Failure mode,Severity,Occurrence,Detection\nWhat breaks?,S,O,D\n\
        Lining cracks,8,2,4\nGlaze runs,3,5,2\n";
    assert_eq!(Ranking::of(sheet, &[]).column("score"), ["64", "30"]);
}

#[test]
fn a_row_to_exploit_is_an_opportunity() {
    let sheet = "ID,Risk,Likelihood,Impact,Response\nK1,Gas gets cheaper,5,5,Exploit\nK2,Kiln cools,2,3,Mitigate\n";
    assert_eq!(Ranking::of(sheet, &[]).column("risk_id"), ["K2", "K1"]);
    Model::of(sheet, &[]).warns("'Exploit' is a strategy for an opportunity");
}
