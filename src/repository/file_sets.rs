//! Several files imported as one step, and the parts of an assembly in several files, which come
//! and go with its top file.

use super::{ImportOptions, Repository};
use crate::convert::{Source, Summary};
use crate::diff::Diff;
use crate::mapping::vocabulary::p21;
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::model::LiteralRef;
use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

/// What came of importing one file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Imported {
    /// The name of its model.
    pub model: String,
    /// What was read, with the warnings.
    pub summary: Summary,
    /// The changes from the model that it replaces. An assembly in several files is compared
    /// whole, and its first file has the result.
    pub changes: Option<Diff>,
}

/// Is told of an import as it goes.
pub(crate) trait Observer {
    /// Runs one long step. `triples` counts those read so far.
    fn during<T>(
        &self,
        _activity: &str,
        _triples: Option<&Arc<AtomicU64>>,
        work: impl FnOnce() -> T,
    ) -> T {
        work()
    }

    fn imported(&mut self, source: &Source, imported: Imported) -> Result<()>;

    /// A part that the new revision no longer has is gone.
    fn removed(&mut self, model: &str);
}

impl Observer for Vec<Imported> {
    fn imported(&mut self, _: &Source, imported: Imported) -> Result<()> {
        self.push(imported);
        Ok(())
    }

    fn removed(&mut self, model: &str) {
        if let Some(last) = self.last_mut() {
            last.summary.warnings.add("dropped parts", || {
                format!("removed '{model}', since the new revision has no such file")
            });
        }
    }
}

impl Repository {
    /// Imports files as the command does, such as those of [`Source::open_set`].
    ///
    /// All are read first, so a fault in one stores none. A replace says what has changed, warns of
    /// the risks that lose a part, and removes the files that an assembly no longer has.
    pub fn import_all(&self, sources: &[Source], options: &ImportOptions) -> Result<Vec<Imported>> {
        let mut imported = Vec::new();
        self.import_observed(sources, options, &mut imported)?;
        Ok(imported)
    }

    pub(crate) fn import_observed<O: Observer>(
        &self,
        sources: &[Source],
        options: &ImportOptions,
        observer: &mut O,
    ) -> Result<()> {
        refuse_equal_names(sources)?;
        let import = |observer: &O, source: &Source, options: &ImportOptions| {
            let verb = match options.dry_run {
                true => "Reading",
                false => "Importing",
            };
            let activity = format!("{verb} {}", source.name());
            observer.during(&activity, Some(&options.progress), || {
                self.import(source, options)
            })
        };
        // Each file is stored on its own, so all are read first.
        let needs_trial = sources.len() > 1 && !options.dry_run;
        for source in sources.iter().filter(|_| needs_trial) {
            let trial = ImportOptions {
                dry_run: true,
                ..options.clone()
            };
            import(observer, source, &trial)?;
        }
        for (index, source) in sources.iter().enumerate() {
            let options = ImportOptions {
                validate: options.validate && !needs_trial,
                more_files_follow: index + 1 < sources.len(),
                ..options.clone()
            };
            let mut warnings = Warnings::default();
            let changes = options.replace.then(|| {
                observer.during(&format!("Comparing {}", source.name()), None, || {
                    self.changes_by(revision_at(sources, index), options.dry_run, &mut warnings)
                })
            });
            let mut summary = import(observer, source, &options)?;
            warnings.append(summary.warnings);
            summary.warnings = warnings;
            let imported = Imported {
                model: source.model_name(),
                summary,
                changes: changes.flatten(),
            };
            observer.imported(source, imported)?;
        }
        if options.replace && !options.dry_run {
            self.remove_dropped_parts(sources, observer)?;
        }
        Ok(())
    }

    /// Removes a model with the files that were imported as its parts, and gives their names.
    pub fn remove_with_parts(&self, model: &str) -> Result<Vec<String>> {
        let found = self.model(model).map(|model| model.name());
        let mut names = self.parts_of(found.as_deref().unwrap_or(model))?;
        // A folder with several top files has parts, and no model of its own name.
        if names.is_empty() || found.is_ok() {
            names.insert(0, found?);
        }
        names.iter().try_for_each(|name| self.remove(name))?;
        Ok(names)
    }

    /// The models that were imported as parts of the named set of files.
    fn parts_of(&self, set: &str) -> Result<Vec<String>> {
        let (prefix, mut parts) = (format!("{set}."), Vec::new());
        for model in self.model_iris()? {
            if model.name().starts_with(&prefix) {
                let name = LiteralRef::new_simple_literal(set).into();
                let graph = model.graph().into();
                let mut marks =
                    (self.store).quads(None, Some(p21::FILE_SET), Some(name), Some(graph));
                parts.extend(marks.next().transpose()?.map(|_| model.name()));
            }
        }
        Ok(parts)
    }

    fn remove_dropped_parts(
        &self,
        imported: &[Source],
        observer: &mut impl Observer,
    ) -> Result<()> {
        let names: BTreeSet<String> = imported.iter().map(Source::model_name).collect();
        for set in BTreeSet::from_iter(imported.iter().map(Source::set_name)) {
            for part in self.parts_of(&set)? {
                if !names.contains(&part) {
                    observer.during(&format!("Removing {part}"), None, || self.remove(&part))?;
                    observer.removed(&part);
                }
            }
        }
        Ok(())
    }
}

fn refuse_equal_names(sources: &[Source]) -> Result<()> {
    let mut seen = rustc_hash::FxHashMap::default();
    for source in sources {
        let model = source.model_name();
        if let Some(other) = seen.insert(model.clone(), source.name()) {
            let name = source.name();
            let message = format!("{other} and {name} would both be the model '{model}'");
            return Err(Error::new(ErrorKind::Usage, message)
                .with_hint("import them one by one, each with its own --name"));
        }
    }
    Ok(())
}

/// The files that are compared when `sources[index]` is imported. An assembly in several files is
/// compared whole, before the first of them is replaced.
fn revision_at(sources: &[Source], index: usize) -> &[Source] {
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
