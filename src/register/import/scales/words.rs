//! Scales whose steps are the owner's words. Different words stay different steps.

use crate::register::import::values::Code;
use crate::risk::rating::level_words::{before_explanation, degree, place};
use crate::risk::rating::scale::MAX_STEPS;
use crate::risk::{Factor, Scale};
use crate::sheet::cell::{fold, number, percentage};

/// How many spellings of its steps a scale keeps.
const MOST_ALIASES: usize = 200;

/// A level, with the cells that say it.
pub(super) struct Level<'a> {
    pub place: f64,
    pub name: &'a str,
    pub cells: Vec<&'a str>,
}

/// The word of a cell such as "High", "High (twice a year)" or "12 - High", and its place.
pub(in crate::register) fn word_of(factor: Factor, cell: &str) -> Option<(&str, f64)> {
    let label = Code::of_cell(cell).map_or("", |it| it.1);
    let words = [cell, before_explanation(cell), before_explanation(label)];
    words
        .into_iter()
        .find_map(|word| Some((word, place(factor, word)?)))
}

/// The levels that the cells name, mildest first. Cells with no known word are left out.
pub(super) fn levels<'a>(factor: Factor, cells: &[&'a str]) -> Vec<Level<'a>> {
    let mut levels: Vec<Level<'a>> = Vec::new();
    for &cell in cells {
        let range = || {
            Some((cell, 1.0 + 4.0 * middle_of_range(cell)?))
                .filter(|_| factor == Factor::Likelihood)
        };
        let Some((name, place)) = word_of(factor, cell).or_else(range) else {
            continue;
        };
        match levels.iter().position(|level| level.place == place) {
            Some(known) => levels[known].cells.push(cell),
            None if levels.len() < MAX_STEPS => levels.push(Level {
                place,
                name,
                cells: vec![cell],
            }),
            None => {}
        }
    }
    levels.sort_by(|a, b| a.place.total_cmp(&b.place));
    levels
}

/// The probability in the middle of "10-30%", or just inside "<10%" or ">70%".
fn middle_of_range(cell: &str) -> Option<f64> {
    let numbers = cell
        .split(|c: char| !c.is_ascii_digit() && c != '.')
        .filter_map(number);
    let is_plain = cell.contains('%') && percentage(cell).is_none() && cell.len() < 24;
    let middle = match numbers.collect::<Vec<_>>()[..] {
        [low, high] => f64::midpoint(low, high),
        [limit] if cell.starts_with(['<', '≤']) => limit / 2.0,
        [limit] if cell.starts_with(['>', '≥']) => f64::midpoint(limit, 100.0),
        _ => return None,
    };
    (is_plain && middle <= 100.0).then_some(middle / 100.0)
}

/// Whether the levels are no more than low, medium and high.
pub(super) fn are_three_degrees(levels: &[Level<'_>]) -> bool {
    levels
        .iter()
        .all(|it| degree(it.name).is_some_and(|place| [2.0, 3.0, 4.0].contains(&place)))
}

/// A scale of `size` steps, or more if there are more levels, with each level as near to its usual
/// step as its neighbours allow.
pub(super) fn scale(factor: Factor, levels: &[Level<'_>], size: usize) -> Scale {
    let offset = usize::from(size == 3);
    let size = size.max(levels.len());
    let mut steps: Vec<usize> = Vec::new();
    for (index, level) in levels.iter().enumerate() {
        let usual = (level.place.round() as usize).saturating_sub(offset);
        let (least, most) = (
            steps.last().map_or(1, |it| it + 1),
            size - (levels.len() - 1 - index),
        );
        steps.push(usual.clamp(least, most));
    }
    let mut scale = Scale::of_size(factor, size);
    let is_usual = levels
        .iter()
        .zip(&steps)
        .all(|(level, step)| fold(level.name) == fold(&scale.steps[step - 1]));
    if !is_usual {
        // A step that the sheet does not use gets no word of ours.
        scale.steps = (1..=size).map(|step| step.to_string()).collect();
        for (level, step) in levels.iter().zip(&steps) {
            level.name.clone_into(&mut scale.steps[step - 1]);
        }
    }
    add_aliases(
        &mut scale,
        levels
            .iter()
            .zip(steps)
            .flat_map(|(level, step)| level.cells.iter().map(move |cell| (*cell, step))),
    );
    scale
}

/// Makes each cell a name of its step, unless the scale already reads it so.
pub(super) fn add_aliases<'a>(scale: &mut Scale, cells: impl Iterator<Item = (&'a str, usize)>) {
    for (cell, step) in cells {
        if scale.aliases.len() < MOST_ALIASES && scale.step_of_name(cell) != Some(step) {
            scale.aliases.insert(cell.to_owned(), step);
        }
    }
}
