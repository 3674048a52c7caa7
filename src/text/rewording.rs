//! Rewords the advice in messages for a reader who has no command line.
//!
//! Messages are written once, with the command's flags. The library and the pages' forms each have
//! a table that puts their own names for those options in the flags' place.

use regex::{Captures, Regex};

/// Patterns and their replacements. An earlier one goes first, so the longer phrases lead.
pub(crate) struct Rewording(Vec<(Regex, &'static str)>);

impl Rewording {
    pub fn new(table: &[(&str, &'static str)]) -> Self {
        let compiled =
            |(pattern, words): &(&str, &'static str)| Some((Regex::new(pattern).ok()?, *words));
        Self(table.iter().filter_map(compiled).collect())
    }

    /// Whether the message may name a flag or a command. It spares compiling a table.
    pub fn may_concern(message: &str) -> bool {
        message.contains("--") || message.contains('`') || message.contains(" -o ")
    }

    pub fn apply(&self, message: &str) -> String {
        let reword = |text: String, (pattern, words): &(Regex, &str)| {
            let replacement = |found: &Captures<'_>| {
                let mut replaced = String::new();
                let is_data = is_in_a_word(&text, found.get_match().start());
                found.expand(if is_data { "$0" } else { words }, &mut replaced);
                replaced
            };
            pattern.replace_all(&text, replacement).into_owned()
        };
        self.0.iter().fold(message.to_owned(), reword)
    }
}

/// Whether these dashes are the user's text, as in `'--sheet'` or `old--base.stp`.
fn is_in_a_word(text: &str, start: usize) -> bool {
    let (before, rest) = text.split_at(start);
    rest.starts_with("--") && before.ends_with(|c: char| c.is_alphanumeric() || "'/\\".contains(c))
}

/// The lines of source code below these folders of `src` that keep a flag when they are reworded.
#[cfg(test)]
pub(crate) fn flags_left(table: &[(&str, &'static str)], folders: &[&str]) -> Vec<String> {
    use std::path::Path;

    fn lines_below(folder: &Path, lines: &mut Vec<String>) {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let skipped = ["tests.rs", "library_words.rs", "rewording.rs"];
            let is_skipped = skipped.iter().any(|name| path.ends_with(name));
            if path.is_dir() {
                lines_below(&path, lines);
            } else if path.extension().is_some_and(|it| it == "rs") && !is_skipped {
                let text = std::fs::read_to_string(path).unwrap();
                let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
                let code = code.lines().filter(|it| !it.trim_start().starts_with("//"));
                lines.extend(code.map(str::to_owned));
            }
        }
    }

    let rewording = Rewording::new(table);
    assert_eq!(rewording.0.len(), table.len(), "a pattern is no regex");
    let (flag, mut lines) = (Regex::new("--[a-z]{2}").unwrap(), Vec::new());
    for folder in folders {
        lines_below(&Path::new("src").join(folder), &mut lines);
    }
    lines.retain(|line| flag.is_match(line));
    assert!(lines.len() > 40);
    let reworded = lines.iter().map(|line| rewording.apply(line));
    reworded.filter(|line| flag.is_match(line)).collect()
}
