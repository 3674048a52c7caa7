//! The words of quantities in headers and cells.

use crate::risk::language::{LANGUAGES, Lexicon, words};
use serde::Deserialize;
use std::sync::LazyLock;

/// A key of `[quantities]` in a language file. One word may stand for several, as "yearly" does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
#[rustfmt::skip]
pub(crate) enum Word {
    // What a column measures. `Money` and `Schedule` alone do not say that it is a loss.
    Cost, Money, Delay, Schedule, Frequency, Impact, Exposure,
    // Which part of an estimate it holds.
    Minimum, MostLikely, Maximum, Range, Percentile, Distribution, Parameter, Unit,
    /// The amount is weighted by the probability already.
    Expected,
    Filler,
    /// The name of the distribution that has one value.
    Fixed,
    /// The status of a risk that can no longer occur.
    Closed,
    Thousand, TenThousand, Lakh, Million, Crore, HundredMillion, Billion,
    Euro, Dollar, Pound, Rouble, Yuan,
    Per, Hour, Day, WorkingDay, Week, Month, Year,
    Once, Twice, To, About,
}

pub(crate) static WORDS: LazyLock<Lexicon<Word>> = LazyLock::new(|| {
    let lists = LANGUAGES.iter().flat_map(|language| &language.quantities);
    Lexicon::new(lists.map(|(word, list)| (list.as_str(), *word)))
});

impl Word {
    /// Whether the whole text is such a word.
    pub fn is(self, text: &str) -> bool {
        WORDS.whole(&words(text)).contains(&self)
    }
}
