//! Whether a text has the words that a reader searches for.
//!
//! A word is found where it stands in the text, also inside a longer word, whatever the case and
//! the accents. It is also found in another form: "seals" finds "seal" and "SealRing", since they
//! have one stem. The language of a text is not known, so each language is tried.

use crate::product::Products;
use crate::risk::language::unaccented;
use frostem::{Algorithm, Stemmer};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Those of `ontology/languages/` whose words have endings.
const LANGUAGES: [Algorithm; 7] = [
    Algorithm::English,
    Algorithm::French,
    Algorithm::German,
    Algorithm::Italian,
    Algorithm::Portuguese,
    Algorithm::Russian,
    Algorithm::Spanish,
];
/// A shorter stem would find unrelated words.
const SHORTEST_STEM: usize = 3;
/// A German word of a length between these is also found at the end of a compound.
const SHORTEST_IN_COMPOUND: usize = 5;
const LONGEST_IN_COMPOUND: usize = 30;

pub(super) struct Search {
    phrase: String,
    words: Vec<Word>,
}

struct Word {
    plain: String,
    stems: Vec<(Algorithm, String)>,
    /// The first letters of the stems. Only a word that has them is worth stemming.
    start: String,
    /// For each word of the texts so far, whether it is a form of this one.
    forms: FxHashMap<String, bool>,
}

impl Search {
    pub fn new(typed: &str) -> Self {
        let words: BTreeSet<&str> = typed.split_whitespace().collect();
        Self {
            phrase: unaccented(typed.trim()),
            words: words.into_iter().map(Word::new).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// Whether the text has every word.
    pub fn finds(&mut self, text: &str) -> bool {
        self.is_empty() || {
            let plain = unaccented(text);
            self.words.iter_mut().all(|word| word.is_in(text, &plain))
        }
    }

    /// The products that have the words in their id, name, tags or material, and those with an
    /// occurrence of exactly this name.
    pub fn products(&mut self, all: &Products) -> BTreeSet<usize> {
        let mut found = BTreeSet::new();
        if self.is_empty() {
            return found;
        }
        for (index, product) in all.products.iter().enumerate() {
            // Any short word is inside some GlobalId, so only a whole one counts.
            let id =
                Some(&product.id).filter(|id| !product.is_ifc || unaccented(id) == self.phrase);
            let materials = product
                .definitions
                .iter()
                .map(|it| &all.definitions[*it].material);
            let texts = id
                .into_iter()
                .chain([&product.name])
                .chain(&product.tags)
                .chain(materials);
            if self.finds(&Vec::from_iter(texts.map(String::as_str)).join(" ")) {
                found.insert(index);
            }
        }
        let components = all.definitions.iter().flat_map(|parent| &parent.components);
        let named = components.filter(|used| {
            used.occurrences
                .iter()
                .any(|name| unaccented(name) == self.phrase)
        });
        found.extend(named.map(|used| all.definitions[used.definition].product));
        found
    }
}

impl Word {
    fn new(typed: &str) -> Self {
        let word = typed
            .trim_end_matches([',', '.', ';', '?'])
            .nfc()
            .collect::<String>()
            .to_lowercase();
        let is_word = word.chars().all(char::is_alphabetic);
        let stems = LANGUAGES
            .into_iter()
            .filter(|_| is_word)
            .map(|language| (language, stem(language, &word)));
        Self {
            plain: unaccented(typed),
            stems: stems
                .filter(|(_, stem)| stem.chars().count() >= SHORTEST_STEM)
                .collect(),
            start: unaccented(&word).chars().take(SHORTEST_STEM - 1).collect(),
            forms: FxHashMap::default(),
        }
    }

    fn is_in(&mut self, text: &str, plain_text: &str) -> bool {
        plain_text.contains(&self.plain)
            || (!self.stems.is_empty()
                && plain_text.contains(&self.start)
                && words(text).any(|word| self.has_form(word)))
    }

    fn has_form(&mut self, word: &str) -> bool {
        if let Some(known) = self.forms.get(word) {
            return *known;
        }
        let lower = word.nfc().collect::<String>().to_lowercase();
        let shares = |(language, own): &(Algorithm, String)| {
            // A compound loses a longer ending than its last word does alone, so its ends are tried.
            let may_be_compound =
                *language == Algorithm::German && own.len() >= SHORTEST_IN_COMPOUND;
            let mut ends = lower
                .char_indices()
                .rev()
                .take(LONGEST_IN_COMPOUND)
                .map(|(at, _)| &lower[at..]);
            stem(*language, &lower) == *own
                || (may_be_compound
                    && ends.any(|end| {
                        unaccented(end).starts_with(own) && stem(*language, end) == *own
                    }))
        };
        let is_form = unaccented(word).contains(&self.start) && self.stems.iter().any(shares);
        self.forms.insert(word.to_owned(), is_form);
        is_form
    }
}

/// The stemmers need the accents, so those go afterwards.
fn stem(language: Algorithm, lower_case: &str) -> String {
    unaccented(&Stemmer::new(language).stem(lower_case))
}

/// The runs of letters, parted also where a capital follows a small letter, as in CAD names.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let runs = text.split(|letter: char| !letter.is_alphabetic() && !is_combining_mark(letter));
    runs.flat_map(|mut rest| {
        std::iter::from_fn(move || {
            let mut pairs = rest.chars().zip(rest.char_indices().skip(1));
            let hump =
                pairs.find(|(before, (_, letter))| before.is_lowercase() && letter.is_uppercase());
            let word;
            (word, rest) = rest.split_at(hump.map_or(rest.len(), |(_, (index, _))| index));
            (!word.is_empty()).then_some(word)
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_found_in_any_form() {
        for (typed, text) in [
            ("seals", "The seal leaks"),
            ("seal", "Sealant"),
            ("leaking seals,", "The seal leaks"),
            ("battery", "Two batteries"),
            ("batteries", "BATTERY_2"),
            ("seals", "ShaftSealRing"),
            ("Dichtungen", "Wellendichtung undicht"),
            ("Schäden", "Schaden"),
            ("defaillances", "Mode de défaillance"),
            ("válvulas", "va\u{301}lvula"),
            ("guarnizioni", "guarnizione"),
            ("насосы", "Отказ насоса"),
            ("密封", "机械密封泄漏"),
            ("r-1", "R-10"),
            ("", ""),
        ] {
            assert!(Search::new(typed).finds(text), "{typed} in {text}");
        }
    }

    #[test]
    fn other_words_are_not_found() {
        for (typed, text) in [
            ("seals", "Sea water in the season"),
            ("seals shafts", "The seal leaks"),
            ("plates", "platform"),
            ("bus", "but"),
            ("R-10s", "R-10"),
            ("?", "seal"),
        ] {
            assert!(!Search::new(typed).finds(text), "{typed} in {text}");
        }
    }
}
