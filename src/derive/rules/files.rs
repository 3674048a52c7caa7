//! Finds the rule files under `queries/`, and the order in which those of a folder run.
//!
//! A comment line `# Order: 30` gives a file its place. A file without one runs last, so it sees
//! all that the others derive.

use super::rule::RuleFile;
use include_dir::{Dir, include_dir};
use std::sync::LazyLock;

static MAPPING: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/queries/mapping");
static SHORTCUT_FILES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/queries/shortcuts");

type Folder = LazyLock<Vec<RuleFile>>;

/// Tables of the terms that map one to one.
pub(in crate::derive) static PAIRS: Folder = LazyLock::new(|| mapping("pairs"));
pub(in crate::derive) static TO_ARM: Folder = LazyLock::new(|| mapping("to-arm"));
pub(in crate::derive) static TO_MIM: Folder = LazyLock::new(|| mapping("to-mim"));
/// What a translated Part 21 file needs beyond the view of the other layer.
pub(in crate::derive) static ARM_FILE: Folder = LazyLock::new(|| mapping("to-arm/file"));
pub(in crate::derive) static MIM_FILE: Folder = LazyLock::new(|| mapping("to-mim/file"));
static SHORTCUTS: Folder = LazyLock::new(|| rule_files("shortcuts", &SHORTCUT_FILES));

/// The place among the shortcuts at which Rust computes probabilities and the dates of events.
const COMPUTED_VALUES_ORDER: u32 = 500;

/// The shortcuts that run before the computed values, and those that run after them.
pub(in crate::derive) fn shortcuts() -> (&'static [RuleFile], &'static [RuleFile]) {
    SHORTCUTS.split_at(SHORTCUTS.partition_point(|file| file.order() < COMPUTED_VALUES_ORDER))
}

fn mapping(folder: &str) -> Vec<RuleFile> {
    let folder = MAPPING.get_dir(folder);
    folder.map_or_else(Vec::new, |folder| rule_files("mapping", folder))
}

fn rule_files(root: &str, folder: &'static Dir<'static>) -> Vec<RuleFile> {
    let mut files: Vec<RuleFile> = folder
        .files()
        .filter(|file| is_rule_file(file.path()))
        .map(|file| {
            let path = format!("queries/{root}/{}", file.path().display());
            RuleFile::new(path, file.contents_utf8().unwrap_or_default())
        })
        .collect();
    files.sort_by_cached_key(|file| (file.order(), file.path.clone()));
    files
}

fn is_rule_file(path: &std::path::Path) -> bool {
    path.extension().is_some_and(|it| it == "ru" || it == "rq")
}

#[cfg(test)]
pub(super) fn all() -> impl Iterator<Item = &'static RuleFile> {
    let folders = [&PAIRS, &TO_ARM, &TO_MIM, &ARM_FILE, &MIM_FILE, &SHORTCUTS];
    folders.into_iter().flat_map(|folder| folder.iter())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_rule_file_lies_in_a_folder_that_does_not_run() {
        fn count(folder: &Dir<'_>) -> usize {
            let own = folder.files().filter(|file| is_rule_file(file.path()));
            own.count() + folder.dirs().map(count).sum::<usize>()
        }
        assert_eq!(all().count(), count(&MAPPING) + count(&SHORTCUT_FILES));
    }
}
