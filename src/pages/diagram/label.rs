//! Text and numbers made to fit a diagram.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Breaks text into at most `most_lines` lines of `width` columns, ending with … if it is cut.
pub(super) fn wrapped(text: &str, width: usize, most_lines: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for piece in text.split_whitespace().flat_map(|word| pieces(word, width)) {
        let is_full = lines.len() == most_lines;
        match lines.last_mut() {
            Some(line) if line.width() + 1 + piece.width() <= width => {
                line.push(' ');
                line.push_str(piece);
            }
            Some(line) if is_full => {
                if line.width() >= width {
                    line.pop();
                }
                line.push('…');
                break;
            }
            _ => lines.push(piece.to_owned()),
        }
    }
    lines
}

/// The text on one line of `width` columns.
pub(super) fn shortened(text: &str, width: usize) -> String {
    wrapped(text, width, 1).pop().unwrap_or_default()
}

/// Splits a word that is longer than a line.
fn pieces(word: &str, width: usize) -> Vec<&str> {
    let mut pieces = Vec::new();
    let (mut start, mut used) = (0, 0);
    for (index, character) in word.char_indices() {
        let columns = character.width().unwrap_or(1);
        if used + columns > width && index > start {
            pieces.push(&word[start..index]);
            (start, used) = (index, 0);
        }
        used += columns;
    }
    pieces.push(&word[start..]);
    pieces
}

/// A number with at most six significant digits, and an exponent only where it is extreme.
pub(crate) fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 {
        "0".to_owned()
    } else if (1e-5..1e9).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// An amount that fits under a tick: "250k" or "1.5M".
pub(super) fn short_amount(value: f64) -> String {
    let suffixes = [(1e9, "bn"), (1e6, "M"), (1e3, "k")];
    let fitting = suffixes.into_iter().find(|(size, _)| value.abs() >= *size);
    let (size, suffix) = fitting.unwrap_or((1.0, ""));
    format!("{}{suffix}", number(value / size))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_breaks_between_words_and_is_cut_with_an_ellipsis() {
        assert_eq!(
            wrapped("the rod falls down", 8, 3),
            ["the rod", "falls", "down"]
        );
        assert_eq!(wrapped("the rod falls down", 8, 2), ["the rod", "falls…"]);
    }

    #[test]
    fn long_words_and_wide_characters_stay_inside_the_line() {
        assert_eq!(wrapped("abcdefghij", 4, 9), ["abcd", "efgh", "ij"]);
        assert_eq!(wrapped("螺栓疲劳断裂", 4, 9), ["螺栓", "疲劳", "断裂"]);
    }

    #[test]
    fn numbers_lose_their_rounding_noise() {
        let shown = [0.1 + 0.2, 0.000_15, 0.682_689_492, 2e-9, -0.0].map(number);
        assert_eq!(shown, ["0.3", "0.00015", "0.682689", "2e-9", "0"]);
    }
}
