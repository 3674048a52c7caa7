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
fn values_with_no_common_order_are_sorted_or_refused() {
    // Durations compare by length with each other, and by their text with strings.
    let pair = |n| [format!("'PT{n}S'^^xsd:dayTimeDuration"), format!("'PT{n}'")];
    let values: Vec<String> = (1..=15).flat_map(|n| pair(n * 4 % 59)).collect();
    let mut refusals = 0;
    for step in [7, 11, 13, 17, 19, 23] {
        let outcome = sorted(&values, step, "?v");
        if outcome.code == 2 && outcome.stderr.contains("no common order") {
            refusals += 1;
        } else {
            assert_eq!(outcome.stdout.lines().count(), 31, "{}", outcome.stderr);
        }
    }
    assert!(refusals > 0);
}
