//! The samples, the examples and the files that steprdf writes have no violation.

use super::{report, results};
use crate::support::{self, Sandbox, project, text};
use std::path::{Path, PathBuf};

fn data_files(folder: &Path) -> Vec<PathBuf> {
    let files = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let is_data = |file: &PathBuf| {
        ["stp", "csv", "xlsx"]
            .iter()
            .any(|kind| file.extension().is_some_and(|e| e == *kind))
    };
    let files: Vec<_> = files.filter(is_data).collect();
    assert!(!files.is_empty(), "{}", folder.display());
    files
}

fn violations(sandbox: &Sandbox, args: &[&str], kind: &str) -> Vec<String> {
    let mut found = results(
        &report(sandbox, args),
        &["severity", "kind", "rule", "instance", "message"],
    );
    found.retain(|finding| finding.starts_with(&format!("violation {kind}")));
    found
}

/// Checks each file, and what is written from it in both layers.
fn assert_sound(folder: &Path) {
    let sandbox = Sandbox::new();
    for file in data_files(folder) {
        assert_eq!(
            violations(&sandbox, &[text(&file)], ""),
            [""; 0],
            "{}",
            file.display()
        );
        for layer in ["mim", "arm"] {
            sandbox.ok(&["convert", text(&file), "--view", layer, "-o", "written.stp"]);
            assert_eq!(
                violations(&sandbox, &["written.stp"], ""),
                [""; 0],
                "{} as {layer}",
                file.display()
            );
        }
    }
}

#[test]
fn the_examples_have_no_violation() {
    assert_sound(&project("examples"));
}

#[test]
fn the_samples_have_no_violation() {
    let Some(shared) = support::shared() else {
        return;
    };
    assert_sound(&shared.join("samples"));
}

fn assert_fits(layer: &str, schema: &str) {
    let Some(shared) = support::shared() else {
        return;
    };
    let schema = shared.join("corpus/schemas").join(schema);
    let sandbox = Sandbox::new();
    let mut wrong = Vec::new();
    for file in [
        data_files(&project("examples")),
        data_files(&shared.join("samples")),
    ]
    .concat()
    {
        sandbox.ok(&["convert", text(&file), "--view", layer, "-o", "written.stp"]);
        let found = violations(
            &sandbox,
            &["written.stp", "--schema", text(&schema)],
            "structure",
        );
        wrong.extend(
            found
                .iter()
                .map(|finding| format!("{}: {finding}", file.display())),
        );
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn written_mim_files_fit_ap242() {
    assert_fits("mim", "ap242e4.exp");
}

#[test]
fn written_arm_files_fit_ap233() {
    assert_fits("arm", "ap233-arm.exp");
}
