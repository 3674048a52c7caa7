//! Comparing the ids and names that people and CAD systems give to products.

use unicode_normalization::UnicodeNormalization;

/// What CAD systems call a product that the user has not named, less digits and punctuation.
static PLACEHOLDERS: &str = include_str!("placeholders.txt");

/// The text without case and blanks.
pub(crate) fn folded(text: &str) -> String {
    let letters = text.nfkc().filter(|letter| !letter.is_whitespace());
    letters.flat_map(char::to_lowercase).collect()
}

/// Whether an id or a name says nothing of the product, as `Part 1` or `Assem1` do.
pub(crate) fn is_placeholder(text: &str) -> bool {
    let letters = text.chars().filter(|letter| letter.is_alphabetic());
    let word: String = letters.flat_map(char::to_lowercase).collect();
    let longest_number = text.split(|letter: char| !letter.is_numeric());
    // A counter is short. More digits make a part number, as in `PART-10442`.
    let has_part_number = longest_number.map(str::len).any(|digits| digits > 3);
    if word.is_empty() {
        return text.chars().filter(|letter| letter.is_numeric()).count() < 3;
    }
    !has_part_number && PLACEHOLDERS.lines().any(|known| known == word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn default_names_are_placeholders_and_part_numbers_are_not() {
        let translator = "Open CASCADE STEP translator 7.5 2.1";
        for text in [
            "",
            " ",
            "---",
            "1",
            "Part 12",
            "Body001",
            "(Unsaved)",
            translator,
        ] {
            assert!(is_placeholder(text), "{text}");
        }
        for text in ["614004185023", "100", "PART-10442", "Body shell", "R2"] {
            assert!(!is_placeholder(text), "{text}");
        }
    }
}
