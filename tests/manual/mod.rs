//! What the manual says is so: its commands run, its links lead somewhere, its layers hold.

mod help;

#[cfg(all(unix, feature = "rocksdb"))]
use crate::support;
use crate::support::project;
use std::path::{Path, PathBuf};

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(path).unwrap()
}

fn files_below(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let found = paths.flat_map(|path| {
        if path.is_dir() {
            files_below(&path, extension)
        } else {
            vec![path]
        }
    });
    found
        .filter(|path| path.extension().is_some_and(|it| it == extension))
        .collect()
}

/// Runs a script in the sandbox, which is also its home, with steprdf on its path.
#[cfg(all(unix, feature = "rocksdb"))]
fn shell(sandbox: &support::Sandbox, script: &str) -> std::process::Output {
    let binaries = Path::new(env!("CARGO_BIN_EXE_steprdf")).parent().unwrap();
    let search = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut shell = std::process::Command::new("bash");
    shell
        .args(["-e", "-o", "pipefail", "-c", script])
        .current_dir(sandbox.path(""))
        .env("HOME", sandbox.path(""))
        .env("PATH", search)
        .env("STEPRDF_SCHEMAS", sandbox.path("schemas"))
        .env_remove("STEPRDF_STORE");
    shell.output().unwrap()
}

/// Runs each `sh` block of steprdf commands. A `text` block after one is its warnings and its
/// output, or their start if it ends in "...". No warning may go unshown.
#[cfg(all(unix, feature = "rocksdb"))]
fn follow(page: &str, sandbox: &support::Sandbox) -> usize {
    let (text, mut printed, mut blocks) = (read(project(page)), String::new(), 0);
    for block in text.split("```").skip(1).step_by(2) {
        if let Some(expected) = block.strip_prefix("text\n") {
            let printed = std::mem::take(&mut printed).replace('\r', "");
            match expected.strip_suffix("...\n") {
                Some(start) => assert!(printed.starts_with(start), "{printed}"),
                None => assert_eq!(printed, expected),
            }
        } else if let Some(script) = block
            .strip_prefix("sh\n")
            .filter(|script| script.starts_with("steprdf"))
        {
            assert!(!printed.starts_with("warning"), "{printed}");
            let done = shell(sandbox, script);
            let said = String::from_utf8_lossy(&done.stderr);
            let differs = i32::from(script.starts_with("steprdf diff"));
            assert_eq!(done.status.code(), Some(differs), "{script}{said}");
            let warnings = said
                .split_inclusive('\n')
                .filter(|it| it.contains("warning"));
            printed = warnings.collect::<String>() + &String::from_utf8(done.stdout).unwrap();
            blocks += 1;
        }
    }
    assert!(!printed.starts_with("warning"), "{printed}");
    assert!(sandbox.read("report.html").contains("<svg"));
    std::fs::remove_file(sandbox.path("report.html")).unwrap();
    blocks
}

#[test]
#[cfg(all(unix, feature = "rocksdb"))]
fn the_commands_of_the_readme_and_then_the_tutorial_run() {
    let sandbox = support::Sandbox::new();
    std::os::unix::fs::symlink(project("examples"), sandbox.path("examples")).unwrap();
    assert!(follow("README.md", &sandbox) > 1);
    assert!(follow("docs/tutorial.md", &sandbox) > 5);
}

#[test]
fn every_link_leads_to_a_file_and_every_page_is_listed() {
    let (pages, readme) = (files_below(&project("docs"), "md"), project("README.md"));
    for page in pages.iter().chain([&readme, &project("CONTRIBUTING.md")]) {
        for link in read(page)
            .split("](")
            .skip(1)
            .filter(|link| !link.starts_with(['#', 'h']))
        {
            let target = link.split([')', '#']).next().unwrap();
            assert!(
                page.with_file_name(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
    for name in pages
        .iter()
        .map(|page| page.file_name().unwrap().to_str().unwrap())
    {
        assert!(read(&readme).contains(&format!("(docs/{name})")), "{name}");
    }
}

#[test]
fn folders_import_only_from_those_below_them() {
    let table = read(project("docs/architecture.md"));
    let layers: Vec<&str> = table
        .lines()
        .filter_map(|row| row.strip_prefix("| `src/")?.split('`').next())
        .collect();
    let folders = std::fs::read_dir(project("src"))
        .unwrap()
        .filter(|entry| entry.as_ref().unwrap().path().is_dir());
    assert_eq!(layers.len(), folders.count());
    for (place, layer) in layers.iter().enumerate() {
        for file in files_below(&project("src").join(layer), "rs")
            .into_iter()
            .filter(|file| !file.ends_with("tests.rs"))
        {
            let text = read(&file);
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            for above in &layers[..place] {
                assert!(
                    !code.contains(&format!("super::{above}::")),
                    "{} imports {above}",
                    file.display()
                );
            }
        }
    }
}
