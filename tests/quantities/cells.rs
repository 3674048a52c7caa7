//! Amounts as people write them.

use super::Sheet;

/// A sheet of certain risks, one for each cell under the header.
fn sheet(header: &str, cells: &[&str]) -> String {
    let rows = cells
        .iter()
        .zip(10..)
        .map(|(cell, id)| format!("R{id},Risk {id},100%,\"{cell}\"\n"));
    format!(
        "ID,Risk,Probability,\"{header}\"\n{}",
        rows.collect::<String>()
    )
}

#[track_caller]
fn assert_reads(csv: &str, columns: &str, expected: &[&str]) {
    let mut rows = Sheet::new(csv).ranking(&format!("risk_id {columns}"));
    rows.sort();
    assert_eq!(Vec::from_iter(rows.iter().map(|it| &it[4..])), expected);
}

#[test]
fn costs_in_any_spelling() {
    let (cells, expected): (Vec<_>, Vec<_>) = [
        ("4,000,000 EUR", "4000000|EUR"),
        ("€1.2m", "1200000|EUR"),
        ("1.1k€", "1100|EUR"),
        ("EUR 4.000.000,50", "4000000.5|EUR"),
        ("1 200 000 руб.", "1200000|RUB"),
        ("CHF 60'000", "60000|CHF"),
        ("2 MUSD", "2000000|USD"),
        ("US$ 3 million", "3000000|USD"),
        ("-£500", "-500|GBP"),
        ("£ (500)", "-500|GBP"),
        ("−2.5e3 GBP", "-2500|GBP"),
        ("ca. 5 Mio. Euro", "5000000|EUR"),
        ("₹10,00,000", "1000000|INR"),
        ("3万元", "30000|CNY"),
        ("10 / 20 / 60k EUR", "30000|EUR"),
        ("500; 1k; 3k EUR", "1500|EUR"),
        ("PERT(300, 900, 2,400) EUR", "1050|EUR"),
        ("RiskUniform(1k,3k) EUR", "2000|EUR"),
        ("normal(sd=2; mean=10) kEUR", "10000|EUR"),
        ("gamma(shape=2, scale=3) kEUR", "6000|EUR"),
    ]
    .into_iter()
    .unzip();
    assert_reads(&sheet("Cost", &cells), "expected_loss currency", &expected);
}

#[test]
fn delays_keep_their_units() {
    let cells = [
        "3 wks",
        "10d",
        "1,5 Monate",
        "2 working days",
        "1 wk / 8 d / 3 wks",
    ];
    let expected = ["3|week", "10|day", "1.5|month", "2|working day", "12|day"];
    assert_reads(
        &sheet("Delay", &cells),
        "expected_delay delay_unit",
        &expected,
    );
}

#[test]
fn frequencies_count_for_a_year() {
    let cells = [
        "2/yr",
        "0.5 per month",
        "1 in 10 years",
        "once every 4 years",
        "1/20 yrs",
        "3 p.a.",
        "Poisson(7)",
    ];
    let rows = cells
        .iter()
        .zip(10..)
        .map(|(cell, id)| format!("R{id},Risk {id},{cell},100\n"));
    let csv = format!("ID,Risk,Likelihood,Cost\n{}", rows.collect::<String>());
    assert_reads(
        &csv,
        "expected_loss",
        &["200", "600", "10", "25", "5", "300", "700"],
    );
}

#[test]
fn the_header_gives_what_a_cell_leaves_out() {
    let csv = sheet("Cost (kUSD)", &["2.5", "1m", "$3", "4k EUR"]);
    assert_reads(
        &csv,
        "expected_loss currency",
        &["2500|USD", "1000000|USD", "3000|USD", "4000|EUR"],
    );
    Sheet::new(&csv).warns("'$3' is multiplied by 1,000");
}

#[test]
fn the_other_numbers_settle_a_mark_that_could_be_either() {
    let read = |cells: &[&str], settings| {
        let sheet = Sheet::with(&sheet("Cost (k€)", cells), settings);
        let (rows, warnings) = sheet.ranking_and_warnings("risk_id expected_loss");
        let first = rows
            .into_iter()
            .find_map(|it| Some(it.strip_prefix("R10|")?.to_owned()));
        (first.unwrap(), warnings.contains("decimal_mark"))
    };
    assert_eq!(read(&["1.250", "2,5"], ""), ("1250000".to_owned(), false));
    assert_eq!(read(&["1.250", "2.5"], ""), ("1250".to_owned(), false));
    assert_eq!(read(&["1,250", "2,5"], ""), ("1250".to_owned(), false));
    assert_eq!(read(&["1.250"], ""), ("1250".to_owned(), true));
    assert_eq!(
        read(&["1.250"], "[quantities]\ndecimal_mark = ','"),
        ("1250000".to_owned(), false)
    );
}

#[test]
fn a_cell_that_is_no_amount_is_kept_as_text_and_never_guessed() {
    for cell in [
        "> 5,000",
        "10/20",
        "5% of budget",
        "500 per year",
        "3 days",
        "1.2.3",
        "2,000 (quoted)",
    ] {
        let sheet = Sheet::new(&sheet("Cost", &["700 EUR", "800 EUR", cell]));
        let (rows, warnings) = sheet.ranking_and_warnings("expected_loss");
        assert_eq!(rows, ["800", "700", ""], "{cell}");
        assert!(
            warnings.contains(&format!("row 4, column D 'Cost': '{cell}'")),
            "{warnings}"
        );
    }
    Sheet::new(&sheet("Delay", &["3 wks", "2 wks", "3m"])).warns("'3m' is not a delay");
}

#[test]
fn an_impossible_estimate_is_an_error_that_names_its_cell() {
    let cases = [
        (
            "Probability,Cost min,Cost likely,Cost max",
            "0.1,900,500,300",
            "column D 'Cost min': '900' gives a minimum of 900, which is above the maximum of 300",
        ),
        (
            "Probability,Cost min,Cost likely,Cost max",
            "0.1,100,500,300",
            "column E 'Cost likely': '500' gives a most likely value",
        ),
        (
            "Frequency,Low loss,High loss",
            "-0.1,100,300",
            "column C 'Frequency': '-0.1' is negative",
        ),
        (
            "Frequency,Low loss,High loss",
            "0.1,300,100",
            "column D 'Low loss': '300' gives a minimum",
        ),
        (
            "Frequency,Loss P5,Loss P95",
            "0.1,0,100",
            "column D 'Loss P5': '0' starts a range that reaches zero",
        ),
        (
            "Frequency,Cost",
            "normal(1; 2),100",
            "column C 'Frequency': 'normal(1; 2)' is a distribution with negative values",
        ),
        (
            "Probability,Cost",
            "0.1,normal(10; -2)",
            "column D 'Cost': 'normal(10; -2)' is an impossible estimate",
        ),
        (
            "Probability,Cost",
            "0.1,PERT(1; 2)",
            "takes: minimum, mode, maximum",
        ),
        (
            "Probability,Cost min,Cost max",
            "0.1,€100,£300",
            "column D 'Cost min': '€100' is part of an estimate in several units",
        ),
        (
            "Frequency,Cost",
            "1 in 0 years,100",
            "column C 'Frequency': '1 in 0 years' is an impossible estimate",
        ),
    ];
    for (headers, cells, expected) in cases {
        let message = Sheet::new(&format!("ID,Risk,{headers}\nA,Flood,{cells}\n")).refusal();
        assert!(
            message.contains("r.csv") && message.contains("row 2") && message.contains(expected),
            "{message}"
        );
    }
}
