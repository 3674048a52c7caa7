//! Scales whose steps are counted in numbers, letters or Roman numerals: their size and their names.

use super::direction::Direction;
use super::key::Key;
use super::words::{add_aliases, word_of};
use super::{Finder, Found, MOST_CELLS};
use crate::register::import::values::{Code, Notation};
use crate::register::role::Role;
use crate::risk::rating::level_words::{before_explanation, is_level_word};
use crate::risk::rating::scale::MAX_STEPS;
use crate::risk::{Factor, Scale, Stage};
use crate::sheet::cell::{fold, number, quoted, whole};
use std::collections::BTreeMap;

/// With this many rows, the greatest number in use is likely the top of the scale.
const MANY_ROWS: usize = 6;
const LONGEST_NAME: usize = 40;

/// A scale of which only the values are known so far.
pub(super) struct Counted {
    pub factor: Factor,
    pub notation: Notation,
    pub greatest: usize,
    /// What the sheet says of it, surest first.
    pub keys: Vec<Key>,
}

/// The step that a severity such as 3.33 is nearest to. Harm that is not zero has at least step 1.
pub(super) fn step_between(factor: Factor, cell: &str) -> Option<usize> {
    let value = number(cell).filter(|it| *it > 0.0 && it.fract() != 0.0)?;
    whole(value.round().max(1.0)).filter(|_| factor == Factor::Severity)
}

fn nearest_code(factor: Factor, cell: &str) -> Option<Code> {
    let between = || {
        let (notation, number) = (Notation::Number, step_between(factor, cell)?);
        Some(Code { notation, number })
    };
    Code::of_cell(cell).map(|it| it.0).or_else(between)
}

impl Finder<'_> {
    /// `None` if the factor's cells are words that no legend gives a number.
    pub(super) fn counted(&self, factor: Factor) -> Option<Counted> {
        let cells = self.cells(factor);
        let header = Key::of_header(self.header(factor));
        let mut codes: Vec<Code> = cells
            .iter()
            .filter_map(|it| nearest_code(factor, it))
            .collect();
        // A lone "H" or "L" is a word, and a stray "3" does not make words a counted scale.
        let is_worded = cells
            .iter()
            .filter(|it| Code::of_cell(it).is_none() && word_of(factor, it).is_some())
            .count()
            > codes.len();
        let legends = self.legends.iter().filter(|(of, _)| *of == Some(factor));
        let legends = legends
            .chain(self.legends.iter().filter(|(of, _)| of.is_none()))
            .map(|it| &it.1);
        if codes.is_empty() {
            let code_in = |key: &Key, cell: &str| {
                key.labels
                    .iter()
                    .find(|it| fold(before_explanation(it.1)) == fold(cell))
                    .map(|it| *it.0)
            };
            let by_key = |key: &Key| {
                cells
                    .iter()
                    .map(|cell| code_in(key, cell))
                    .collect::<Option<Vec<Code>>>()
            };
            codes = legends.clone().find_map(by_key).unwrap_or_default();
        } else if is_worded && codes.iter().any(|it| it.notation != Notation::Number) {
            return None;
        }
        let is_probability = || self.columns_of(factor).any(|it| self.is_probability(it));
        let notation = match codes.get(codes.len() / 2) {
            Some(code) => code.notation,
            // "From 0 to 1" is the range of a probability, which has no steps.
            None if cells.is_empty() && header.range.is_some() && !is_probability() => {
                Notation::Number
            }
            None => return None,
        };
        let numbers = codes
            .iter()
            .filter(|it| it.notation == notation)
            .map(|it| it.number);
        let greatest = numbers.filter(|it| *it <= MAX_STEPS).max().unwrap_or(0);
        let fits = |key: &&Key| {
            key.range.is_some_and(|it| it.1 >= greatest)
                && key.labels.keys().all(|it| it.notation == notation)
                && (notation == Notation::Number || !key.labels.is_empty())
        };
        // Of two legends for one factor, that with words says more than the axis of a matrix.
        let legend = legends.filter(fits).min_by_key(|key| {
            (
                key.places(factor).is_empty(),
                key.range.filter(|_| key.labels.is_empty()).map(|it| it.1),
            )
        });
        let mut beside = Key::of_cells(cells.iter().copied());
        if beside.labels.is_empty() {
            beside.labels = self.words_in_twin_column(factor).unwrap_or_default();
        }
        let keys = [header, beside]
            .into_iter()
            .chain(legend.cloned())
            .collect();
        Some(Counted {
            factor,
            notation,
            greatest,
            keys,
        })
    }

    /// The word for each number, where "Impact" has words and "Impact score" their numbers.
    fn words_in_twin_column(&self, factor: Factor) -> Option<BTreeMap<Code, String>> {
        let numbers = self.columns.rating(factor, Stage::Before)?;
        let mut twins = self.columns.layout.positions(|it| it == Role::Property);
        twins.find_map(|twin| {
            let evidence = &self.columns.evidence[twin];
            if evidence.meaning.input_factor() != Some(factor) || twin.abs_diff(numbers) > 2 {
                return None;
            }
            let mut labels = BTreeMap::new();
            for (line, cell) in self.table.values(twin).take(MOST_CELLS) {
                let Some((code, _)) = Code::of_cell(&line.cells[numbers]) else {
                    continue;
                };
                let (word, _) = word_of(factor, cell)?;
                if fold(labels.entry(code).or_insert_with(|| word.to_owned())) != fold(word) {
                    return None;
                }
            }
            Some(labels).filter(|it| it.len() > 1)
        })
    }

    pub(super) fn counted_scale(
        &self,
        scale: &Counted,
        all: &[Counted],
        direction: Direction,
    ) -> Found {
        let Counted {
            factor, notation, ..
        } = *scale;
        let (top, size_evidence) = self.top(scale, all, direction);
        let starts = scale.keys.iter().flat_map(|key| {
            key.range
                .map(|it| it.0)
                .into_iter()
                .chain(key.labels.keys().map(|it| it.number))
        });
        let has_class_zero = self
            .cells(factor)
            .iter()
            .any(|it| it.len() == 2 && it.ends_with('0') && notation != Notation::Number);
        let is_percent = top == 100 && self.cells(factor).contains(&"0");
        let from_zero = starts.min() == Some(0) || has_class_zero || is_percent;
        let size = top + usize::from(from_zero);
        let mut made = Scale {
            lowest_is_worst: direction.lowest_is_worst,
            from_zero,
            ..Scale::of_size(factor, size)
        };
        let code = |step| Code {
            notation,
            number: made.number(step),
        };
        let label = |step| {
            let labels = scale.keys.iter().enumerate().filter_map(|(at, key)| {
                Some((at, before_explanation(key.labels.get(&code(step))?)))
            });
            // A header's note has words such as "to" and "most severe" after its numbers.
            let mut names = labels.filter(|(at, it)| {
                (*at > 0 || is_level_word(it)) && (1..=LONGEST_NAME).contains(&it.chars().count())
            });
            names.next().map(|it| it.1)
        };
        let is_usual = notation == Notation::Number
            && size <= 5
            && !from_zero
            && matches!(factor, Factor::Likelihood | Factor::Severity)
            && (1..=size)
                .all(|step| label(step).is_none_or(|it| fold(it) == fold(&made.steps[step - 1])));
        let labels: Vec<(&str, usize)> = (1..=size)
            .filter_map(|step| Some((label(step)?, step)))
            .collect();
        if !is_usual {
            let is_unique = |name: &&str| labels.iter().filter(|it| it.0 == *name).count() == 1;
            let name = |step| {
                label(step)
                    .filter(is_unique)
                    .filter(|_| notation == Notation::Number)
                    .map_or_else(|| code(step).to_string(), str::to_owned)
            };
            made.steps = (1..=size).map(name).collect();
        }
        let cells = self.cells(factor);
        let steps = cells.iter().filter_map(|cell| {
            let by_code = nearest_code(factor, cell)
                .filter(|it| it.notation == notation)
                .and_then(|it| made.step_of_number(it.number));
            Some((
                *cell,
                by_code.or_else(|| {
                    labels
                        .iter()
                        .find(|it| fold(it.0) == fold(cell))
                        .map(|it| it.1)
                })?,
            ))
        });
        let steps: Vec<_> = steps.collect();
        add_aliases(&mut made, steps.into_iter());

        let [mildest, worst] = [1, size].map(|step| Code {
            notation,
            number: made.number(step),
        });
        let (header, key) = (quoted(self.header(factor)), factor.names().key);
        let other_end = if direction.lowest_is_worst {
            "highest"
        } else {
            "lowest"
        };
        let assumed = match (size_evidence, direction.evidence) {
            _ if cells.is_empty() => None,
            (Some(_), Some(_)) => None,
            (None, Some(_)) => Some((
                format!("{header} runs from {mildest} to {worst}"),
                format!("--steps {key}=N"),
            )),
            (Some(_), None) => Some((
                format!("{worst} is the worst in {header}"),
                format!("--worst {key}={other_end}"),
            )),
            (None, None) => Some((
                format!("{header} runs from {mildest} to {worst} with {worst} as the worst"),
                format!("--steps {key}=N, --worst {key}={other_end}"),
            )),
        };
        let by = |evidence: Option<&str>| {
            evidence.map_or("assumed".to_owned(), |it| format!("from {it}"))
        };
        Found {
            scale: made,
            evidence: match size_evidence == direction.evidence {
                true => by(size_evidence),
                false => format!(
                    "size {}, direction {}",
                    by(size_evidence),
                    by(direction.evidence)
                ),
            },
            assumed: assumed.into_iter().collect(),
        }
    }

    /// The highest number of the scale, and what tells it.
    fn top(
        &self,
        scale: &Counted,
        all: &[Counted],
        direction: Direction,
    ) -> (usize, Option<&'static str>) {
        if let Some(size) = self.settings.steps.get(&scale.factor) {
            return (*size, Some("the settings"));
        }
        let stated = |it: &Counted| {
            it.keys
                .iter()
                .find_map(|key| Some((key.range.filter(|it| it.1 > 1)?.1, Some(key.source))))
        };
        if let Some(stated) = stated(scale) {
            return stated;
        }
        let greatest = scale.greatest;
        match scale.notation {
            Notation::Roman => return (greatest.max(4), Some("the numerals")),
            Notation::Letter => return (greatest.max(5), Some("the letters")),
            Notation::Class(_) => return (greatest.max(2), None),
            Notation::Number => {}
        }
        let places = scale.keys[1].places(scale.factor);
        let last = places
            .last()
            .filter(|it| it.0 == greatest && greatest > 2)
            .map(|it| it.1);
        let is_end = |place: f64| match direction.lowest_is_worst {
            true => place < 1.3 || (greatest == 3 && place == 2.0),
            false => place >= 5.0 || place == 4.5 || (greatest == 3 && place == 4.0),
        };
        if last.is_some_and(is_end) && scale.factor != Factor::Detection {
            return (greatest, Some(scale.keys[1].source));
        }
        let numbered = all.iter().filter(|it| it.notation == Notation::Number);
        let of_all = numbered
            .clone()
            .map(|it| it.greatest)
            .filter(|it| *it <= 10)
            .max()
            .unwrap_or(0);
        let others = Some("the other rating columns");
        let values = if of_all == greatest {
            Some("the values")
        } else {
            others
        };
        let is_usual = !places.is_empty()
            && places
                .iter()
                .all(|(number, place)| place.round() == *number as f64);
        let rows = self.table.lines.len();
        match (greatest, of_all) {
            (11.., _) => (
                [20, 25, 50, 100]
                    .into_iter()
                    .find(|it| *it >= greatest)
                    .unwrap_or(100),
                Some("the values").filter(|_| greatest == 100),
            ),
            _ if self.columns.is_fmea
                && let Some((top, _)) = numbered
                    .clone()
                    .find_map(stated)
                    .filter(|it| it.0 >= greatest) =>
            {
                (top, others)
            }
            (_, 6..) if self.columns.is_fmea => (10, values),
            (..=5, _) if is_usual => (5, Some(scale.keys[1].source)),
            _ if self.has_detection() && rows < MANY_ROWS => (10, None),
            (10, _) => (10, values),
            (8.., _) => (10, None),
            (6.., _) => (greatest, None),
            _ if let Some((top, _)) = numbered
                .clone()
                .find_map(stated)
                .filter(|it| it.0 >= greatest && it.0 <= 5) =>
            {
                (top, others)
            }
            (_, 6..) => (5, None),
            (_, 5) => (5, values.filter(|_| !self.has_detection())),
            (_, 3) if all.len() > 1 && self.has_high_stated_rating() => {
                (3, Some("the sheet's own rating"))
            }
            (_, 3) if all.len() > 1 && rows >= MANY_ROWS => (3, None),
            (_, 4) if all.len() > 1 && rows >= 3 * MANY_ROWS => (4, None),
            _ => (5, None),
        }
    }

    /// On scales of five, steps up to 3 make no high risk.
    fn has_high_stated_rating(&self) -> bool {
        let column = self.columns.rating(Factor::StatedRating, Stage::Before);
        let mut cells = column
            .into_iter()
            .flat_map(|it| self.table.values(it))
            .take(400);
        cells.any(|(_, cell)| word_of(Factor::StatedRating, cell).is_some_and(|it| it.1 >= 4.0))
    }
}
