//! Rewords the advice in messages for someone who has a form and no command line.

use crate::text::Rewording;
use std::sync::LazyLock;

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
    static REWORDING: LazyLock<Rewording> = LazyLock::new(|| Rewording::new(REWORDINGS));
    match Rewording::may_concern(message) {
        true => REWORDING.apply(message),
        false => message.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_message_about_reading_a_file_keeps_a_flag() {
        let folders = [
            "register",
            "sheet",
            "part21",
            "text",
            "risk",
            "schemas",
            "mapping",
            "convert/source",
            "convert/file_set",
        ];
        assert_eq!(crate::text::flags_left(REWORDINGS, &folders), [""; 0]);
    }
}
