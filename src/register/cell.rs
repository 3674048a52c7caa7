//! The text of one cell: trimming, numbers, steps and placeholders.

pub(super) use crate::sheet::cell::*;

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

#[cfg(test)]
mod tests {
    use super::*;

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
}
