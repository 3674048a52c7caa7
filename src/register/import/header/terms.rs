//! Turns the words of a header, in any language, into the terms that they stand for.

use crate::risk::language::{LANGUAGES, Lexicon, is_ideograph, words};
use serde::Deserialize;
use serde::de::IntoDeserializer;
use std::sync::LazyLock;

/// A key of `[headers]` in a language file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[rustfmt::skip]
pub(in crate::register) enum Term {
    Filler,
    // What a row is about.
    Risk, Hazard, Threat, Failure, FailureMode, Problem, Deviation, Event, Situation, Opportunity,
    // What is said of it.
    Id, Reference, Tag, Number, Name, Summary, Description, Statement, Category, Type, Version, Context,
    Perception, FollowsFrom, Cause, Driver, Effect, Harm, Scope,
    // Ratings.
    Likelihood, Severity, Detection, Exposure, Controllability, Level, Class, Score, Priority,
    RiskLevel, RiskScore, Dimension,
    // Measures.
    Control, Treatment, Prevention, Strategy, Method, Planned,
    // What it affects.
    Product, Item, System, Affected, Function,
    // Who and when.
    Owner, Responsible, Person, Status, Date, Current, After, Target, Before,
    /// The last in a chain of effects, a total, or the rating after treatment.
    Final,
    /// A word such as "rationale", which says that the column only talks about another.
    Remark,
}

/// A set of terms.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::register) struct Terms(u64);

impl Terms {
    pub const fn of(terms: &[Term]) -> Self {
        let (mut bits, mut index) = (0, 0);
        while index < terms.len() {
            bits |= 1 << terms[index] as u64;
            index += 1;
        }
        Self(bits)
    }

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn has(self, term: Term) -> bool {
        self.has_any(&[term])
    }

    pub fn has_any(self, terms: &[Term]) -> bool {
        self.0 & Self::of(terms).0 != 0
    }

    pub fn is_within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

static HEADER_WORDS: LazyLock<Lexicon<Term>> = LazyLock::new(|| {
    let lists = LANGUAGES.iter().flat_map(|language| &language.headers);
    Lexicon::new(lists.map(|(term, list)| {
        let term: Result<_, serde::de::value::Error> =
            Term::deserialize(term.as_str().into_deserializer());
        (list.as_str(), term.expect("a test reads every table"))
    }))
});

/// The most words that a header has, outside its notes.
const MOST_WORDS: usize = 24;

/// What the words of a text stand for.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::register) struct Phrase {
    pub terms: Terms,
    /// How many words stand for nothing that is known.
    pub unknown: u8,
}

impl Phrase {
    /// Takes compounds apart, and mends misspellings and words that a line end has broken.
    pub fn of(text: &str) -> Self {
        let mut written = words(
            &text
                .replace(['#', '№'], " no ")
                .replace("°", "o ")
                .replace('º', "o "),
        );
        written.retain(|word| !word.starts_with(char::is_numeric));
        if written.len() > MOST_WORDS {
            return Self::default();
        }
        let lexicon = &*HEADER_WORDS;
        let whole = written.concat();
        if written.len() > 2
            && whole.len() > 2
            && written.iter().all(|it| it.len() == 1)
            && lexicon.knows(&whole)
        {
            return Self::of_words(vec![whole]);
        }
        let mut mended = Vec::new();
        let mut written = written.into_iter().peekable();
        while let Some(word) = written.next() {
            let is_rest_of_word = |next: &String| {
                let is_known = lexicon.knows(&word) && lexicon.knows(next);
                !is_known && word.len() + next.len() > 5 && lexicon.spells(&format!("{word}{next}"))
            };
            if let Some(next) = written.next_if(is_rest_of_word) {
                mended.push(word + &next);
            } else if let Some(parts) = lexicon.parts(&word) {
                mended.extend(parts);
            } else {
                mended.push(lexicon.respelt(&word).map_or(word, str::to_owned));
            }
        }
        Self::of_words(mended)
    }

    fn of_words(mut words: Vec<String>) -> Self {
        // "Action by" is a person and "Action" a treatment, so fillers count in a whole header.
        let terms = HEADER_WORDS.whole(&words);
        if words.len() > 1 && !terms.is_empty() && !terms.contains(&Term::Filler) {
            return Self {
                terms: Terms::of(&terms),
                unknown: 0,
            };
        }
        words.retain(|word| {
            let terms = HEADER_WORDS.whole(std::slice::from_ref(word));
            terms.is_empty() || terms.iter().any(|term| *term != Term::Filler)
        });
        let (mut phrase, mut rest) = (Self::default(), words.as_slice());
        let mut in_unknown_ideographs = false;
        while let Some(first) = rest.first() {
            let (length, mut terms) = HEADER_WORDS.longest(rest);
            terms.retain(|term| *term != Term::Filler);
            phrase.terms = phrase.terms.and(Terms::of(&terms));
            let is_ideograph = length == 0 && first.starts_with(is_ideograph);
            // A lone letter is a symbol, as in "Severity S".
            let is_word = first.chars().count() > 1 || (is_ideograph && !in_unknown_ideographs);
            phrase.unknown += u8::from(length == 0 && is_word);
            in_unknown_ideographs = is_ideograph;
            rest = &rest[length.max(1)..];
        }
        phrase
    }
}
