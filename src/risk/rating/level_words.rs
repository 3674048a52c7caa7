//! The usual names of the steps of a scale, in English and Russian.

use crate::sheet::cell::fold;

/// The words for the five usual steps, folded. Russian ones are stems, as they are inflected.
type Words = [&'static [&'static str]; 5];

pub(crate) const DEGREE_WORDS: Words = [
    &["verylow", "vl", "оченьнизк", "краиненизк"],
    &["low", "l", "низк"],
    &["medium", "med", "m", "moderate", "средн", "умеренн"],
    &["high", "h", "высок"],
    &["veryhigh", "vh", "оченьвысок", "краиневысок"],
];
pub(crate) const LIKELIHOOD_WORDS: Words = [
    &[
        "rare",
        "veryunlikely",
        "highlyunlikely",
        "improbable",
        "редк",
        "оченьредк",
        "краинемаловероятн",
    ],
    &["unlikely", "remote", "seldom", "маловероятн"],
    &["possible", "occasional", "возможн"],
    &["likely", "probable", "вероятн"],
    &[
        "almostcertain",
        "certain",
        "verylikely",
        "highlylikely",
        "frequent",
        "почтинаверняка",
        "почтинеизбежн",
        "оченьвероятн",
        "весьмавероятн",
        "част",
    ],
];
pub(crate) const SEVERITY_WORDS: Words = [
    &[
        "insignificant",
        "negligible",
        "trivial",
        "minimal",
        "незначительн",
        "несущественн",
        "минимальн",
    ],
    &["minor", "marginal", "мал", "небольш"],
    &["significant", "существенн"],
    &["major", "serious", "значительн", "серьезн", "крупн"],
    &[
        "severe",
        "catastrophic",
        "critical",
        "extreme",
        "катастрофическ",
        "критическ",
        "критичн",
    ],
];
const RUSSIAN_ENDINGS: &[&str] = &["", "о", "ая", "яя", "ое", "ее", "ыи", "ии", "ые", "ие"];

/// Which of the five usual steps a word names, counted from 1.
pub(crate) fn usual_step(words: &Words, folded: &str) -> Option<usize> {
    let matches = |stem: &&str| {
        folded
            .strip_prefix(*stem)
            .is_some_and(|ending| RUSSIAN_ENDINGS.contains(&ending))
    };
    words
        .iter()
        .position(|stems| stems.iter().any(matches))
        .map(|index| index + 1)
}

/// Whether the text is a usual name of a step, on either scale.
pub(crate) fn is_level_word(text: &str) -> bool {
    let folded = fold(text);
    [DEGREE_WORDS, LIKELIHOOD_WORDS, SEVERITY_WORDS]
        .iter()
        .any(|words| usual_step(words, &folded).is_some())
}

/// Whether a category says that its risks are opportunities.
pub(crate) fn is_opportunity(category: &str) -> bool {
    ["opportunity", "opportunities", "возможность"].contains(&fold(category).as_str())
}
