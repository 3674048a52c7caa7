//! Whole messages and reports, as snapshots, so that a reviewer sees what a user sees.
//!
//! After a change that is meant, run the tests with `INSTA_UPDATE=always` and read the difference.

mod messages;
mod reports;

use crate::support::{Sandbox, project};
use std::fmt::Write;

/// A sandbox with copies of the example files, so that no output has a path of the checkout.
fn with_examples() -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in project("examples").read_dir().unwrap() {
        let (name, path) = entry.map(|it| (it.file_name(), it.path())).unwrap();
        if path.is_file() {
            std::fs::copy(path, sandbox.path(name.to_str().unwrap())).unwrap();
        }
    }
    sandbox
}

/// Each command with what it printed and its exit code.
fn transcript(sandbox: &Sandbox, commands: &[&[&str]]) -> String {
    let mut text = String::new();
    for args in commands {
        let outcome = sandbox.run(args);
        let printed = (outcome.stdout + &outcome.stderr).replace("\r\n", "\n");
        let (command, code) = (args.join(" "), outcome.code);
        writeln!(text, "$ steprdf {command}\n{printed}[exit {code}]\n").unwrap();
    }
    text
}

/// Compares the text with `expected/NAME.snap`.
#[track_caller]
fn assert_snapshot(name: &str, text: &str) {
    insta::with_settings!({
        snapshot_path => "expected",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, {
        insta::assert_snapshot!(name, text);
    });
}

/// An invented Part 21 file whose data starts on line 8.
fn part21(schema: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('{schema}'));\nENDSEC;\n\
         DATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}
