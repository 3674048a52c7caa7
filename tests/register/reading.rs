//! How sheets as engineers keep them are read and ranked.

use super::{Model, Ranking, parse, refusal};
use crate::support::{Sandbox, project};

#[test]
fn the_example_fmea_validates_and_keeps_every_cell() {
    let text = std::fs::read_to_string(project("examples/fmea.csv")).unwrap();
    let sandbox = Sandbox::new();
    sandbox.write("f.csv", &text);
    let model = Model::of_file(&sandbox, "f.csv", &[]);
    assert_eq!((model.count("RISK("), model.warnings.as_str()), (10, ""));
    for [from, to] in [["f.csv", "f.stp"], ["f.stp", "f.xlsx"], ["f.xlsx", "g.stp"]] {
        sandbox.ok(&["convert", from, "-o", to]);
    }
    sandbox.ok(&["validate", "f.stp"]);
    assert_eq!(
        parse(&sandbox.ok(&["convert", "g.stp", "--to", "csv"]).stdout),
        parse(&text)
    );

    let ranking = Ranking::of(&text, &[]);
    assert_eq!(
        ranking.column("risk_id")[..4],
        ["FM-01", "FM-10", "FM-05", "FM-03"]
    );
    assert_eq!(ranking.column("residual_score")[..2], ["64", "27"]);
}

#[test]
fn an_item_and_an_effect_hold_for_the_causes_below_them() {
    let rows = "Step no.,Item,Failure mode,Effect,Sev,Cause,Occ,Det\n\
        10,hinge,Pin wears,Door sags,9,Dust,1,1\n,,,,,No grease,2,2\n\
        10,,Leaf bends,Door jams,3,Overload,4,4\n20,latch,Pin wears,Door opens,5,Dust,5,5\n";
    let ranking = Ranking::of(rows, &[]);
    assert_eq!(ranking.column("score"), ["125", "48", "36"]);
    assert_eq!(ranking.column("band"), ["High", "Low", "High"]);
    let model = Model::of(rows, &[]);
    let counts = [
        "RISK(",
        "RISK_PERCEPTION(",
        "RISK_IMPACT_ASSIGNMENT(",
        "PRODUCT(",
    ];
    assert_eq!(counts.map(|it| model.count(it)), [3, 4, 4, 2]);
}

#[test]
fn the_number_of_a_step_is_no_id() {
    let rows = "No.,Failure mode,S,O,D\n10,Burr,4,3,7\n10,Scratch,2,3,7\n20,Dent,3,3,3\n";
    Model::of(rows, &[])
        .warns("one number for several risks")
        .has("RISK('R-2','Scratch'");
}

#[test]
fn an_rpn_that_is_not_the_product_is_named() {
    let rows = "ID,Failure mode,S,O,D,RPN\nA,Burr,4,3,7,84\nB,Dent,3,3,3,72\n";
    Model::of(rows, &[]).warns("is not S x O x D in 1 row: row 3 (B) has 72 for 27");
}

#[test]
fn the_form_of_aiag_and_vda_on_two_rows() {
    let rows = "Company:,Acme,,FMEA no.:,7,,,,,,,,,\n\
        Structure analysis,Failure analysis,,,,Risk analysis,,,,Optimization,,,,\n\
        2. Focus Element,1. Failure Effects (FE),Severity (S) of FE,2. Failure Mode (FM) of the Focus Element,\
        3. Failure Cause (FC),Current Prevention Control (PC) of FC,Occurrence (O) of FC,Detection (D) of FC/FM,\
        DFMEA AP,DFMEA Preventive Action,Severity (S),Occurrence (O),Detection (D),DFMEA AP\n\
        brush,Window stops,6,Brush lifts,Weak spring,Simulation,6,6,M,,,,,\n\
        card,Window crushes,10,Card bends,Heat,Test,4,3,H,Stiffen,10,2,3,L\n";
    let ranking = Ranking::of(rows, &[]);
    assert_eq!(ranking.column("name"), ["Card bends", "Brush lifts"]);
    assert_eq!(ranking.column("score"), ["120", "216"]);
    assert_eq!(ranking.column("residual_score"), ["60", ""]);
    assert_eq!(ranking.column("residual_stated_rating"), ["L", ""]);
}

#[test]
fn the_same_sheet_in_every_language() {
    let sheets = [
        "Risk;Likelihood;Impact;Mitigation\na;Low;Very high;x\nb;High;Medium;y",
        "Риск;Вероятность;Влияние;Мероприятия\na;Низкая;Очень высокое;x\nb;Высокая;Среднее;y",
        "Risiko;Eintrittswahrscheinlichkeit;Schadensausmaß;Gegenmaßnahme\na;gering;sehr hoch;x\nb;hoch;mittel;y",
        "Risque;Probabilité;Gravité;Actions préventives\na;Faible;Très élevée;x\nb;Forte;Moyenne;y",
        "Riesgo;Probabilidad;Impacto;Plan de mitigación\na;Baja;Muy alto;x\nb;Alta;Medio;y",
        "Risco;Probabilidade;Impacto;Plano de resposta\na;Baixa;Muito alto;x\nb;Alta;Médio;y",
        "Rischio;Probabilità;Impatto;Contromisure\na;Bassa;Molto alto;x\nb;Alta;Medio;y",
        "风险;发生概率;影响程度;应对措施\na;低;很高;x\nb;高;中;y",
    ];
    for sheet in sheets {
        assert_eq!(
            Ranking::of(sheet, &[]).column("score"),
            ["12", "10"],
            "{sheet}"
        );
        let model = Model::of(sheet, &[]);
        assert_eq!(
            (model.count("RISK_TREATMENT("), model.warnings.as_str()),
            (2, ""),
            "{sheet}"
        );
    }
}

#[test]
fn the_score_shows_which_columns_are_its_factors() {
    let rows = "Risk,Kans,Gevolg,Dagen,Totaal\na,1,4,3,4\nb,5,2,1,10\nc,3,3,2,9\nd,2,1,4,2\n";
    assert_eq!(Ranking::of(rows, &[]).column("name"), ["b", "c", "a", "d"]);
    Model::of(rows, &[])
        .warns("'Kans' is taken as the likelihood, since it is a factor of 'Totaal'");
}

#[test]
fn ratings_that_come_again_are_those_after_treatment() {
    let rows =
        "Hazard,L,S,R,Control measures,L,S,R\nTrip,4,5,20,Tidy,2,5,10\nBurn,2,2,4,Gloves,1,2,2\n";
    let ranking = Ranking::of(rows, &[]);
    assert_eq!(ranking.column("stated_rating"), ["20", "4"]);
    assert_eq!(ranking.column("residual_score"), ["10", "2"]);
}

#[test]
fn hazard_analyses_get_the_level_of_their_standard() {
    let cars = "Hazardous event,Exposure,Severity,Controllability\n\
        Horn fails,E4 - High probability,S0,C1\nWheel locks,E3,S3 - Fatal,C3\n";
    assert_eq!(Ranking::of(cars, &[]).column("band"), ["ASIL C", "QM"]);
    let machines = "Hazard,S,F,P\nCut,S1,F2,P1\nCrush,S2,F2,P1\n";
    assert_eq!(Ranking::of(machines, &[]).column("band"), ["PL d", "PL b"]);
    let military = "Hazard,Severity,Probability\na,III,E\nb,I,D\nc,II,B\nd,IV,C\n";
    assert_eq!(
        Ranking::of(military, &[]).column("band"),
        ["High", "Serious", "Medium", "Low"]
    );
}

#[test]
fn a_hazop_has_its_deviations_as_risks() {
    let rows = "Node,Guide word,Deviation,Causes,Consequences,Safeguards,Recommendations\n\
        Feed line,No,No flow,Valve shut,Pump overheats,Flow alarm,Lock the valve open\n\
        ,,,Tank empty,Pump runs dry,Level trip,\n,More,High pressure,Blockage,Line bursts,Relief valve,\n";
    let model = Model::of(rows, &[]);
    model
        .has("RISK('R-1','No flow'")
        .has("RISK('R-2','High pressure'")
        .has("'Tank empty'");
    assert_eq!(model.count("RISK("), 2);
}

#[test]
fn ticks_under_steps_are_ratings() {
    let rows = "Risk,Probability,,,Impact,,\n,Low,Medium,High,Low,Medium,High\nFire,x,,,,,x\nFlood,,,x,,x,\n";
    assert_eq!(Ranking::of(rows, &[]).column("score"), ["6", "3"]);
}

#[test]
fn legends_footers_and_spare_rows_are_no_risks() {
    let rows = "No.,Risk,Likelihood,Impact,Score\n,Describe the risk here,Rate from 1 to 5,Rate from 1 to 5,\n\
        1,Fire,4,5,20\n2,Flood,2,2,4\n3,,,,0\n\n,Likelihood,,,\n1,Rare,,,\n2,Once a year,,,\n\n,Prepared by QA,,,\n";
    let model = Model::of(rows, &[]);
    assert_eq!(
        model
            .warns("row 2 explains the header")
            .warns("row 5 is a spare row")
            .count("RISK("),
        2
    );
    assert!(
        refusal("No.,Risk,Score\n1,,0\n2,,0\n", &[])
            .contains("none of the rows from row 2 on names a risk")
    );
}

#[test]
fn rows_that_share_only_a_name_are_different_risks() {
    let count =
        |rows: &str| Model::of(format!("Risk,Likelihood,Treatment\n{rows}"), &[]).count("RISK(");
    assert_eq!(count("Leak,Rare,Seal\nLeak,Likely,Drain\n"), 2);
    assert_eq!(count("Leak,Rare,Seal\nLeak,Rare,Drain\n"), 1);
}

#[test]
fn an_opportunity_follows_the_threats_whatever_column_says_so() {
    let rows = "Risk,Category,Threat / Opportunity,Likelihood,Impact\n\
        Grant,Money,Opportunity,High,High\nStrike,People,Threat,Low,Low\n";
    assert_eq!(Ranking::of(rows, &[]).column("name"), ["Strike", "Grant"]);
    Model::of(rows, &[]).has("CATEGORY('Money'");
}

#[test]
fn columns_that_may_hold_treatments_or_residual_ratings_are_noted() {
    let rows = "Risk,Likelihood,Impact,Our way out,Later\nFire,Rare,Major,Keep the doors shut at night,2\n";
    Model::of(rows, &[])
        .has(r#"may_hold_treatments = ["Our way out"]"#)
        .has(r#"may_hold_residual = ["Later"]"#);
}

#[test]
fn a_cell_that_lacks_its_quotes_is_mended_where_the_other_rows_show_how() {
    let rows = "ID,Risk,Owner\n1,a,QA\n2,b,QA\n3,c,QA\n4,Fire, smoke,QA\n";
    Model::of(rows, &[])
        .warns("row 5 has 4 cells")
        .has("RISK('4','Fire, smoke'");
}

#[test]
fn ratings_spread_under_a_wide_header_are_one_column() {
    let rows = "Risk,Likelihood,,,Impact\nFire,L,,,High\nFlood,,,H,Medium\n";
    assert_eq!(Ranking::of(rows, &[]).column("score"), ["6", "3"]);
}

#[test]
fn a_sheet_that_rates_only_after_treatment_is_ranked_by_that() {
    let rows = "Hazard,Residual likelihood,Residual severity\nTrip,Rare,Minor\nFall,Likely,Major\n";
    assert_eq!(Ranking::of(rows, &[]).column("score"), ["16", "2"]);
    Model::of(rows, &[]).warns("only after treatment");
}
