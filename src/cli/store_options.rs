//! Where a command finds its models: in a store, or in files that it reads into memory.

use super::Terminal;
use super::options::SchemaOption;
use crate::convert::{ReadOptions, Source, open_sets, unused_name};
use crate::mapping::ModelIri;
use crate::repository::{ImportOptions, OpenOptions, Repository};
use crate::schemas::Schemas;
use crate::store::{Access, parse_threshold};
use crate::{Error, ErrorKind, Result};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct StoreOption {
    /// The store: a folder, or the address of a SPARQL server
    #[arg(
        long,
        env = "STEPRDF_STORE",
        value_name = "DIR|URL",
        default_value = "steprdf-store",
        hide_env_values = true
    )]
    pub store: PathBuf,
}

#[derive(clap::Args)]
pub(super) struct PackOption {
    /// Pack a graph of more triples beside oxigraph; the store remembers this [default: 20000]
    #[arg(long, value_name = "TRIPLES|never", value_parser = parse_threshold)]
    pub pack_above: Option<u64>,
}

impl StoreOption {
    pub fn open(
        &self,
        access: Access,
        schemas: Schemas,
        base: Option<String>,
    ) -> Result<Repository> {
        Repository::open(
            &self.store,
            &OpenOptions {
                access,
                base,
                schemas,
                pack_above: None,
            },
        )
    }

    fn is_remote(&self) -> bool {
        self.store.to_string_lossy().contains("://")
    }

    /// Runs `work` on the store, which is created if need be. If the work fails with nothing
    /// stored, a newly created folder is removed again.
    pub fn fill(
        &self,
        options: &OpenOptions,
        work: impl FnOnce(&Repository) -> Result<()>,
    ) -> Result<()> {
        let made = missing_folders(&self.store);
        let open = || Repository::open(&self.store, options);
        let repository = match open() {
            // Another command failed and removed the folder while this one waited for the lock.
            Err(_) if !self.is_remote() && !self.store.exists() => open()?,
            opened => opened?,
        };
        let done = work(&repository);
        if done.is_err() && !made.is_empty() && !self.is_remote() && is_unused(&repository) {
            // The folder is renamed while still locked, so that no other command can have begun to
            // fill it.
            let aside = self
                .store
                .with_file_name(format!(".steprdf-{}", std::process::id()));
            if std::fs::rename(&self.store, &aside).is_ok() {
                drop(repository);
                let _ = std::fs::remove_dir_all(aside);
            }
            let _ = made[1..].iter().try_for_each(std::fs::remove_dir);
        }
        done
    }

    /// The schemas of `--schema` with those that the store keeps, for work on a file. A store that
    /// another process holds does not stop that work.
    pub fn schemas(&self, given: &SchemaOption, terminal: &Terminal) -> Result<Schemas> {
        let schemas = given.schemas()?;
        if matches!(given.schema.as_slice(), [only] if only.is_file()) {
            return Ok(schemas);
        }
        let options = OpenOptions {
            access: Access::Read,
            schemas: schemas.clone(),
            ..OpenOptions::default()
        };
        match self.if_any(|| Repository::open_as_it_is(&self.store, &options)) {
            Ok(store) => Ok(store.map_or(schemas, |store| Schemas::clone(&store.schemas()))),
            Err(error) if error.kind() == ErrorKind::Conflict => {
                terminal.warning(&format!(
                    "the store's schemas are not used: {}",
                    error.message()
                ));
                Ok(schemas)
            }
            Err(error) => Err(error),
        }
    }

    /// For commands that need no store, but use its schemas or models where there is one.
    pub fn open_if_any(&self, schemas: Schemas) -> Result<Option<Repository>> {
        self.if_any(|| self.open(Access::Read, schemas, None))
    }

    fn if_any(&self, open: impl FnOnce() -> Result<Repository>) -> Result<Option<Repository>> {
        if !cfg!(feature = "rocksdb") && !self.is_remote() {
            return Ok(None);
        }
        match open() {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            opened => opened.map(Some),
        }
    }
}

/// The folder and those above it, as far as they do not exist.
fn missing_folders(folder: &Path) -> Vec<&Path> {
    let is_missing = |path: &&Path| {
        let absent = |error: std::io::Error| error.kind() == std::io::ErrorKind::NotFound;
        !path.as_os_str().is_empty() && path.symlink_metadata().is_err_and(absent)
    };
    let missing: Vec<&Path> = folder.ancestors().take_while(is_missing).collect();
    // `new/../old` cannot be found before `new` is made, though `old` may exist.
    if missing.iter().any(|path| path.ends_with("..")) {
        return Vec::new();
    }
    missing
}

fn is_unused(repository: &Repository) -> bool {
    let store = repository.store();
    store.graphs().is_ok_and(|graphs| graphs.is_empty())
        && store.kept_schemas().is_ok_and(|kept| kept.is_empty())
}

/// Whether a `FILE|MODEL` argument is a file.
pub(super) fn names_a_file(input: &Path) -> bool {
    input == Path::new("-") || (input.exists() && !input.is_dir())
}

/// The model of a `FILE|MODEL` argument that is no file.
pub(super) fn model_in_place_of_file(repository: &Repository, name: &str) -> Result<ModelIri> {
    repository.model(name).map_err(|error| match error.kind() {
        ErrorKind::NotFound => {
            let message = format!("there is no file and no model named '{name}'");
            Error::new(ErrorKind::NotFound, message).with_hint(error.hint().unwrap_or_default())
        }
        _ => error,
    })
}

/// Reads files into memory, each as a model, with the files that they refer to. Equal names are
/// numbered.
pub(super) fn load_files(
    files: &[PathBuf],
    read: &ReadOptions,
    schemas: Schemas,
    base: Option<String>,
    terminal: &Terminal,
) -> Result<Repository> {
    load_each(files, read, schemas, base, terminal, |_, _| Ok(()))
}

/// Like `load_files`, and calls `then` on each file once it is loaded.
pub(super) fn load_each(
    files: &[PathBuf],
    read: &ReadOptions,
    schemas: Schemas,
    base: Option<String>,
    terminal: &Terminal,
    mut then: impl FnMut(&Source, &Repository) -> Result<()>,
) -> Result<Repository> {
    let repository = Repository::in_memory(&OpenOptions {
        base,
        schemas,
        ..OpenOptions::default()
    })?;
    let mut names = BTreeSet::new();
    let sources = open_sets(files, read, |name| Some(unused_name(name, &mut names)))?;
    for (index, source) in sources.iter().enumerate() {
        let _progress = terminal.progress(&format!("Reading {}", source.name()));
        let options = ImportOptions {
            more_files_follow: index + 1 < sources.len(),
            ..ImportOptions::default()
        };
        terminal.warnings(&repository.import(source, &options)?.warnings);
        then(source, &repository)?;
    }
    Ok(repository)
}
