//! What a sheet says of one scale: in a header's note, beside the numbers in its cells, or in a legend.

use crate::register::import::values::{Code, Notation};
use crate::risk::Factor;
use crate::risk::language::{CellWord, words};
use crate::risk::rating::level_words::{before_explanation, place};
use crate::risk::rating::scale::MAX_STEPS;
use std::collections::BTreeMap;

#[derive(Debug, Clone, Default)]
pub(super) struct Key {
    /// Where it was found, for the account of the reading.
    pub source: &'static str,
    /// The lowest and the highest number, if the key states both.
    pub range: Option<(usize, usize)>,
    pub labels: BTreeMap<Code, String>,
}

/// Whether the text gives the ends of a scale, as "(1-5)" and "от 1 до 3" do.
pub(in crate::register) fn states_range(text: &str) -> bool {
    stated_range(text).is_some()
}

pub(in crate::register) fn stated_range(text: &str) -> Option<(usize, usize)> {
    // The 1 of "1. Severity" numbers the column.
    let text = text.strip_prefix("1. ").unwrap_or(text);
    let numbers = text
        .split(|c: char| !c.is_ascii_digit())
        .filter_map(|it| it.parse::<usize>().ok());
    let (low, high) = (numbers.clone().min(), numbers.max());
    let counted = low
        .zip(high)
        .filter(|(low, high)| *low <= 1 && low < high && *high <= MAX_STEPS);
    let lettered = || {
        let note: String = text.split(['(', ')']).nth(1)?.split_whitespace().collect();
        let (first, last) = note.split_once(['-', '–'])?;
        let (first, last) = (Code::of_cell(first)?.0, Code::of_cell(last)?.0);
        (first.notation == last.notation && first.number == 1).then_some((1, last.number))
    };
    counted.or_else(lettered)
}

impl Key {
    /// From a header such as "Severity (1 = catastrophic, 4 = negligible)".
    pub fn of_header(header: &str) -> Self {
        let mut labels = BTreeMap::new();
        for piece in header
            .split([',', ';', '(', ')', '\n', '/'])
            .skip(usize::from(header.contains(['(', '\n'])))
        {
            let starts = piece.char_indices().filter(|(at, c)| {
                c.is_ascii_digit() && !piece[..*at].ends_with(|c: char| c.is_ascii_digit())
            });
            let starts: Vec<usize> = starts.map(|it| it.0).chain([piece.len()]).collect();
            let numbered = starts.windows(2).filter_map(|ends| {
                let part = &piece[ends[0]..ends[1]];
                let label = part.trim_start_matches(|c: char| c.is_ascii_digit());
                let (number, notation) = (
                    part[..part.len() - label.len()].parse().ok()?,
                    Notation::Number,
                );
                Some((
                    Code { notation, number },
                    label.trim_matches(|c: char| !c.is_alphabetic()),
                ))
            });
            let pairs = numbered.chain(Code::of_cell(piece.trim()));
            labels.extend(
                pairs
                    .filter(|it| !it.1.is_empty())
                    .map(|(code, label)| (code, label.to_owned())),
            );
        }
        Self {
            source: "the header",
            range: stated_range(header),
            labels,
        }
    }

    /// Reads a key from cells such as "4 - Likely".
    pub fn of_cells<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let mut labels = BTreeMap::new();
        for (code, label) in cells
            .filter_map(Code::of_cell)
            .filter(|it| !it.1.is_empty())
        {
            labels.entry(code).or_insert_with(|| label.to_owned());
        }
        Self {
            source: "the words beside the numbers",
            range: None,
            labels,
        }
    }

    /// Each number that has a known word beside it, with that word's place from 1 to 5.
    pub fn places(&self, factor: Factor) -> Vec<(usize, f64)> {
        let labels = self.labels.iter();
        labels
            .filter_map(|(code, label)| Some((code.number, label_place(factor, label)?)))
            .collect()
    }

    /// Whether the lowest number is the worst; `None` if the words do not tell.
    pub fn lowest_is_worst(&self, factor: Factor) -> Option<bool> {
        let places = self.places(factor);
        let pairs = places
            .iter()
            .enumerate()
            .flat_map(|(at, a)| places[at + 1..].iter().map(move |b| b.1 - a.1));
        let rise: f64 = pairs.sum();
        let is_top = |number| self.range.is_some_and(|it| it.1 == number);
        match places[..] {
            _ if rise.abs() > 0.1 => Some(rise < 0.0),
            [(0 | 1, place), ..] if place != 3.0 => Some(place > 3.0),
            [(2, place), ..] if !(2.5..4.4).contains(&place) => Some(place > 3.0),
            [(3.., place), ..]
                if (3.5..4.4).contains(&place) || place >= 4.4 && places[0].0 > 3 =>
            {
                Some(false)
            }
            [(number @ 3.., place), ..] if place < 1.3 || (is_top(number) && place < 2.5) => {
                Some(true)
            }
            _ => None,
        }
    }
}

/// The place of a label such as "Remote (relatively few failures)" or "is the most severe".
fn label_place(factor: Factor, label: &str) -> Option<f64> {
    let words = words(before_explanation(label));
    let starts = (1..=words.len().min(3))
        .rev()
        .map(|length| words[..length].join(" "));
    let by_level = starts
        .filter(|it| it.len() > 1 || words.len() == 1)
        .find_map(|start| place(factor, &start));
    let by_end = || {
        let mut rests = (0..words.len().min(3)).map(|from| words[from..].join(" "));
        rests.find_map(|rest| match () {
            _ if CellWord::Worst.starts(&rest) => Some(5.0),
            _ if CellWord::Best.starts(&rest) => Some(1.0),
            _ => place(factor, &rest).filter(|_| rest.len() > 1),
        })
    };
    by_level.or_else(by_end)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_tells_the_size_and_the_direction() {
        let cases = [
            (
                "Severity (1-10, 10 = most severe)",
                Some((1, 10)),
                Some(false),
            ),
            (
                "Severity (1 = catastrophic, 4 = negligible)",
                Some((1, 4)),
                Some(true),
            ),
            ("Impact 1=High 3=Low", Some((1, 3)), Some(true)),
            ("Impact (1 is worst)", None, Some(true)),
            ("Impact (Low = 1, High = 3)", Some((1, 3)), Some(false)),
            ("Schaden (0 bis 10)", Some((0, 10)), None),
            ("Severity (A - E)", Some((1, 5)), None),
        ];
        for (header, range, is_reversed) in cases {
            let key = Key::of_header(header);
            assert_eq!(
                (key.range, key.lowest_is_worst(Factor::Severity)),
                (range, is_reversed),
                "{header}"
            );
        }
    }
}
