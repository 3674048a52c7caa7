//! Advice in the library's words, for every program but the `steprdf` command.

use super::rewording::Rewording;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Whether this process is the command. Unit tests see messages as they are written.
static IS_COMMAND: AtomicBool = AtomicBool::new(cfg!(test));

/// The options have the same names in Rust and in Python.
const REWORDINGS: &[(&str, &str)] = &[
    (
        r"give --replace, or another name with --name",
        "set the option `replace`, or give the model another name",
    ),
    (r"its own --name", "its own name"),
    (r"give another with --name", "give the model another name"),
    (r"--(lenient|encoding|infer|view|base)\b", "the option `$1`"),
    (r"--skip-geometry\b", "the option `skip_geometry`"),
    (r"--skip-status\b", "the option `skip_statuses`"),
    (r"--from\b", "the option `format`"),
    (r"give --risks a", "give a"),
    (r"give -o the", "give the"),
    // Risk registers.
    (r"in a --settings file", "in the settings"),
    (r"--settings\b", "the settings"),
    (
        r"--steps (\S+) with --worst lowest or --worst highest",
        "$1 under [steps] in the settings, and \"lowest\" or \"highest\" under [worst]",
    ),
    (r"--steps (\S+)=N", "`steps.$1 = N` in the settings"),
    (
        r"--worst (\S+)=([\w{}]+)",
        "`worst.$1 = \"$2\"` in the settings",
    ),
    (
        r"--likelihood probability, --likelihood percent or --likelihood step",
        "`numbers` in the settings: \"probability\", \"percent\" or \"step\"",
    ),
    (
        r"--date-order dmy or mdy",
        "`date_order` in the settings: \"dmy\" or \"mdy\"",
    ),
    (r"--date-order\b", "`date_order` in the settings"),
    (r"give --sheet for each", "list several there"),
    (r"--sheet\b", "`sheets` in the settings"),
    (
        r"--dry-run shows how each column is read",
        "[columns] in the settings can name the ratings",
    ),
    (r"; --dry-run does", "; a diff does"),
    // Schemas and shapes.
    (
        r"choose with --schema mim or --schema arm",
        "give mim or arm as the schema",
    ),
    (r"and give `--schema (\w+)`", "and give $1 as the schema"),
    (r"with --schema\b", "in the `schemas`"),
    (r"(of|from) --schema\b", "$1 the caller"),
    (r"--schema gives", "the caller gives"),
    (r"give shapes with --shapes", "give `shapes`"),
    (r"with another --shapes", "among the `shapes`"),
    // Stores, queries and reports.
    (r"give --store a", "give a"),
    (r"or name another with --store", "or open another"),
    (r"to --store\b", "as the store's address"),
    (r"use --data to work", "work"),
    (
        r"`import` and `--data` follow references from a path",
        "references are followed only where a path is opened as a set",
    ),
    (
        r"allow it with --allow-host \S+",
        "only the command calls other hosts",
    ),
    (r"--format json\b", "the JSON form"),
    (r"`steprdf validate`", "validation"),
    (r"`steprdf models` lists them", "`models()` lists them"),
    (r"add a model with `steprdf import FILE`", "import a file"),
    (
        r"make one with `steprdf import FILE`",
        "open it for writing to make it",
    ),
    (
        r"send it with `steprdf (query|update)`, or as the parameter `\w+`",
        "run it with `$1`",
    ),
];

/// From now on, messages keep the command's flags.
pub(crate) fn speak_as_command() {
    IS_COMMAND.store(true, Relaxed);
}

/// The message as this process's user can follow it.
pub(crate) fn for_caller(message: impl Into<String>) -> String {
    let message = message.into();
    if IS_COMMAND.load(Relaxed) || !Rewording::may_concern(&message) {
        return message;
    }
    in_library_words(&message)
}

fn in_library_words(message: &str) -> String {
    static REWORDING: LazyLock<Rewording> = LazyLock::new(|| Rewording::new(REWORDINGS));
    REWORDING.apply(message)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_message_of_the_library_keeps_a_flag() {
        let folders = std::fs::read_dir("src").unwrap().map(|it| it.unwrap());
        let folders = folders.filter(|it| it.path().is_dir());
        let names = Vec::from_iter(folders.map(|it| it.file_name().into_string().unwrap()));
        let mut folders = Vec::from_iter(names.iter().map(String::as_str));
        folders.retain(|name| !["cli", "server", "pages"].contains(name));
        let mut left = super::super::flags_left(REWORDINGS, &folders);
        // The server's limits hold only in the command.
        left.retain(|line| !line.contains("the server's --"));
        assert_eq!(left, [""; 0]);
    }

    #[test]
    fn the_users_text_is_not_reworded() {
        assert_eq!(
            in_library_words("a--base.csv: sheet '--sheet' is not read; --sheet chooses sheets"),
            "a--base.csv: sheet '--sheet' is not read; `sheets` in the settings chooses sheets"
        );
    }
}
