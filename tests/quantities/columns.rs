//! Which columns hold amounts, and how rows add up.

use super::Sheet;

const THREE_POINTS: &str =
    "ID,Risk,Probability,Cost min,Cost most likely,Cost max\nA,Flood,0.5,100,200,900\n";

#[test]
fn three_points_are_triangular_unless_the_settings_or_a_column_say_pert() {
    let loss = |sheet: Sheet| sheet.ranking("expected_loss");
    assert_eq!(loss(Sheet::new(THREE_POINTS)), ["200"]);
    assert_eq!(
        loss(Sheet::with(
            THREE_POINTS,
            "[quantities]\nthree_point = 'pert'"
        )),
        ["150"]
    );
    assert_eq!(
        loss(Sheet::new(THREE_POINTS).into("r.stp", &["--three-point", "pert"])),
        ["150"]
    );
    let named = THREE_POINTS
        .replace("max\n", "max,Distribution\n")
        .replace("900", "900,Beta-PERT");
    assert_eq!(loss(Sheet::new(&named)), ["150"]);
}

#[test]
fn a_frequency_and_a_range_give_the_expected_loss_that_riskquant_publishes() {
    for headers in [
        "Frequency,Low_loss,High_loss",
        "Frequency per year,Loss P5,Loss P95",
    ] {
        let sheet = Sheet::new(&format!(
            "ID,Name,{headers}\nA,Data theft,0.1,100000,1000000\n"
        ));
        let (rows, warnings) = sheet.ranking_and_warnings("expected_loss");
        assert!((rows[0].parse::<f64>().unwrap() - 40_400.128_269_457).abs() < 1e-6);
        assert_eq!(
            warnings.contains("90% range"),
            headers.contains("Low"),
            "{warnings}"
        );
    }
    let csv = "ID,Name,Probability,Low loss,High loss\nA,Data theft,0.1,100,300\n";
    assert_eq!(
        Sheet::with(csv, "[quantities]\nrange = 'uniform'").ranking("expected_loss"),
        ["20"]
    );
}

#[test]
fn families_take_their_parameters_from_numbered_columns() {
    let sheet = Sheet::new(
        "ID,name,frequency_distribution,frequency_parameter0,frequency_parameter1,frequency_parameter2,\
         impact_distribution,impact_parameter0,impact_parameter1,impact_parameter2
A,Outage,Uniform,0.1,0.5,0,PERT,1000,2000,9000
B,Fraud,Beta,1,9,0,Uniform,100,300,0
C,Theft,PERT,1,2,9,Fixed,50,0,0\n",
    );
    assert_eq!(
        sheet.ranking("risk_id expected_loss"),
        ["A|900", "C|150", "B|20"]
    );
}

#[test]
fn estimates_after_treatment_replace_only_what_they_state() {
    for headers in [
        "Probability,Cost (kEUR),Mitigation,Residual probability,Residual cost",
        "Pre-mitigation probability,Pre-mitigation cost (kEUR),Mitigation,Post-mitigation probability,Post-mitigation cost",
        "Probability,Cost (kEUR),Mitigation,Probability,Cost (kEUR)",
    ] {
        let rows = "A,Flood,50%,8,Build a dyke,10%,4\nB,Fire,50%,4,Fit sprinklers,,2\nC,Theft,50%,2,Hire a guard,25%,\nD,Hail,50%,1,,,";
        let sheet = Sheet::new(&format!("ID,Risk,{headers}\n{rows}\n"));
        let expected = ["4000|400", "2000|1000", "1000|500", "500|"];
        assert_eq!(
            sheet.ranking("expected_loss residual_expected_loss"),
            expected,
            "{headers}"
        );
    }
}

#[test]
fn a_header_on_two_rows_names_its_estimates() {
    let sheet = Sheet::new(
        ",,,Cost (k$),,,Delay (weeks),,\nID,Risk,Probability,Min,Most likely,Max,Min,Most likely,Max\nA,Flood,10%,1,2,6,2,4,12\n",
    );
    assert_eq!(
        sheet.ranking("expected_loss currency expected_delay delay_unit"),
        ["300|$|0.6|week"]
    );
    let sheet = Sheet::new(
        ",,Before treatment,,,,After treatment,,,\n,,,Cost (EUR),,,,Cost (EUR),,\nID,Risk,Probability,Min,Likely,Max,Probability,Min,Likely,Max\nA,Flood,50%,100,200,600,10%,10,20,60\n",
    );
    assert_eq!(
        sheet.ranking("expected_loss currency residual_expected_loss"),
        ["150|EUR|3"]
    );
}

#[test]
fn ratings_budgets_and_the_costs_of_treatments_are_no_losses() {
    for (headers, cells) in [
        ("Cost impact", "4"),
        ("Cost impact (1-5)", "4"),
        ("Impact,Mitigation cost", "4,5000"),
        ("Impact,Budget (EUR)", "4,5000"),
        ("Impact,Mitigation,Cost", "4,Build a dyke,5000"),
        ("Impact,Annual loss", "4,5000"),
        ("Impact,Expected cost", "4,5000"),
    ] {
        let sheet = Sheet::new(&format!(
            "ID,Risk,Probability,{headers}\nA,Flood,0.5,{cells}\n"
        ));
        assert_eq!(sheet.ranking("severity expected_loss"), ["4|"], "{headers}");
    }
}

#[test]
fn amounts_under_an_unknown_header_get_a_warning_and_the_settings_read_them() {
    let csv = "ID,Risk,Probability,Cost,Indirect cost\nA,Flood,0.5,100,5000\n";
    Sheet::new(csv).warns("column E 'Indirect cost' is not read as a cost");
    let settings =
        "[columns]\nCost = 'property'\n'Indirect cost' = 'cost'\n[quantities]\ncurrency = 'NOK'";
    assert_eq!(
        Sheet::with(csv, settings).ranking("expected_loss currency"),
        ["2500|NOK"]
    );
}

#[test]
fn the_sheets_own_expected_loss_is_compared() {
    let with = |expected| {
        THREE_POINTS
            .replace("max\n", "max,EMV\n")
            .replace("900", expected)
    };
    assert_eq!(
        Sheet::new(&with("900,200"))
            .ranking_and_warnings("risk_id")
            .1,
        ""
    );
    Sheet::new(&with("900,150"))
        .warns("'150' differs from the likelihood times the mean cost, which is 200");
}

#[test]
fn rows_of_one_risk_add_their_consequences_and_repeat_no_amount() {
    let sheet = Sheet::new(
        "ID,Risk,Probability,Consequence,Part,Cost
A,Two parts,0.5,Scrap,P1,800
A,Two parts,0.5,Scrap,P2,800
B,Two effects,0.5,Scrap,P1,400
B,Two effects,0.5,Fine,P1,200
C,Two views,0.5,Scrap,P1,100
C,Two views,0.5,Scrap,P1,400
D,A list,0.5,Scrap; Fine,P1; P2,200\n",
    );
    assert_eq!(
        sheet.ranking("risk_id expected_loss"),
        ["A|400", "B|300", "C|200", "D|100"]
    );
}

#[test]
fn the_same_amount_for_another_effect_counts_once_unless_it_has_an_id() {
    let csv = "ID,Risk,Probability,Consequence,Cost,X\nA,Flood,0.5,Scrap,400,C1\nA,Flood,0.5,Fine,400,C2\n";
    assert_eq!(
        Sheet::new(csv)
            .warns("row 3 repeats the cost")
            .ranking("expected_loss"),
        ["200"]
    );
    assert_eq!(
        Sheet::new(&csv.replace('X', "Consequence ID")).ranking("expected_loss"),
        ["400"]
    );
}

#[test]
fn beside_the_treatments_a_delay_is_read_and_a_plain_cost_gets_a_warning() {
    let sheet = Sheet::new(
        "ID,Risk,Probability,Mitigation,Cost,Delay,Residual cost\nA,Flood,0.5,Build a dyke,900,4 wks,100\n",
    );
    sheet.warns("column E 'Cost' is not read as a cost");
    assert_eq!(sheet.ranking("expected_loss expected_delay"), ["|2"]);
}

#[test]
fn an_annual_probability_is_no_frequency() {
    let sheet = Sheet::new("ID,Risk,Annual probability,Loss\nA,Flood,0.5,400\n");
    assert_eq!(sheet.simulate(&[])["hit_probability"], 0.5);
}

#[test]
fn a_workbook_has_units_in_its_number_formats() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let page = workbook.add_worksheet();
    page.write_row(0, 0, ["ID", "Risk", "Probability", "Cost impact", "Delay"])
        .unwrap();
    let rows = [
        ("A", 1.125, "#,##0.00 [$€-407]"),
        ("B", 800.0, "\"£\"#,##0"),
        ("C", -40.0, "0\"k€\""),
    ];
    for (row, (id, cost, code)) in (1..).zip(rows) {
        let format = |code| rust_xlsxwriter::Format::new().set_num_format(code);
        page.write_row(row, 0, [id, "Flood", "100%"]).unwrap();
        page.write_with_format(row, 3, cost, &format(code)).unwrap();
        page.write_with_format(row, 4, 3, &format("0 \"wks\""))
            .unwrap();
    }
    let sheet = Sheet {
        file: "a.xlsx",
        ..Sheet::new("")
    };
    workbook.save(sheet.sandbox.path("a.xlsx")).unwrap();
    let (columns, expected) = (
        "expected_loss currency delay_unit",
        ["1.125|EUR|week", "800|GBP|week", "-40000|EUR|week"],
    );
    assert_eq!(sheet.ranking(columns), expected);
    assert_eq!(
        sheet
            .into("b.stp", &[])
            .into("c.xlsx", &[])
            .ranking(columns),
        expected
    );
}
