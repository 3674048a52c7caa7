//! Rewords the advice in messages for someone who has a form and no command line.

use regex::Regex;
use std::sync::LazyLock;

/// A pattern and its replacement. An earlier one goes first, so the longer phrases lead.
const REWORDINGS: &[(&str, &str)] = &[
    (
        r"to change that, give --[^\[]*$",
        "“Highest number” and “Worst end” can change that",
    ),
    (
        r"\[stated_score\] or \[columns\] in --settings",
        "“Read as”, or [stated_score] in “Further settings”",
    ),
    (
        r"\[columns\] in (a --settings file|--settings)",
        "“Read as”",
    ),
    (
        r"\[(likelihood|severity|detection|exposure|controllability|stated_rating|\{\w*\})\] in --settings",
        "“Names of the steps”",
    ),
    (
        r"--settings can give the scale",
        "“Names of the steps” can give the scale",
    ),
    (r"--settings", "“Further settings”"),
    (r"--steps (\S+)=N", "“Highest number” for the $1"),
    (
        r"--steps (\S+) with --worst lowest or --worst highest",
        "$1 as the “Highest number”, and choose the “Worst end”",
    ),
    (
        r"give --worst (\S+)=lowest if (.+) is the worst, or --worst \S+=highest if it is the mildest",
        "set “Worst end” for the $1: the lowest if $2 is the worst, the highest if it is the mildest",
    ),
    (
        r"--worst (\S+)=([\w{}]+)",
        "“Worst end” for the $1 as the $2",
    ),
    (
        r"--likelihood probability, --likelihood percent or --likelihood step",
        "“A bare likelihood is”",
    ),
    (r"--date-order( dmy or mdy)?", "“Order of dates”"),
    (
        r"choose one with --sheet, or give --sheet for each",
        "tick one under “Sheets”, or tick each",
    ),
    (r"--sheet", "“Sheets”"),
    (r"--dry-run shows", "“Read as” shows"),
    (
        r"(use )?--lenient skips bad records and reads the rest",
        "tick “Skip bad records” to read the rest",
    ),
    (r"use --lenient", "tick “Skip bad records”"),
    (r"--skip-geometry", "“Leave out geometry”"),
    (r"with --from", "under “Format”"),
    (r"with --encoding", "under “Encoding”"),
    (r"with --name", "under “Model name”"),
    (r"give --replace, or another name", "give another name"),
    (
        r"run `steprdf schema fetch ([^`]+)`( and give `--schema \w+`)?",
        "ask whoever runs this server to add the schema $1",
    ),
    (
        r"(give its file|name (its|their) schema) with --schema(, or choose with .*)?",
        "ask whoever runs this server to add the schema",
    ),
    (
        r"choose with --schema mim or --schema arm",
        "ask whoever runs this server to choose its schema",
    ),
    (r"; give one schema alone to force it", ""),
    (r"--schema", "the server's settings"),
    (
        r"`steprdf validate` (says why|lists them)",
        "the page Findings $1 once it is stored",
    ),
    (
        r"`import` and `--data` follow references from a path",
        "an upload is one file, so upload the others too",
    ),
    (
        r"the query `unmatched` lists them",
        "the page “Link parts” lists them",
    ),
    (r"`steprdf models` lists them", "the page Models lists them"),
    (r"add a model with `steprdf import FILE`", "upload a model"),
    (
        r"the server's --(max-body|timeout) sets this limit",
        "whoever runs this server sets this limit",
    ),
];

pub(crate) fn in_form_words(message: &str) -> String {
    static PATTERNS: LazyLock<Vec<(Regex, &str)>> = LazyLock::new(|| {
        let compiled =
            |(pattern, words): &(&str, &'static str)| Some((Regex::new(pattern).ok()?, *words));
        REWORDINGS.iter().filter_map(compiled).collect()
    });
    if !message.contains("--") && !message.contains('`') {
        return message.to_owned();
    }
    let reword = |text: String, (pattern, words): &(Regex, &str)| {
        pattern.replace_all(&text, *words).into_owned()
    };
    PATTERNS.iter().fold(message.to_owned(), reword)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::path::Path;

    fn lines_below(folder: &Path, lines: &mut Vec<String>) {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                lines_below(&path, lines);
            } else if path.extension().is_some_and(|it| it == "rs") && !path.ends_with("tests.rs") {
                let text = std::fs::read_to_string(path).unwrap();
                let code = text.split("#[cfg(test)]").next().unwrap().lines();
                let code = code.filter(|line| !line.trim_start().starts_with("//"));
                lines.extend(code.map(str::to_owned));
            }
        }
    }

    #[test]
    fn every_pattern_compiles() {
        for (pattern, _) in REWORDINGS {
            Regex::new(pattern).unwrap();
        }
    }

    #[test]
    fn no_message_about_reading_a_file_keeps_a_flag() {
        let (flag, mut lines) = (Regex::new("--[a-z]{3}").unwrap(), Vec::new());
        for folder in [
            "register",
            "sheet",
            "part21",
            "text",
            "risk",
            "schemas",
            "mapping",
            "convert/source",
            "convert/file_set",
        ] {
            lines_below(&Path::new("src").join(folder), &mut lines);
        }
        lines.retain(|line| flag.is_match(line));
        assert!(lines.len() > 40);
        let mut reworded: Vec<_> = lines.iter().map(|line| in_form_words(line)).collect();
        reworded.retain(|line| flag.is_match(line));
        assert_eq!(reworded, [""; 0]);
    }
}
