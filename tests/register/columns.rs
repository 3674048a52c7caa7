//! The role of a column, where its header alone would mislead.

use super::{Model, Ranking, roles};

#[test]
fn flags_do_not_name_risks() {
    let sheet = "Description,Risk Y/N,Likelihood,Impact\n\
        Kiln cools,Y,2,3\nGlaze runs,N,,\nClay dries,Y,1,4\nShelf sags,Y,3,1\n";
    assert_eq!(roles(sheet), "name property likelihood severity");
    let sheet = "Threat,Main concern,Likelihood,Impact\n\
        Theft,C,2,3\nFire,A+I,1,5\nFlood,A+I,1,4\nFraud,C,3,1\nHail,A+I,2,2\n";
    assert_eq!(roles(sheet), "name property likelihood severity");
}

#[test]
fn a_first_column_of_different_codes_is_the_id_unless_it_numbers_steps() {
    let rows = "Hazard,Likelihood,Severity\nK1,Kiln cools,2,3\nK2,Glaze runs,1,4\n";
    assert!(roles(&format!("KH ID,{rows}")).starts_with("id name"));
    assert!(roles(&format!("Step ID,{rows}")).starts_with("property name"));
}

#[test]
fn an_index_of_cases_is_no_score() {
    let sheet = "Index,Hazard,Likelihood,Severity\n1,Kiln bursts,4,5\n2,Glaze runs,1,1\n";
    assert_eq!(Ranking::of(sheet, &[]).column("name")[0], "Kiln bursts");
}

#[test]
fn a_score_that_does_not_follow_the_ratings_ranks_with_a_warning() {
    let sheet = "Risk,Likelihood,Impact,Score\nKiln cools,1,1,7\nGlaze runs,2,2,3\n\
        Clay dries,3,3,9\nShelf sags,4,4,1\nDoor jams,5,5,8\n";
    Model::of(sheet, &[]).warns("'Score' ranks the risks with its greatest as the worst, though");
}

#[test]
fn levels_that_rise_with_the_ratings_are_the_owners_under_any_header() {
    let sheet = |header: &str, levels: [&str; 4]| {
        let [a, b, c, d] = levels;
        format!(
            "Risk,Likelihood,Impact,{header}\nKiln cools,1,1,{a}\nGlaze runs,2,2,{b}\n\
            Clay dries,3,4,{c}\nShelf sags,5,5,{d}\n"
        )
    };
    let rising = ["Green", "Amber", "Red", "Red"];
    Model::of(sheet("Lamp", rising), &[]).warns("'Lamp' is taken as the level of the risk");
    assert!(roles(&sheet("Lamp", rising)).ends_with("stated_rating"));
    assert!(roles(&sheet("Lamp", ["Red", "Green", "Red", "Amber"])).ends_with("property"));
    let effort = sheet("Mitigation cost", ["Low", "Medium", "High", "High"]);
    assert!(roles(&effort).ends_with("property"));
    assert!(roles(&sheet("Priority", ["P3", "P2", "P1", "P1"])).ends_with("stated_rating"));
}

#[test]
fn letters_beside_a_word_for_a_grade_or_a_stage_head_ratings() {
    let sheet = "Вид дефекта,Балл S,Балл O,Балл D\nТрещина,8,3,4\nСкол,4,2,6\n";
    assert_eq!(roles(sheet), "name severity likelihood detection");
    let sheet = "Deviation,S before safeguards,L before safeguards,Safeguards,S,L\n\
        No draught,4,3,Flue alarm,3,1\nToo hot,5,2,Thermal fuse,5,1\n";
    assert_eq!(
        roles(sheet),
        "name severity likelihood controls residual_severity residual_likelihood"
    );
}

#[test]
fn measures_among_the_ratings_of_an_fmea_are_controls_and_those_after_them_actions() {
    let sheet = "Fehlerart,B,Vermeidungsmaßnahme,A,Entdeckungsmaßnahme,E,Vermeidungsmaßnahme\n\
        Glasur reißt,6,Rezept prüfen,3,Sichtprüfung,4,Ofen langsamer kühlen\n";
    assert_eq!(
        roles(sheet),
        "name severity controls likelihood controls detection treatments"
    );
}

#[test]
fn people_strategies_and_durations_are_no_measures_and_no_consequences() {
    let sheet = "Risk,Action,Action by,Control,Effect,Duration of impact\n\
        Kiln cools,Fit a second burner,Ann,Treat,The firing is lost,Two days\n";
    assert_eq!(
        roles(sheet),
        "name treatments property property consequences property"
    );
}

#[test]
fn the_node_of_a_cause_is_no_cause() {
    let sheet = "Deviation,Cause node,Cause description\nNo draught,Flue,Soot blocks the flue\n\
        Too hot,Flue,Damper is stuck shut\nToo cold,Flue,Damper is stuck open\n";
    assert_eq!(roles(sheet), "name property causes");
}

#[test]
fn one_of_several_dimensions_is_not_the_severity() {
    let sheet =
        "Risk,Likelihood,Safety impact,Quality impact\nKiln bursts,2,5,1\nGlaze runs,3,1,4\n";
    assert_eq!(roles(sheet), "name likelihood property property");
    Model::of(sheet, &[]).warns("'Quality impact' is kept as a property; if it is the severity");
}

#[test]
fn a_final_rating_is_residual_only_after_the_measures() {
    let sheet = "Risk,Rating,Mitigation,Final rating\nKiln cools,High,Fit a second burner,Low\n";
    assert!(roles(sheet).ends_with("treatments residual_stated_rating"));
    let sheet = "Risk,Likelihood,Impact,Final score\nKiln cools,2,3,6\n";
    assert!(roles(sheet).ends_with("severity stated_score"));
}

#[test]
fn a_row_of_groups_tells_two_descriptions_apart() {
    let sheet = "Risk,,Rating,,Response,\nID,Description,Likelihood,Impact,Strategy,Description\n\
        K1,Kiln cools,2,3,Mitigate,Fit a second burner\n";
    assert_eq!(
        roles(sheet),
        "id name likelihood severity property treatments"
    );
}

#[test]
fn levels_with_their_reasons_are_ratings() {
    let sheet = "Risk;Probability;Impact;Risk rating?\n\
        Glaze runs;Low, as the recipe is old;Low, as few pots are lost;Low (we have seen it before)\n\
        Kiln cools;High, as the burner is worn;High, as all pots are lost;High (no spare is at hand)\n";
    assert_eq!(roles(sheet), "name likelihood severity stated_rating");
    assert_eq!(Ranking::of(sheet, &[]).column("score"), ["9", "1"]);
}

#[test]
fn items_in_sentences_name_the_risks_and_those_at_risk_do_not_own_them() {
    let sheet = "Item,P,I,Risk (P*I),Who is at risk?,How\n\
        The kiln cools too fast,2,40,80,Potters,Fit a second burner\n\
        The glaze runs off pots,5,3,15,Buyers,Change the old recipe\n";
    assert_eq!(
        roles(sheet),
        "name likelihood severity stated_score property property"
    );
}
