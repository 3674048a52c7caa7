//! The stored parts of an assembly in several files, which come and go with its top file.

use super::Terminal;
use crate::Result;
use crate::convert::Source;
use crate::mapping::vocabulary::p21;
use crate::repository::Repository;
use oxigraph::model::LiteralRef;
use std::collections::BTreeSet;

/// The models that were imported as parts of the named set of files.
pub(super) fn parts_of(repository: &Repository, set: &str) -> Result<Vec<String>> {
    let (store, prefix) = (repository.store(), format!("{set}."));
    let mut parts = Vec::new();
    for model in repository.model_iris()? {
        if model.name().starts_with(&prefix) {
            let name = LiteralRef::new_simple_literal(set).into();
            let graph = model.graph().into();
            let mut marks = store.quads(None, Some(p21::FILE_SET), Some(name), Some(graph));
            parts.extend(marks.next().transpose()?.map(|_| model.name()));
        }
    }
    Ok(parts)
}

/// After a replace, removes the parts that the new revision no longer has.
pub(super) fn remove_dropped_parts(
    repository: &Repository,
    imported: &[Source],
    terminal: &Terminal,
) -> Result<()> {
    let names: BTreeSet<String> = imported.iter().map(Source::model_name).collect();
    for set in BTreeSet::from_iter(imported.iter().map(Source::set_name)) {
        for part in parts_of(repository, &set)? {
            if !names.contains(&part) {
                remove(repository, &part, terminal)?;
            }
        }
    }
    Ok(())
}

pub(super) fn remove(repository: &Repository, model: &str, terminal: &Terminal) -> Result<()> {
    let progress = terminal.progress(&format!("Removing {model}"));
    repository.remove(model)?;
    drop(progress);
    terminal.note(&format!("removed '{model}'"));
    Ok(())
}
