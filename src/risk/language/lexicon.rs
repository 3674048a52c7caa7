//! Looks up words and phrases, whatever their case, accents and endings.

use super::entries;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// How many letters may follow a stem.
const LONGEST_ENDING: usize = 4;

/// Whether the character is a word by itself, as in Chinese, which is written without spaces.
pub(crate) fn is_ideograph(character: char) -> bool {
    ('\u{3400}'..='\u{9fff}').contains(&character)
}

/// The text in lower case and without accents.
pub(crate) fn unaccented(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let letters = text.nfkd().filter(|c| !is_combining_mark(*c));
    letters
        .collect::<String>()
        .to_lowercase()
        .replace('ß', "ss")
}

/// The runs of letters and the runs of digits of a text, in lower case and without accents.
pub(crate) fn words(text: &str) -> Vec<String> {
    let plain = unaccented(text);
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    for character in plain.chars() {
        let continues = previous.is_alphanumeric()
            && previous.is_numeric() == character.is_numeric()
            && !is_ideograph(previous)
            && !is_ideograph(character);
        match words.last_mut() {
            _ if !character.is_alphanumeric() => {}
            Some(word) if continues => word.push(character),
            _ => words.push(character.into()),
        }
        previous = character;
    }
    words
}

/// A word of an entry.
struct Pattern {
    text: String,
    is_stem: bool,
}

impl Pattern {
    fn matches(&self, word: &str) -> bool {
        word.strip_prefix(&self.text).is_some_and(|ending| {
            ending.is_empty() || (self.is_stem && ending.chars().count() <= LONGEST_ENDING)
        })
    }
}

/// Entries of one or more words, each with a value.
pub(crate) struct Lexicon<T> {
    by_first_word: FxHashMap<String, Vec<(Vec<Pattern>, T)>>,
    /// Every word of every entry, and whether it is a stem.
    known: FxHashMap<String, bool>,
}

impl<T: Copy> Lexicon<T> {
    /// From lists as the language files have them, each with the value of its entries.
    pub fn new<'a>(lists: impl IntoIterator<Item = (&'a str, T)>) -> Self {
        let (mut by_first_word, mut known) = (FxHashMap::default(), FxHashMap::default());
        for (list, value) in lists {
            for entry in entries(list) {
                let patterns = entry.split(' ').flat_map(|part| {
                    let is_stem = part.ends_with('*');
                    let words = words(part).into_iter();
                    words.map(move |text| Pattern { text, is_stem })
                });
                let patterns: Vec<Pattern> = patterns.collect();
                for pattern in &patterns {
                    *known.entry(pattern.text.clone()).or_default() |= pattern.is_stem;
                }
                if let Some(first) = patterns.first() {
                    let alike: &mut Vec<_> = by_first_word.entry(first.text.clone()).or_default();
                    alike.push((patterns, value));
                }
            }
        }
        Self {
            by_first_word,
            known,
        }
    }

    /// How many words the longest entry at the start has, and its values. Of two entries with as
    /// many words, the one that spells out more of them holds.
    pub fn longest(&self, words: &[String]) -> (usize, Vec<T>) {
        let (mut best, mut values) = ((0, 0), Vec::new());
        let starts = words.first().into_iter().flat_map(|first| stems(first));
        for (patterns, value) in starts.filter_map(|it| self.by_first_word.get(it)).flatten() {
            let mut pairs = patterns.iter().zip(words);
            if patterns.len() > words.len() || !pairs.all(|(it, word)| it.matches(word)) {
                continue;
            }
            let merit = (
                patterns.len(),
                patterns.iter().map(|it| it.text.len()).sum(),
            );
            if merit > best {
                (best, values) = (merit, Vec::new());
            }
            if merit == best {
                values.push(*value);
            }
        }
        (best.0, values)
    }

    /// The values of the entries that are all of these words.
    pub fn whole(&self, words: &[String]) -> Vec<T> {
        let (length, values) = self.longest(words);
        if length == words.len() {
            values
        } else {
            Vec::new()
        }
    }

    /// Whether an entry has the word letter for letter.
    pub fn spells(&self, word: &str) -> bool {
        self.known.contains_key(word)
    }

    /// Whether an entry has the word or its stem.
    pub fn knows(&self, word: &str) -> bool {
        let has = |stem: &str| self.known.get(stem).is_some_and(|it| *it || stem == word);
        stems(word).any(has)
    }

    /// The known words that a compound such as "Fehlerursache" or "riskid" is made of.
    pub fn parts(&self, word: &str) -> Option<Vec<String>> {
        if self.knows(word) {
            return (word.len() > 1).then(|| vec![word.to_owned()]);
        }
        let ends = (3..word.len())
            .rev()
            .filter(|end| word.is_char_boundary(*end));
        let mut halves = ends.map(|end| word.split_at(end));
        // Only the longest known start is tried, which keeps the search linear.
        let (start, rest) =
            halves.find(|(start, rest)| self.known.contains_key(*start) && rest.len() > 1)?;
        // German joins words with an s or an n.
        let unjoined = rest.strip_prefix(['s', 'n']).filter(|it| self.knows(it));
        let mut parts = match unjoined.filter(|_| !self.knows(rest)) {
            Some(rest) => self.parts(rest)?,
            None => self
                .parts(rest)
                .or_else(|| self.parts(rest.strip_prefix('s')?))?,
        };
        parts.insert(0, start.to_owned());
        Some(parts)
    }

    /// The known word that this one is most likely a misspelling of: one letter off, or two in a
    /// long word. Short words are too much alike to tell.
    pub fn respelt(&self, word: &str) -> Option<&str> {
        let tolerance = match word.chars().count() {
            0..6 => return None,
            6..10 => 1,
            _ => 2,
        };
        let start = &word[..word.ceil_char_boundary(1)];
        let near = self.known.keys().filter(|known| {
            known.len().abs_diff(word.len()) <= tolerance * start.len() && known.starts_with(start)
        });
        let distances = near.map(|known| (strsim::osa_distance(word, known), known.as_str()));
        let (distance, known) = distances.min()?;
        (distance <= tolerance).then_some(known)
    }
}

/// The word, and the word less each ending that a stem may have.
fn stems(word: &str) -> impl Iterator<Item = &str> {
    let ends = word.char_indices().rev().take(LONGEST_ENDING);
    std::iter::once(word).chain(ends.map(|(end, _)| &word[..end]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_lose_case_and_accents() {
        assert_eq!(
            words("Maßnahme_2b (Gravité)"),
            ["massnahme", "2", "b", "gravite"]
        );
        assert_eq!(words("风险ID"), ["风", "险", "id"]);
    }

    #[test]
    fn the_longest_and_most_exact_entry_holds() {
        let lexicon = Lexicon::new([("fail*", 1), ("failed", 2), ("fail* mode*", 3)]);
        let found = ["failure", "failed", "Failure modes", "failsafely"];
        let found = found.map(|text| lexicon.whole(&words(text)));
        assert_eq!(found, [vec![1], vec![2], vec![3], vec![]]);
    }

    #[test]
    fn compounds_and_misspellings() {
        let lexicon = Lexicon::new([("eintritt, wahrscheinlichkeit, severity", ())]);
        let parts = lexicon.parts("eintrittswahrscheinlichkeit").unwrap();
        assert_eq!(parts, ["eintritt", "wahrscheinlichkeit"]);
        assert_eq!(lexicon.respelt("serverity"), Some("severity"));
        assert_eq!(lexicon.respelt("security"), None);
    }
}
