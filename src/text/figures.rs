//! Amounts and shares, for a person to read.

/// The value to a number of decimals, with commas between the thousands.
fn to_decimals(value: f64, decimals: usize) -> String {
    let text = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let whole = indicatif::HumanCount(whole.parse().unwrap_or_default());
    let fraction = fraction.trim_end_matches('0');
    let point = if fraction.is_empty() { "" } else { "." };
    let is_negative = value < 0.0 && (whole.0 > 0 || !fraction.is_empty());
    format!(
        "{}{whole}{point}{fraction}",
        if is_negative { "-" } else { "" }
    )
}

/// The decimals that show so many significant digits of a value.
fn decimals_for(value: f64, digits: i32) -> usize {
    (f64::from(digits - 1) - value.abs().log10().floor()).clamp(0.0, 15.0) as usize
}

/// "1,250,000" or "0.1235": the whole part, or else four significant digits.
pub(crate) fn figure(value: f64) -> String {
    if value == 0.0 || (1e-9..1e15).contains(&value.abs()) {
        to_decimals(value, decimals_for(value, 4))
    } else {
        format!("{value:.3e}")
    }
}

/// "1,250 ± 12"
pub(crate) fn with_error(value: f64, error: f64) -> String {
    let error = match error {
        1e-9..1e15 => to_decimals(error, decimals_for(error, 2)),
        _ => figure(error),
    };
    format!("{} ± {error}", figure(value))
}

/// "12.5%". What is not quite certain does not show as 100%.
pub(crate) fn percent(share: f64) -> String {
    match share * 100.0 {
        99.95..100.0 => "over 99.9%".to_owned(),
        value if value.abs() >= 1.0 => format!("{}%", to_decimals(value, 1)),
        value => format!("{}%", to_decimals(value, decimals_for(value, 2))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_grouped_and_keep_the_digits_that_matter() {
        let shown = [4e6, -1234.56, 18.0, 0.123_456, -0.0, 3e20].map(figure);
        assert_eq!(
            shown,
            ["4,000,000", "-1,235", "18", "0.1235", "0", "3.000e20"]
        );
        assert_eq!(with_error(137.96, 0.7512), "138 ± 0.75");
        let shares = [0.125, 0.000_153, 0.999_99, 1.0, 0.0].map(percent);
        assert_eq!(shares, ["12.5%", "0.015%", "over 99.9%", "100%", "0%"]);
    }
}
