//! The text of one cell: trimming, numbers, quotes and the guard against formulas.

/// The text with plain line ends, and without the blanks and invisible marks around it.
pub(crate) fn tidy(text: &str) -> String {
    let blank = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{1a}');
    let text = text.trim_matches(blank);
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    }
}

/// Whether the cell shows a failed formula, such as `#DIV/0!` or LibreOffice's `Err:502`.
pub(crate) fn is_formula_error(text: &str) -> bool {
    let shouts = !text.contains(|c: char| c.is_lowercase() || c.is_whitespace());
    let is_code = |digits: &str| digits.len() == 3 && digits.parse::<u16>().is_ok();
    (text.starts_with('#') && shouts && text.ends_with(['!', '?']))
        || matches!(text, "#N/A" | "#Н/Д")
        || text.strip_prefix("Err:").is_some_and(is_code)
}

/// A number with a decimal point or a decimal comma.
pub(crate) fn number(text: &str) -> Option<f64> {
    let plain = |c: char| match c {
        '0'..='9' | '.' | '+' | '-' | 'e' | 'E' => Some(c),
        ',' | '．' => Some('.'),
        '−' => Some('-'),
        '０'..='９' => char::from_digit(c as u32 - '０' as u32, 10),
        _ => None,
    };
    let value: f64 = text
        .chars()
        .map(plain)
        .collect::<Option<String>>()?
        .parse()
        .ok()?;
    value.is_finite().then_some(value)
}

/// The fraction that "15%" stands for.
pub(crate) fn percentage(text: &str) -> Option<f64> {
    number(text.strip_suffix(['%', '％'])?.trim_end()).map(hundredth)
}

/// Divides by 100 as on paper: 1.1 gives 0.011 and not 0.011000000000000001.
pub(crate) fn hundredth(value: f64) -> f64 {
    rounded(value / 100.0)
}

/// The value to the 15 digits that a spreadsheet shows.
pub(crate) fn rounded(value: f64) -> f64 {
    format!("{value:.14e}").parse().unwrap_or(value)
}

/// The shortest text that reads back as the value.
pub(crate) fn number_text(value: f64) -> String {
    if value == 0.0 || (1e-9..1e16).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// Whether a spreadsheet would take the text, less any apostrophes before it, for a formula.
pub(crate) fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'')
        .starts_with(['=', '+', '-', '@'])
}

/// The text without the apostrophe that an export put before it, if it has one.
pub(crate) fn unguarded(text: &str) -> Option<&str> {
    text.strip_prefix('\'').filter(|rest| needs_guard(rest))
}

/// A column's name in a spreadsheet: A, B, ..., AA.
pub(crate) fn column_letters(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    match index / 26 {
        0 => last.to_string(),
        more => format!("{}{last}", column_letters(more - 1)),
    }
}

/// The start of a text on one line and in quotes, for a message.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 50;
    let start: String = text.chars().take(SHOWN).collect();
    let rest = if start.len() < text.len() { "…" } else { "" };
    format!("'{}{rest}'", start.replace('\n', " "))
}

/// The text up to the closing quote, with doubled quotes made single, and what follows that quote.
pub(crate) fn unquote(mut rest: &str) -> Option<(String, &str)> {
    let mut text = String::new();
    loop {
        let (part, after) = rest.split_once('"')?;
        text.push_str(part);
        let Some(more) = after.strip_prefix('"') else {
            return Some((text, after));
        };
        text.push('"');
        rest = more;
    }
}

/// Lower-case letters and digits only, so that case, spacing and accents make no difference.
pub(crate) fn fold(text: &str) -> String {
    let letters = text
        .chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase);
    letters
        .map(|letter| match letter {
            'ё' => 'е',
            'й' => 'и',
            other => other,
        })
        .collect()
}

/// The value as a step's number, if it is a small whole number.
pub(crate) fn whole(value: f64) -> Option<usize> {
    (value.fract() == 0.0 && (0.0..=1000.0).contains(&value)).then_some(value as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_in_any_spelling() {
        for text in [
            "0.15",
            "0,15",
            ".15",
            "1.5e-1",
            "1,5E-01",
            "+0.15",
            "０．１５",
        ] {
            assert_eq!(number(text), Some(0.15), "{text}");
        }
        for text in ["", "e", "NaN", "inf", "1e999", "1.2.3", "1-5", "2027-03-04"] {
            assert_eq!(number(text), None, "{text}");
        }
        assert_eq!(percentage("1,1\u{a0}%"), Some(0.011));
    }

    #[test]
    fn columns_are_lettered_as_in_a_spreadsheet() {
        assert_eq!(
            [0, 25, 26, 701, 702].map(column_letters),
            ["A", "Z", "AA", "ZZ", "AAA"]
        );
    }
}
