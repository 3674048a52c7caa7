//! Rating columns that have only letters as their headers, such as S, O and D.

use crate::risk::Factor;
use crate::risk::language::LANGUAGES;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The factor of each abbreviation, by the set of letters that explains the most of them.
///
/// A letter alone says little: C is a consequence beside L, controllability beside S and E, and
/// the score beside G, F and D. So a set holds only if each of its factors has its letter or is
/// among those `named` in words, and if the values of each column `fit` its factor.
pub(in crate::register) fn spell_out(
    abbreviations: &[Option<&str>],
    named: &[Factor],
    fit: impl Fn(usize, Factor) -> bool,
) -> Vec<Option<Factor>> {
    let by_set = |set: &BTreeMap<String, Factor>| {
        let factor = |(column, letters): (usize, &Option<&str>)| {
            let letters = (*letters)?;
            // The i of "Si" is an index.
            let unindexed = letters
                .strip_suffix(char::is_lowercase)
                .filter(|it| it.starts_with(char::is_uppercase));
            let factor = set
                .get(&letters.to_uppercase())
                .or_else(|| set.get(unindexed?))?;
            fit(column, *factor).then_some(*factor)
        };
        let factors: Vec<_> = abbreviations.iter().enumerate().map(factor).collect();
        let is_lettered = |factor: &&Factor| factors.contains(&Some(**factor));
        let is_whole = set
            .values()
            .all(|it| is_lettered(&it) || named.contains(it));
        let new = set
            .values()
            .filter(is_lettered)
            .filter(|it| !named.contains(it))
            .count();
        is_whole.then_some((new, set.values().filter(is_lettered).count(), factors))
    };
    let none = || vec![None; abbreviations.len()];
    if abbreviations.iter().all(Option::is_none) {
        return none();
    }
    let sets = LANGUAGES.iter().flat_map(|it| &it.abbreviations);
    let best = sets
        .filter_map(by_set)
        .min_by_key(|(new, all, _)| Reverse((*new, *all)));
    // Beside ratings that are all named in words, one stray letter is something else.
    best.filter(|(new, all, _)| *new > 0 || *all > 1)
        .map_or_else(none, |it| it.2)
}
