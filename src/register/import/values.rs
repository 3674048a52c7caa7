//! What the cells of a column are like, whatever its header says.

use crate::register::dates;
use crate::risk::language::{CellWord, is_ideograph, is_placeholder};
use crate::risk::rating::level_words::{before_explanation, is_level_word};
use crate::risk::rating::scale::labelled_step;
use crate::sheet::cell::{is_formula_error, number, percentage};

/// How many different cells of a column are looked at.
const SAMPLE: usize = 200;

/// How a scale counts its steps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Notation {
    Number,
    /// A letter and a number, as in S3.
    Class(char),
    Letter,
    Roman,
}

/// A step as a sheet counts it: 4, S3, B or IV. A is 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Code {
    pub notation: Notation,
    pub number: usize,
}

const ROMAN: [&str; 6] = ["I", "II", "III", "IV", "V", "VI"];
const LETTERS: [&str; 6] = ["A", "B", "C", "D", "E", "F"];

impl Code {
    fn parse(text: &str) -> Option<Self> {
        let code = |notation, number| Some(Self { notation, number });
        if let Some(value) = number(text) {
            return code(Notation::Number, crate::sheet::cell::whole(value)?);
        }
        let place = |names: [&str; 6]| names.iter().position(|name| *name == text);
        match (place(ROMAN), place(LETTERS), text.as_bytes()) {
            (Some(index), ..) => code(Notation::Roman, index + 1),
            (_, Some(index), _) => code(Notation::Letter, index + 1),
            (.., [letter @ b'A'..=b'Z', digit @ b'0'..=b'9']) => code(
                Notation::Class(char::from(*letter)),
                usize::from(digit - b'0'),
            ),
            _ => None,
        }
    }

    /// The code of a cell and the words beside it: "4", "4 - Likely", "II Critical" or "Remote (D)".
    pub fn of_cell(text: &str) -> Option<(Self, &str)> {
        if let Some(code) = Self::parse(text) {
            return Some((code, ""));
        }
        if let Some((number, label)) = labelled_step(text) {
            let notation = Notation::Number;
            return Some((Self { notation, number }, label));
        }
        let is_joint = |c: char| c.is_whitespace() || "-–—.:=()[]".contains(c);
        let text = text.trim_matches(is_joint);
        let (start, rest) = text.split_at(text.find(is_joint)?);
        let label = rest.trim_matches(is_joint);
        let is_marked =
            !rest.trim_start().starts_with(char::is_alphanumeric) || is_level_word(label);
        let leading = Self::parse(start)
            .filter(|_| is_marked)
            .map(|code| (code, label));
        let trailing = || {
            let (label, end) = text.rsplit_once('(')?;
            Some((Self::parse(end)?, label.trim()))
        };
        leading.or_else(trailing).filter(|(code, label)| {
            code.notation != Notation::Number && label.starts_with(char::is_alphabetic)
        })
    }
}

impl std::fmt::Display for Code {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let name = |names: &[&'static str]| {
            names
                .get(self.number.wrapping_sub(1))
                .copied()
                .unwrap_or("?")
        };
        match self.notation {
            Notation::Number => write!(f, "{}", self.number),
            Notation::Class(letter) => write!(f, "{letter}{}", self.number),
            Notation::Letter => f.write_str(name(&LETTERS)),
            Notation::Roman => f.write_str(name(&ROMAN)),
        }
    }
}

/// Whether the cell says something: it is not empty, a placeholder or a failed formula.
pub(super) fn is_significant(cell: &str) -> bool {
    !cell.is_empty() && !is_placeholder(cell) && !is_formula_error(cell)
}

/// The number that a rating counts as in a product: 0.15 for "15%", 4 for "4 - Likely".
pub(super) fn amount(cell: &str) -> Option<f64> {
    let labelled = || labelled_step(cell).map(|(step, _)| step as f64);
    number(cell).or_else(|| percentage(cell)).or_else(labelled)
}

/// Whether the cell is a number, a code or a level word, with or without an explanation.
pub(super) fn is_rating(cell: &str) -> bool {
    // "1. Fire\n2. Smoke" and "1. The pump stops for days" are lists, and "Leak at the pump (2)"
    // is a sentence that ends in a number.
    let is_coded = Code::of_cell(cell).is_some_and(|(_, label)| {
        let is_long = label.split_whitespace().count() > 3;
        let is_prose = is_long && (cell.starts_with("1.") || cell.starts_with(label));
        is_level_word(before_explanation(label)) || !(is_prose || cell.contains('\n'))
    });
    let start = before_explanation(cell);
    number(cell).or_else(|| percentage(cell)).is_some()
        || is_coded
        || (is_level_word(start) && !cell[start.len()..].starts_with([',', ';']))
}

/// Counts of the kinds of cell, in a sample of a column's significant cells.
#[derive(Debug, Clone, Default)]
pub(super) struct Profile {
    pub filled: usize,
    pub distinct: usize,
    pub numbers: usize,
    /// Numbers too.
    pub ratings: usize,
    pub level_words: usize,
    /// Cells that start with a level, as "Low, since it is new" does.
    pub led_by_levels: usize,
    pub dates: usize,
    /// Cells such as "60,000 CHF".
    pub amounts: usize,
    /// Cells such as R-07, with a digit and no space.
    pub identifiers: usize,
    /// Cells of more than three words.
    pub sentences: usize,
    /// Cells such as "Y" or "C+I", with no word of three letters.
    pub marks: usize,
    pub strategies: usize,
    /// Cells that only say yes or no.
    pub answers: usize,
    pub opportunities: usize,
    pub threats: usize,
    pub greatest: f64,
}

impl Profile {
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let mut counts = rustc_hash::FxHashMap::<&str, usize>::default();
        for cell in cells {
            if let Some(count) = counts.get_mut(cell) {
                *count += 1;
            } else if counts.len() < SAMPLE {
                counts.insert(cell, 1);
            } else {
                break;
            }
        }
        let mut profile = Self::default();
        for (cell, count) in counts.into_iter().filter(|it| is_significant(it.0)) {
            let times = |is_so: bool| count * usize::from(is_so);
            let value = number(cell).or_else(|| percentage(cell));
            let has_digit = cell.contains(|c: char| c.is_ascii_digit());
            let words = cell.split_whitespace().count();
            profile.filled += count;
            profile.distinct += 1;
            profile.numbers += times(value.is_some());
            profile.ratings += times(is_rating(cell));
            profile.level_words +=
                times(is_level_word(Code::of_cell(cell).map_or(cell, |it| it.1)));
            profile.led_by_levels += times(is_level_word(before_explanation(cell)));
            profile.dates += times(has_digit && dates::spellings(cell).is_some());
            let digits = cell.bytes().filter(u8::is_ascii_digit).count();
            let has_unit = cell.contains(|c: char| c.is_uppercase() || "$€£¥₽".contains(c));
            profile.amounts += times(digits > 3 && has_unit && words <= 2 && value.is_none());
            profile.identifiers += times(has_digit && words == 1 && cell.len() <= 16);
            profile.sentences +=
                times(words > 3 || (words == 1 && !cell.is_ascii() && cell.len() > 36));
            let mut runs = cell.split(|c: char| !c.is_alphabetic());
            profile.marks +=
                times(!cell.contains(is_ideograph) && runs.all(|it| it.chars().count() < 3));
            profile.strategies += times(CellWord::Strategy.is(cell));
            profile.answers += times(CellWord::Answer.is(cell));
            profile.opportunities += times(CellWord::Opportunity.is(cell));
            profile.threats += times(CellWord::Threat.is(cell));
            profile.greatest = profile.greatest.max(value.unwrap_or(0.0));
        }
        // One "High, steady pressure" is prose, but a column of such cells has levels with reasons.
        if profile.holds_levels() {
            profile.ratings = profile.ratings.max(profile.led_by_levels);
        }
        profile
    }

    /// Whether nearly all cells are level words, with or without a reason.
    pub fn holds_levels(&self) -> bool {
        self.led_by_levels > 1 && self.led_by_levels * 4 >= self.filled * 3
    }

    /// Whether at least half the cells are among those counted. That holds in an empty column.
    pub fn mostly(&self, count: usize) -> bool {
        count * 2 >= self.filled
    }

    /// Whether there are cells, and all are among those counted.
    pub fn all(&self, count: usize) -> bool {
        count == self.filled && count > 0
    }

    pub fn holds_ratings(&self) -> bool {
        self.filled > 0 && self.mostly(self.ratings)
    }

    pub fn holds_numbers(&self) -> bool {
        self.filled > 0 && self.mostly(self.numbers)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_with_and_without_words() {
        let read = |text| Code::of_cell(text).map(|(code, label)| format!("{code}|{label}"));
        let cells = [
            "4",
            "E4 - High probability",
            "II Critical",
            "Remote (D)",
            "B: now and then",
        ];
        let expected = [
            "4|",
            "E4|High probability",
            "II|Critical",
            "D|Remote",
            "B|now and then",
        ];
        assert_eq!(cells.map(|cell| read(cell).unwrap()), expected);
        for text in ["A pump stops", "I think so", "2 weeks late", "0.5", "H"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
