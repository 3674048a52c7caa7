//! What `import --replace` says of the model that it replaces.

use super::Terminal;
use crate::convert::Source;
use crate::diff::{Diff, Revision};
use crate::query::on_large_stack;
use crate::repository::Repository;

/// The files that are compared when `sources[index]` is imported. An assembly in several files is
/// compared whole, before the first of them is replaced.
pub(super) fn revision_at(sources: &[Source], index: usize) -> &[Source] {
    let set = sources[index].set_name();
    let is_member = |source: &&Source| source.set_name() == set;
    let start = index - sources[..index].iter().rev().take_while(is_member).count();
    let members = &sources[start..][..sources[start..].iter().take_while(is_member).count()];
    match members.iter().any(|source| source.model_name() == set) {
        true if index == start => members,
        true => &[],
        false => &sources[index..=index],
    }
}

/// The changes from the stored model, if there is one. The import goes on if they cannot be told;
/// a fault of the file itself then stops it with its own message.
pub(super) fn changes(
    repository: &Repository,
    revision: &[Source],
    at_any_size: bool,
    terminal: &Terminal,
) -> Option<Diff> {
    // The names of the parts start with that of the top file.
    let source = revision.iter().min_by_key(|it| it.model_name().len())?;
    let model = repository.model(&source.model_name()).ok()?;
    let _progress = terminal.progress(&format!("Comparing {}", source.name()));
    let compared = on_large_stack(|| {
        if !at_any_size && repository.is_too_large_to_compare(&model)? {
            let name = model.name();
            terminal.warning(&format!(
                "'{name}' is too large to compare in passing; --dry-run does"
            ));
            return Ok(None);
        }
        let Ok(new) = Revision::of_sources(revision, &repository.schemas()) else {
            return Ok(None);
        };
        repository.compare(&model, new).map(Some)
    });
    compared.flatten().unwrap_or_else(|error| {
        terminal.warning(&format!("the changes cannot be told: {}", error.message()));
        None
    })
}

/// The changes are notes, and the risks that lost their part are a warning.
pub(super) fn tell(changes: &Diff, terminal: &Terminal) {
    changes
        .short_text()
        .lines()
        .for_each(|line| terminal.note(line));
    let lost = changes.review.iter().filter(|review| review.lost_part);
    let mut ids: Vec<&str> = lost.map(|review| review.risk_id.as_str()).collect();
    ids.dedup();
    if !ids.is_empty() {
        terminal.warning(&format!("these risks lost a part: {}", ids.join(", ")));
    }
}
