//! Cells that list several items.

use crate::risk::language::is_placeholder;
use crate::sheet::cell::unquote;

/// The marks between items.
#[derive(Clone, Copy)]
pub(super) enum Separators {
    /// Line ends, semicolons and bars: phrases have commas of their own.
    Phrases,
    /// Commas too, between ids.
    Ids,
}

impl Separators {
    fn has(self, mark: char) -> bool {
        matches!(mark, '\n' | ';' | '|') || (mark == ',' && matches!(self, Self::Ids))
    }
}

/// The items of a cell. Double quotes or brackets keep an item whole.
pub(super) fn split(cell: &str, separators: Separators) -> Vec<String> {
    let has_lines = cell.contains('\n');
    let mut items = Vec::new();
    let mut rest = if is_placeholder(cell) { "" } else { cell };
    while !rest.is_empty() {
        rest = rest.trim_start();
        let (item, after) = quoted_item(rest, separators).unwrap_or_else(|| {
            let (item, after) = rest.split_at(item_end(rest, separators));
            (
                if has_lines {
                    without_bullet(item)
                } else {
                    item
                }
                .trim()
                .to_owned(),
                after,
            )
        });
        if !item.is_empty() {
            items.push(item);
        }
        rest = after.get(1..).unwrap_or_default();
    }
    items
}

/// A cell that [`split`] takes apart into the same items.
pub(super) fn join<S: AsRef<str>>(
    items: impl IntoIterator<Item = S>,
    separators: Separators,
) -> String {
    let written = items.into_iter().map(|item| {
        let item = item.as_ref();
        let is_odd = item.starts_with('"') || item.contains(|c| separators.has(c));
        let is_open = item.contains('(') && item_end(&format!("{item};"), separators) > item.len();
        if is_odd || is_open || is_placeholder(item) || without_bullet(item) != item {
            format!("\"{}\"", item.replace('"', "\"\""))
        } else {
            item.to_owned()
        }
    });
    written.collect::<Vec<_>>().join("; ")
}

fn quoted_item(text: &str, separators: Separators) -> Option<(String, &str)> {
    let (item, after) = unquote(text.strip_prefix('"')?)?;
    let after = after.trim_start_matches(' ');
    (after.is_empty() || after.starts_with(|c| separators.has(c))).then_some((item, after))
}

/// The place of the first separator that is outside brackets. A line end closes them all.
fn item_end(text: &str, separators: Separators) -> usize {
    let mut depth = 0_usize;
    let mut marks = text.char_indices();
    let end = marks.find(|&(at, mark)| {
        match mark {
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        mark == '\n' || (depth == 0 && separators.has(mark) && !is_inside_id(text, at))
    });
    end.map_or(text.len(), |(at, _)| at)
}

/// Whether a mark is part of an IRI, or the decimal comma of "Nut M1,6" and not that of "101,102".
fn is_inside_id(text: &str, at: usize) -> bool {
    let (before, (mark, after)) = (&text[..at], text[at..].split_at(1));
    let is_digit = |c: char| c.is_ascii_digit();
    let is_iri = before.starts_with("http") && before.contains("://") && !before.contains(' ');
    let is_decimal =
        before.ends_with(is_digit) && after.starts_with(is_digit) && !before.starts_with(is_digit);
    mark == "," && (is_decimal || (is_iri && !after.starts_with(' ') && !after.starts_with("http")))
}

/// Takes off "- ", "• ", "1. " or "1) ".
fn without_bullet(item: &str) -> &str {
    let unnumbered = item.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest = match item.len() - unnumbered.len() {
        0 => item.strip_prefix(['-', '–', '—', '*', '•', '·']),
        1 | 2 => unnumbered.strip_prefix(['.', ')']),
        _ => None,
    };
    rest.filter(|rest| rest.starts_with(char::is_whitespace))
        .unwrap_or(item)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_as_people_type_them() {
        for cell in [
            "a, b; c (d; e)",
            "• a, b\n• c (d; e)",
            "1. a, b;\n\n2) c (d; e);",
            "a, b | c (d; e)",
        ] {
            assert_eq!(
                split(cell, Separators::Phrases),
                ["a, b", "c (d; e)"],
                "{cell}"
            );
        }
        assert_eq!(
            split("bolt, plate;rod", Separators::Ids),
            ["bolt", "plate", "rod"]
        );
        assert_eq!(
            split("Nut M1,6, 101,102", Separators::Ids),
            ["Nut M1,6", "101", "102"]
        );
        assert!(split("n/a", Separators::Phrases).is_empty());
    }

    #[test]
    fn any_items_survive_a_cell() {
        let items = [
            "a; b", "\"c\"", "d\ne", "- f", "none", "g (", "h, i", "j) (k", "l",
        ];
        for separators in [Separators::Phrases, Separators::Ids] {
            assert_eq!(split(&join(items, separators), separators), items);
        }
    }
}
