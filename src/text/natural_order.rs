//! The order in which people expect ids.

use std::cmp::Ordering;

/// Text order without regard to case, in which R-2 comes before R-10.
pub(crate) fn natural_order(a: &str, b: &str) -> Ordering {
    fn pieces(mut text: &str) -> impl Iterator<Item = (char, usize, &str)> {
        std::iter::from_fn(move || {
            let first = text.chars().next()?;
            let digits = text
                .find(|c: char| !c.is_ascii_digit())
                .unwrap_or(text.len());
            let (piece, rest) = text.split_at(digits.max(first.len_utf8()));
            text = rest;
            let number = piece.trim_start_matches('0');
            Some(if digits > 0 {
                ('0', number.len(), number)
            } else {
                (first.to_lowercase().next()?, 0, "")
            })
        })
    }
    pieces(a).cmp(pieces(b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_in_ids_are_compared_as_numbers() {
        let mut ids = ["R-10", "r-2", "R-2.10", "R-2.9", "R-001", "Ж-1", "", "Q"];
        ids.sort_by(|a, b| natural_order(a, b));
        assert_eq!(
            ids,
            ["", "Q", "R-001", "r-2", "R-2.9", "R-2.10", "R-10", "Ж-1"]
        );
    }
}
