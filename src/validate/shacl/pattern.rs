//! The regular expressions of `sh:pattern`, which are XPath's.

use regex::{Regex, RegexBuilder};

pub(super) fn compile(pattern: &str, flags: &str) -> Result<Regex, String> {
    if let Some(unknown) = flags.chars().find(|flag| !"smixq".contains(*flag)) {
        return Err(format!(
            "'{unknown}' is not one of the flags s, m, i, x and q"
        ));
    }
    let pattern = if flags.contains('q') {
        regex::escape(pattern)
    } else {
        translate(pattern, flags.contains('x'))
    };
    RegexBuilder::new(&pattern)
        .dot_matches_new_line(flags.contains('s'))
        .multi_line(flags.contains('m'))
        .case_insensitive(flags.contains('i'))
        .build()
        .map_err(|cause| {
            let cause = cause.to_string();
            cause
                .lines()
                .last()
                .unwrap_or_default()
                .trim_start_matches("error: ")
                .to_owned()
        })
}

/// Rewrites what the regex crate would read in another way, or not at all.
fn translate(pattern: &str, skip_spaces: bool) -> String {
    let mut translated = String::new();
    let mut open_classes = 0_usize;
    let mut characters = pattern.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\\' => match characters.next() {
                Some('i') => translated.push_str(r"[\p{L}_:]"),
                Some('I') => translated.push_str(r"[^\p{L}_:]"),
                Some('c') => translated.push_str(r"[\w.:\-]"),
                Some('C') => translated.push_str(r"[^\w.:\-]"),
                escaped => translated.extend(std::iter::once('\\').chain(escaped)),
            },
            '-' if open_classes > 0 && characters.peek() == Some(&'[') => translated.push_str("--"),
            '&' | '~' if open_classes > 0 => translated.extend(['\\', character]),
            ' ' | '\t' | '\n' | '\r' if skip_spaces && open_classes == 0 => {}
            _ => {
                match character {
                    '[' => open_classes += 1,
                    ']' => open_classes = open_classes.saturating_sub(1),
                    _ => {}
                }
                translated.push(character);
            }
        }
    }
    translated
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn xpath_syntax_keeps_its_meaning() {
        let matches = |pattern, flags, text| compile(pattern, flags).unwrap().is_match(text);
        assert!(matches("^[a-z-[aeiou]]+$", "", "xyz"));
        assert!(!matches("^[a-z-[aeiou]]+$", "", "xaz"));
        assert!(matches(r"^\i\c*$", "", "a-1"));
        assert!(matches("^a # [ ]$", "x", "a# "));
        assert!(!matches("a.c", "q", "abc"));
        assert!(
            compile(r"(a)\1", "")
                .unwrap_err()
                .contains("backreferences")
        );
    }
}
