//! The text of one cell: trimming, numbers, steps and placeholders.

/// What people type for "nothing here", after [`fold`].
const PLACEHOLDERS: &[&str] = &[
    "",
    "na",
    "none",
    "nil",
    "null",
    "nan",
    "tbd",
    "tbc",
    "нет",
    "нд",
    "отсутствует",
    "отсутствуют",
];

/// The text with plain line ends, and without the blanks and invisible marks around it.
pub(super) fn tidy(text: &str) -> String {
    let blank = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{1a}');
    let text = text.trim_matches(blank);
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    }
}

/// Lower-case letters and digits only, so that case, spacing and accents make no difference.
pub(super) fn fold(text: &str) -> String {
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

/// Whether the cell is empty, or says so with a dash, "n/a" or the like.
pub(super) fn is_placeholder(text: &str) -> bool {
    let plain = |c: char| c.is_alphanumeric() || "-–—?./ ".contains(c);
    text.len() <= 24 && text.chars().all(plain) && PLACEHOLDERS.contains(&fold(text).as_str())
}

/// Whether the cell shows a failed formula, such as `#DIV/0!` or LibreOffice's `Err:502`.
pub(super) fn is_formula_error(text: &str) -> bool {
    let shouts = !text.contains(|c: char| c.is_lowercase() || c.is_whitespace());
    let is_code = |digits: &str| digits.len() == 3 && digits.parse::<u16>().is_ok();
    (text.starts_with('#') && shouts && text.ends_with(['!', '?']))
        || matches!(text, "#N/A" | "#Н/Д")
        || text.strip_prefix("Err:").is_some_and(is_code)
}

/// A number with a decimal point or a decimal comma.
pub(super) fn number(text: &str) -> Option<f64> {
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
pub(super) fn percentage(text: &str) -> Option<f64> {
    number(text.strip_suffix(['%', '％'])?.trim_end()).map(hundredth)
}

/// Divides by 100 as on paper: 1.1 gives 0.011 and not 0.011000000000000001.
pub(super) fn hundredth(value: f64) -> f64 {
    rounded(value / 100.0)
}

/// The value to the 15 digits that a spreadsheet shows.
pub(super) fn rounded(value: f64) -> f64 {
    format!("{value:.14e}").parse().unwrap_or(value)
}

/// The shortest text that reads back as the value.
pub(super) fn number_text(value: f64) -> String {
    if value == 0.0 || (1e-9..1e16).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// The value as a step's number, if it is a small whole number.
pub(super) fn whole(value: f64) -> Option<usize> {
    (value.fract() == 0.0 && (0.0..=1000.0).contains(&value)).then_some(value as usize)
}

/// The number and the words of "4 - Likely", "4. Likely", "(4) Likely" or "Likely (4)".
pub(super) fn labelled_step(text: &str) -> Option<(usize, &str)> {
    let is_joint = |c: char| c.is_whitespace() || "-–—.:=()[]".contains(c);
    let text = text.trim_matches(is_joint);
    let after = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let before = text.trim_end_matches(|c: char| c.is_ascii_digit());
    let (digits, words) = if after.len() < text.len() && after.starts_with(is_joint) {
        (&text[..text.len() - after.len()], after)
    } else if before.ends_with(is_joint) && !before.contains(|c: char| c.is_ascii_digit()) {
        (&text[before.len()..], before)
    } else {
        return None;
    };
    let label = words.trim_matches(is_joint);
    // "2 weeks late" and "1 in 100" start with a number too, but set no mark after it.
    let marked = words.trim().len() > label.len() || super::level_words::is_level_word(label);
    let step = digits.parse().ok().filter(|_| digits.len() <= 2)?;
    (marked && label.starts_with(char::is_alphabetic)).then_some((step, label))
}

/// Whether a spreadsheet would take the text, less any apostrophes before it, for a formula.
pub(super) fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'')
        .starts_with(['=', '+', '-', '@'])
}

/// The text without the apostrophe that an export put before it, if it has one.
pub(super) fn unguarded(text: &str) -> Option<&str> {
    text.strip_prefix('\'').filter(|rest| needs_guard(rest))
}

/// A column's name in a spreadsheet: A, B, ..., AA.
pub(super) fn column_letters(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    match index / 26 {
        0 => last.to_string(),
        more => format!("{}{last}", column_letters(more - 1)),
    }
}

/// The start of a text on one line and in quotes, for a message.
pub(super) fn quoted(text: &str) -> String {
    const SHOWN: usize = 50;
    let start: String = text.chars().take(SHOWN).collect();
    let rest = if start.len() < text.len() { "…" } else { "" };
    format!("'{}{rest}'", start.replace('\n', " "))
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
    fn steps_need_a_mark_or_a_known_word() {
        for text in [
            "4 - Likely",
            "4. Likely",
            "(4) Likely",
            "Likely (4)",
            "4 Likely",
            "4–Likely",
        ] {
            assert_eq!(labelled_step(text), Some((4, "Likely")), "{text}");
        }
        for text in [
            "4",
            "2 weeks late",
            "1 in 100",
            "10-30%",
            "2.5 - Medium",
            "Loss of line 2",
        ] {
            assert_eq!(labelled_step(text), None, "{text}");
        }
    }

    #[test]
    fn columns_are_lettered_as_in_a_spreadsheet() {
        assert_eq!(
            [0, 25, 26, 701, 702].map(column_letters),
            ["A", "Z", "AA", "ZZ", "AAA"]
        );
    }
}
