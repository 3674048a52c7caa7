//! Where the usual names of steps lie on a scale, in every language that has a table.

use super::Factor;
use crate::risk::language::{CellWord, LANGUAGES, LevelKind, Lexicon, words};
use std::sync::LazyLock;

/// Longer text is a sentence, of which only the start can be a level.
const LONGEST_LEVEL: usize = 64;

static LEVELS: LazyLock<Lexicon<(LevelKind, f64)>> = LazyLock::new(|| {
    let tables = LANGUAGES.iter().flat_map(|language| &language.levels);
    Lexicon::new(tables.flat_map(|(kind, table)| {
        table.iter().map(move |(place, list)| {
            let place = place.parse().expect("a test reads every table");
            (list.as_str(), (*kind, place))
        })
    }))
});

fn meanings(text: &str) -> Vec<(LevelKind, f64)> {
    if text.len() > LONGEST_LEVEL {
        return Vec::new();
    }
    // "High risk" and "Low probability" are the levels that they start with.
    let mut words = words(text);
    let is_noun = |word: &String| NOUNS.whole(std::slice::from_ref(word)).contains(&());
    let found = LEVELS.whole(&words);
    if !found.is_empty() || words.len() > 3 {
        return found;
    }
    words.retain(|word| !is_noun(word));
    for word in words.iter_mut().filter(|word| !LEVELS.knows(word)) {
        match LEVELS
            .respelt(word)
            .filter(|known| known.len() == word.len() || known.len() == word.len() + 1)
        {
            Some(known) => known.clone_into(word),
            None => return Vec::new(),
        }
    }
    LEVELS.whole(&words)
}

/// What a level can be a level of.
static NOUNS: LazyLock<Lexicon<()>> = LazyLock::new(|| {
    let terms = ["risk", "effect", "severity", "priority"];
    let lists = LANGUAGES.iter().flat_map(|language| {
        let lists = terms.iter().filter_map(|term| language.headers.get(*term));
        lists.map(|list| (list.as_str(), ()))
    });
    Lexicon::new(lists.chain([("probability, likelihood, chance", ())]))
});

/// The place of a word on a scale from 1 to 5. It has a fraction, so that neighbours such as
/// "critical" and "catastrophic" can be told apart.
pub(crate) fn place(factor: Factor, text: &str) -> Option<f64> {
    use LevelKind::*;
    let kinds: &[LevelKind] = match factor {
        Factor::Severity => &[Degree, Severity],
        Factor::StatedRating | Factor::StatedScore => &[Degree, Rating, Severity],
        _ => &[Degree, Likelihood],
    };
    let meanings = meanings(text);
    let of_kind = |kind: &LevelKind| meanings.iter().find(|it| it.0 == *kind);
    kinds.iter().find_map(of_kind).map(|it| it.1)
}

/// The place of a word that fits any scale, such as "low".
pub(crate) fn degree(text: &str) -> Option<f64> {
    let mut meanings = meanings(text).into_iter();
    meanings.find(|it| it.0 == LevelKind::Degree).map(|it| it.1)
}

/// Whether the text is a usual name of a step, on any scale.
pub(crate) fn is_level_word(text: &str) -> bool {
    !meanings(text).is_empty()
}

/// The text before an explanation: "High" in "High - twice last year" or "High ()".
pub(crate) fn before_explanation(text: &str) -> &str {
    let marks = text.find(['(', '（', '[', ':', '：', ',', ';', '\n', '–', '—']);
    let end = [marks, text.find(" -"), text.find("- "), text.find(". ")];
    text[..end.into_iter().flatten().min().unwrap_or(text.len())].trim()
}

/// Whether a category says that its risks are opportunities.
pub(crate) fn is_opportunity(category: &str) -> bool {
    CellWord::Opportunity.is(category)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_rise_in_every_language() {
        let scales = [
            (
                Factor::Likelihood,
                "Improbable;Remote;Occasional;Probable;Very likely;Almost certain",
            ),
            (
                Factor::Severity,
                "Negligible;Minor;Serious;Major;Hazardous;Critical;Catastrophic",
            ),
            (
                Factor::Likelihood,
                "крайне маловероятно;Низкая;Возможно;вероятно;Очень высокая",
            ),
            (Factor::Severity, "sehr gering;Gering;Mässig;hoch;kritisch"),
            (
                Factor::Severity,
                "Négligeable;Mineure;Modérée;Grave;Catastrophique",
            ),
            (
                Factor::Likelihood,
                "Muy baja;Baixa;Média;Probabile;Muito Alto",
            ),
            (Factor::StatedRating, "很低;低;Meduim;High risk;极高"),
        ];
        for (factor, words) in scales {
            let places = words
                .split(';')
                .map(|word| place(factor, word).expect(word));
            assert!(places.is_sorted_by(|a, b| a < b), "{words}");
        }
    }

    #[test]
    fn other_words_have_no_place() {
        for text in ["Highway", "Risk", "Low oil pressure", "Likely", ""] {
            assert_eq!(place(Factor::Severity, text), None, "{text}");
        }
    }
}
