//! Advice for a word too many on the command line, which is most often a file that lacks its flag.

use clap::error::{ContextKind, ContextValue, ErrorKind};
use std::ffi::OsString;

const ADVICE: [(&str, &str); 6] = [
    ("convert", "it takes one file; name the output with -o"),
    ("export", "it takes one model; name the output with -o"),
    (
        "ontology",
        "name the output with -o, and a schema's file with --schema",
    ),
    (
        "query",
        "give files with --data, and put a query's text in quotes",
    ),
    ("update", "put the update's text in quotes"),
    (
        "validate",
        "it takes one file or model; give others with --schema or --shapes",
    ),
];

pub(super) fn advised(mut error: clap::Error, arguments: &[OsString]) -> clap::Error {
    let is_word = |stray: &ContextValue| !stray.to_string().starts_with('-');
    if error.kind() == ErrorKind::UnknownArgument
        && error.get(ContextKind::InvalidArg).is_some_and(is_word)
        && let Some(command) = arguments
            .iter()
            .skip(1)
            .find(|word| !word.as_encoded_bytes().starts_with(b"-"))
        && let Some((_, advice)) = ADVICE.iter().find(|(name, _)| command == name)
    {
        error.insert(
            ContextKind::Suggested,
            ContextValue::StyledStrs(vec![(*advice).into()]),
        );
    }
    error
}
