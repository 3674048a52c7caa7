//! What the cells and rows of a register become.

use super::{Model, example, refusal};
use crate::support::Sandbox;

#[test]
fn the_example_is_valid_and_answers_the_bundled_queries() {
    let sandbox = Sandbox::new();
    sandbox.write("r.csv", example());
    let model = Model::of_file(&sandbox, "r.csv", &[]);
    assert_eq!((model.count("RISK("), model.warnings.as_str()), (30, ""));

    sandbox.ok(&["convert", "r.csv", "-o", "r.stp"]);
    let report = sandbox
        .ok(&["validate", "r.stp", "--format", "json"])
        .stdout;
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    assert_eq!(report["conforms"], true, "{report}");
    assert_eq!(report["not_evaluated"], serde_json::json!([]));

    let answer = sandbox
        .ok(&[
            "query",
            "probabilities",
            "--data",
            "r.stp",
            "--format",
            "csv",
        ])
        .stdout;
    assert!(answer.contains("R-03.P1,0.02,"), "{answer}");
    assert!(answer.contains("R-01.P1,,4 - Likely"), "{answer}");
}

#[test]
fn probabilities_in_any_spelling_are_one_value() {
    let model = Model::of(
        "ID;Risk;Probability\n1;a;0.15\n2;b;0,15\n3;c;15%\n4;d;1,5E-1\n5;e;15 %\n",
        &[],
    );
    model.has("RATIO_MEASURE(0.15)");
    assert_eq!(
        (
            model.data.matches("RATIO_MEASURE(0.15)").count(),
            model.count("ACTION_PROPERTY(")
        ),
        (5, 5)
    );
}

#[test]
fn a_step_is_a_name_and_never_a_number() {
    let model = Model::of(
        "ID,Risk,Likelihood\n1,a,4\n2,b,1\n3,c,4 - Likely\n4,d,Likely\n5,e,4.0\n",
        &[],
    );
    model
        .has("ITEM('4','4')")
        .has("ITEM('1','1')")
        .has("ITEM('4 - Likely',")
        .has("'probability by name'");
    assert_eq!(
        (
            model.count("VALUE_REPRESENTATION_ITEM"),
            model.warnings.as_str()
        ),
        (0, "")
    );
}

#[test]
fn a_column_that_could_be_either_says_how_to_choose() {
    for values in [["1", "1"], ["15", "40"], ["0.5", "2.5"], ["5", "10"]] {
        let message = refusal(
            &format!(
                "ID,Risk,Probability\n1,a,{}\n2,b,{}\n",
                values[0], values[1]
            ),
            &[],
        );
        assert!(
            message.contains("column C 'Probability'") && message.contains("--likelihood step"),
            "{message}"
        );
    }
    let ones = "ID,Risk,Probability\n1,a,1\n";
    Model::of(ones, &["--likelihood", "step"]).has("ITEM('1','1')");
    Model::of(ones, &["--likelihood", "probability"]).has("RATIO_MEASURE(1.)");
    Model::of(ones, &["--likelihood", "percent"]).has("RATIO_MEASURE(0.01)");
    Model::of("ID,Risk,Likelihood (1-5)\n1,a,1\n", &[]).has("ITEM('1','1')");
    Model::of("ID,Risk,\"Probability, %\"\n1,a,15\n", &[]).has("RATIO_MEASURE(0.15)");
    Model::of("ID,Risk,Probability\n1,a,0.2\n2,b,4\n", &[])
        .warns("row 3, column C")
        .has("ITEM('4','4')");
}

#[test]
fn what_cannot_be_a_rating_is_refused_with_its_place() {
    for cell in ["150%", "-0.2", "2027-05-01"] {
        let message = refusal(&format!("ID,Risk,Probability\n1,a,0.1\n2,b,{cell}\n"), &[]);
        assert!(
            message.contains(&format!("row 3, column C 'Probability': '{cell}'")),
            "{message}"
        );
    }
    let failed = Model::of("ID,Risk,Probability\n1,a,#DIV/0!\n2,b,n/a\n", &[]);
    assert_eq!(failed.warns("row 2, column C").count("ACTION_PROPERTY("), 0);
}

#[test]
fn the_values_tell_a_consequence_from_its_level() {
    for [text, level] in [["Impact", "Consequence"], ["Consequence", "Impact"]] {
        let model = Model::of(
            format!("ID,Risk,{text},{level}\n1,a,2 weeks late,Major\n2,b,Fire; Smoke,3\n"),
            &[],
        );
        model
            .has("'1.C1','2 weeks late'")
            .has("'2.C2','Smoke'")
            .has("ITEM('severity','Major')")
            .has("COUNT_MEASURE(4.)");
    }
}

#[test]
fn rows_with_one_id_are_consequences_or_perceptions() {
    let rows = "ID,Risk,Likelihood,Consequence,Treatment\nA,a,Likely,Fire,Drill\nB,b,Rare,,\nA,a,Likely,Smoke,\nA,a,Likely,Fire,Alarm\nA,a,Rare,Flood,\n";
    let model = Model::of(rows, &[]);
    let counts = [
        "RISK(",
        "RISK_PERCEPTION(",
        "RISK_CONSEQUENCE(",
        "RISK_TREATMENT(",
    ]
    .map(|it| model.count(it));
    assert_eq!(counts, [2, 3, 3, 2]);
    Model::of("ID,Risk\nA,a\nA,b\n", &[]).warns("row 3, column B 'Risk': 'b' is another name");
}

#[test]
fn missing_ids_are_generated_and_take_none_that_is_in_use() {
    Model::of("Risk Description,Likelihood\nFire,Rare\nFlood,Rare\n", &[])
        .has("RISK('R-1','Fire'")
        .has("RISK('R-2','Flood'");
    Model::of("ID,Risk\n,Fire\nR-1,Flood\n", &[])
        .has("RISK('R-2','Fire'")
        .warns("row 2 has no id");
}

#[test]
fn rows_that_await_an_id_are_not_one_risk() {
    let model = Model::of("ID,Risk,Cost\n-,,-\nTBD,Fire,1000\nTBD,Flood,20\n", &[]);
    model
        .warns("row 2 has only placeholders")
        .has("RISK('R-1','Fire'")
        .has("RISK('R-2','Flood'");
    assert_eq!(model.count("RISK("), 2);
}

#[test]
fn ratings_under_unknown_headers_are_pointed_out() {
    let model = Model::of("ID,Risk,Odds,Severity,Cost\n1,Fire,3,4,1000\n", &[]);
    model.warns("column C 'Odds' is kept as a property; if it is the likelihood, say so");
    assert!(!model.warnings.contains("Cost"), "{}", model.warnings);
}

#[test]
fn russian_headers_and_levels() {
    let rows = "№;Наименование риска;Вероятность;Последствия;Остаточная вероятность;Владелец риска\n7;Fire;Высокая;Критические;0,05;QA\n";
    let model = Model::of(rows, &[]);
    model
        .has("RISK('7','Fire'")
        .has("COUNT_MEASURE(5.)")
        .has("RATIO_MEASURE(0.05)")
        .has("'residual risk'")
        .has("ORGANIZATION($,'QA',$)");
    assert_eq!(model.warnings, "");
}

#[test]
fn a_date_that_could_be_two_is_not_guessed() {
    let rows = "ID,Risk,Review date\n1,a,03/04/2027\n";
    assert_eq!(
        Model::of(rows, &[])
            .warns("row 2, column C")
            .warns("--date-order")
            .count("CALENDAR_DATE"),
        0
    );
    Model::of(rows, &["--date-order", "dmy"]).has("CALENDAR_DATE(2027,3,4)");
    Model::of(rows, &["--date-order", "mdy"]).has("CALENDAR_DATE(2027,4,3)");
    Model::of(format!("{rows}2,b,25/04/2027\n"), &[]).has("CALENDAR_DATE(2027,3,4)");
}

#[test]
fn no_row_is_dropped_in_silence() {
    let model = Model::of("ID,Risk,Cost\nTechnical risks,,\nR-1,a,5\nTotal,,5\n", &[]);
    assert_eq!(
        model
            .warns("row 2 is a heading")
            .warns("row 4 is a total")
            .count("RISK("),
        1
    );
    assert!(refusal("ID,Risk,Owner\nR-1,Fire, smoke,QA\n", &[]).contains("row 2 has 4 cells"));
    assert!(refusal("R-1,Fire\nR-2,Flood\n", &[]).contains("no header"));
    assert!(refusal("", &[]).contains("empty"));
}

#[test]
fn dates_that_may_be_misread_are_pointed_out() {
    let dated = |cell: &str, options| Model::of(format!("ID,Risk,Due date\n1,a,{cell}\n"), options);
    dated("46450", &[]).warns("'46450' is read as a spreadsheet's day number, 2027-03-04");
    dated("25/04/2027", &["--date-order", "mdy"]).warns("is no date in the order");
    assert_eq!(dated("10-12 May", &[]).count("CALENDAR_DATE"), 0);
    dated("03/04/2027; 25/04/2027", &[])
        .has("CALENDAR_DATE(2027,3,4)")
        .has("CALENDAR_DATE(2027,25,4)");
}

#[test]
fn a_failed_formula_is_told_from_a_loud_name() {
    let model = Model::of("ID,Risk,Owner\n1,#1 RISK!,Err:502\n", &[]);
    model
        .has("RISK('1','#1 RISK!'")
        .warns("'Err:502' is a failed formula");
}

#[test]
fn a_row_joins_the_perception_that_it_names_or_else_the_one_above() {
    let rows = "ID,Risk,Description,Likelihood,Consequences\n\
        A,a,Hall,Likely,Fire\nA,a,Yard,Likely,Flood\nA,a,Hall,Likely,Smoke\nA,,,,Soot\n";
    Model::of(rows, &[])
        .has("'A.C2','Smoke'")
        .has("'A.C3','Soot'")
        .has("'A.C4','Flood'");
}
