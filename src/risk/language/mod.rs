//! The words of risk sheets in each language, from the tables in `ontology/languages/`.

mod lexicon;

pub(crate) use lexicon::{Lexicon, is_ideograph, unaccented, words};

use super::Factor;
use include_dir::{Dir, include_dir};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::sync::LazyLock;

static FOLDER: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/ontology/languages");

/// One file of the folder. Each string lists entries, parted by commas.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Language {
    /// The names of the months, January first.
    pub months: Vec<String>,
    pub weekdays: String,
    /// Words in a date that say nothing, such as "th".
    pub date_fillers: String,
    /// Sets of letters that head rating columns together, such as S, O and D.
    pub abbreviations: Vec<BTreeMap<String, Factor>>,
    /// The words of headers, by the term that they stand for.
    pub headers: BTreeMap<String, String>,
    cells: BTreeMap<CellWord, String>,
    /// The words of costs, delays and frequencies.
    pub quantities: BTreeMap<super::quantity::Word, String>,
    /// The names of steps, by their place on a scale from 1 to 5.
    pub levels: BTreeMap<LevelKind, BTreeMap<String, String>>,
}

/// What a level word measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum LevelKind {
    /// Anything: low, medium, high.
    Degree,
    Likelihood,
    Severity,
    /// A whole risk: acceptable, intolerable.
    Rating,
}

/// What a word in a cell can say, other than a level.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum CellWord {
    /// There is nothing here: none, TBD.
    Placeholder,
    /// The cell above holds here too.
    Ditto,
    Total,
    /// A legend or a footer starts here.
    Legend,
    /// The title of a legend that holds for every rating.
    Scale,
    /// In the name of a sheet that only shows how to fill in the register.
    Example,
    /// An option for dealing with a risk, such as "Accept", that names no treatment.
    Strategy,
    /// A strategy that only an opportunity has, such as "Exploit".
    Pursuit,
    /// In the header of measures that act after the event, such as "Contingency plan".
    Recovery,
    /// "And" or "or".
    Conjunction,
    /// Yes or no.
    Answer,
    Opportunity,
    Threat,
    /// The worst end of a scale, as in "10 = most severe".
    Worst,
    Best,
}

/// English comes first, so its meaning of a word that several languages have holds.
pub(crate) static LANGUAGES: LazyLock<Vec<Language>> = LazyLock::new(|| {
    let is_table = |file: &&include_dir::File<'_>| file.path().extension() == Some("toml".as_ref());
    let mut files: Vec<_> = FOLDER.files().filter(is_table).collect();
    files.sort_by_key(|file| (!file.path().ends_with("en.toml"), file.path()));
    let parse = |file: &include_dir::File<'_>| {
        toml::from_slice(file.contents())
            .unwrap_or_else(|error| panic!("ontology/languages/{}: {error}", file.path().display()))
    };
    files.into_iter().map(parse).collect()
});

static CELL_WORDS: LazyLock<Lexicon<CellWord>> = LazyLock::new(|| {
    let lists = LANGUAGES.iter().flat_map(|language| &language.cells);
    Lexicon::new(lists.map(|(word, list)| (list.as_str(), *word)))
});

/// The entries of a list in a language file.
pub(crate) fn entries(list: &str) -> impl Iterator<Item = &str> {
    list.split(',').map(str::trim).filter(|it| !it.is_empty())
}

impl CellWord {
    /// Whether the whole text is such a word.
    pub fn is(self, text: &str) -> bool {
        text.len() <= 48 && CELL_WORDS.whole(&words(text)).contains(&self)
    }

    /// Whether the text starts with such a word.
    pub fn starts(self, text: &str) -> bool {
        CELL_WORDS.longest(&words(text)).1.contains(&self)
    }
}

/// Whether the header says that all its measures act after the event. "Contingency plan" does, and
/// "Mitigation / contingency" does not.
pub(crate) fn heads_recovery(header: &str) -> bool {
    let has = |kind, words: &[String]| {
        (0..words.len()).any(|at| CELL_WORDS.longest(&words[at..]).1.contains(&kind))
    };
    header.split(['/', '&', ',', '+']).all(|part| {
        let words = words(part);
        let mut choices =
            words.split(|word| has(CellWord::Conjunction, std::slice::from_ref(word)));
        choices.all(|choice| has(CellWord::Recovery, choice))
    })
}

/// Whether the cell is empty, or says so with a dash, "n/a" or the like.
pub(crate) fn is_placeholder(text: &str) -> bool {
    let plain = |c: char| c.is_alphabetic() || "-–—?./ ".contains(c);
    if text.len() > 24 || !text.chars().all(plain) {
        return false;
    }
    let letters = text.replace(|c: char| !c.is_alphabetic() && c != ' ', "");
    letters.trim().is_empty() || CellWord::Placeholder.is(&letters)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_table_has_twelve_months_or_none() {
        assert!(LANGUAGES.len() >= 8);
        assert!(LANGUAGES.iter().all(|it| matches!(it.months.len(), 0 | 12)));
    }

    #[test]
    fn only_a_header_that_is_all_about_recovery_heads_it() {
        for header in [
            "Contingency plan",
            "Plan de contingencia",
            "Recovery or fallback",
            "Notfallplan",
            "应急措施",
        ] {
            assert!(heads_recovery(header), "{header}");
        }
        for header in [
            "",
            "Mitigation",
            "Mitigation / contingency",
            "Prevention and recovery",
        ] {
            assert!(!heads_recovery(header), "{header}");
        }
    }

    #[test]
    fn placeholders_in_several_languages() {
        for text in ["", "—", "N/A", "t.b.d.", "н/д", "Keine", "无"] {
            assert!(is_placeholder(text), "{text}");
        }
        for text in ["0", "None of the pumps", "A"] {
            assert!(!is_placeholder(text), "{text}");
        }
    }
}
