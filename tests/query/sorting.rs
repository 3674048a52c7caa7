//! ORDER BY over values of several kinds.

use super::risks;

/// The values, shuffled and then sorted by the key.
fn sorted(values: &[String], step: usize, key: &str) -> crate::support::Outcome {
    let shuffled = (0..values.len()).map(|n| values[n * step % values.len()].as_str());
    let table = shuffled.collect::<Vec<_>>().join(" ");
    let query = format!("SELECT ?v {{ VALUES ?v {{ {table} }} }} ORDER BY {key}");
    risks(&[&query, "--format", "tsv"])
}

#[test]
fn numbers_come_in_order_before_other_literals() {
    let mut texts: Vec<String> = (0..49).map(|n| format!("\"{}\"", n * 7)).collect();
    texts.sort();
    let mut values = vec!["UNDEF".to_owned(), "<a:b>".to_owned()];
    values.extend((0..50).map(|n| (n * 5).to_string()).chain(texts));
    for (step, key) in [(7, "?v"), (37, "COALESCE(?v)"), (59, "DESC(?v)")] {
        let outcome = sorted(&values, step, key);
        assert_eq!(outcome.code, 0, "{}", outcome.stderr);
        let mut rows: Vec<&str> = outcome.stdout.lines().skip(1).collect();
        if key.starts_with("DESC") {
            rows.reverse();
        }
        assert_eq!(rows[0], "");
        assert_eq!(rows[1..], values[1..], "{key}");
    }
}

#[test]
fn literals_of_every_kind_have_one_order() {
    let typed = |kind: &str, texts: &[&str]| -> Vec<String> {
        let literal = |text| format!("'{text}'^^xsd:{kind}");
        texts.iter().map(literal).collect()
    };
    // Hours of one day, in turn without a zone, in UTC and behind it.
    let hour = |n: usize| match n % 3 {
        0 => format!("'2031-05-06T{n:02}:00:00'^^xsd:dateTime"),
        1 => format!("'2031-05-06T{n:02}:00:00Z'^^xsd:dateTime"),
        _ => format!("'2031-05-06T{:02}:00:00-05:00'^^xsd:dateTime", n - 5),
    };
    let values = [
        typed("double", &["-INF", "-1.5"]),
        typed("decimal", &["0.1", "0.100000000000000001"]),
        typed("integer", &["9007199254740992", "9007199254740993"]),
        typed("double", &["INF", "NaN"]),
        typed("date", &["-0044-03-15", "2031-05-06"]),
        (5..24).map(hour).collect(),
        typed("gYear", &["2032"]),
        typed("time", &["09:00:00+02:00", "08:00:00", "04:00:00-05:00"]),
        typed(
            "duration",
            &["-P1D", "PT9S", "PT10S", "P30D", "P1M", "P31D"],
        ),
        ["'1'", "'PT1'", "'a'", "'a'@de", "'a'@en", "'b'@de", "true"]
            .map(String::from)
            .into(),
    ]
    .concat();
    let ranked = |step: usize| {
        let row = |n| {
            format!(
                "({} {})",
                values[n * step % values.len()],
                n * step % values.len()
            )
        };
        (0..values.len()).map(row).collect::<String>()
    };
    let expected: Vec<String> = (0..values.len()).map(|n| n.to_string()).collect();
    for step in [7, 11, 13, 19] {
        // The second key puts values that wrongly tie in the wrong order.
        let table = ranked(step);
        let query = format!("SELECT ?n {{ VALUES (?v ?n) {{ {table} }} }} ORDER BY ?v DESC(?n)");
        let outcome = risks(&[&query]);
        assert_eq!(outcome.stderr, "");
        assert_eq!(Vec::from_iter(outcome.stdout.lines().skip(1)), expected);
    }
}

#[test]
fn equal_values_leave_the_order_to_the_next_key() {
    let query =
        "SELECT ?n { VALUES (?v ?n) { (0.1 3) (1e-1 2) (0.10 1) (-0e0 5) (0 4) } } ORDER BY ?v ?n";
    let rows = risks(&[query]).stdout;
    assert_eq!(Vec::from_iter(rows.lines()), ["n", "4", "5", "1", "2", "3"]);
}
