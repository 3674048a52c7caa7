//! A set of EXPRESS files, whose schemas are compiled when they are first asked for.

use super::files::{self, File};
use super::{KeptSchema, names};
use crate::express::{self, Schema, SchemaText};
use crate::{Error, ErrorKind, Result};
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

pub(super) struct Library {
    files: Vec<File>,
    /// Each schema, compiled on demand, by its name in lower case.
    schemas: BTreeMap<String, OnceLock<Result<Arc<Schema>>>>,
}

impl Library {
    /// Refuses a file with no schema, and two that differ but declare the same one.
    pub fn new(files: Vec<File>) -> Result<Self> {
        let mut holders: BTreeMap<&str, &File> = BTreeMap::new();
        for file in &files {
            if file.declares.is_empty() {
                let error = Error::new(ErrorKind::Syntax, "the file declares no EXPRESS schema");
                return Err(error
                    .in_file(&file.name)
                    .with_hint("a schema starts with 'SCHEMA name;'"));
            }
            for name in &file.declares {
                if let Some(other) = holders
                    .insert(name, file)
                    .filter(|other| other.text != file.text)
                {
                    let message = format!("the schema {name} is also declared in {}", other.name);
                    return Err(Error::new(ErrorKind::Schema, message)
                        .in_file(&file.name)
                        .with_hint("give only one of the two files"));
                }
            }
        }
        let schemas = holders
            .into_keys()
            .map(|name| (name.to_owned(), OnceLock::new()))
            .collect();
        Ok(Self { files, schemas })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.schemas.keys().map(String::as_str)
    }

    /// The schemas that no other imports. If all import one another, the first schema of the first
    /// file.
    pub fn roots(&self) -> Vec<&str> {
        let is_imported = |name: &str| {
            self.files
                .iter()
                .any(|file| file.imports.iter().any(|it| it == name))
        };
        let mut roots: Vec<&str> = self.names().filter(|name| !is_imported(name)).collect();
        if roots.is_empty() {
            roots.extend(
                self.files
                    .iter()
                    .flat_map(|file| &file.declares)
                    .next()
                    .map(String::as_str),
            );
        }
        roots
    }

    pub fn compile(&self, name: &str) -> Result<Arc<Schema>> {
        let compiled = self.schemas.get(name).ok_or_else(|| {
            Error::new(
                ErrorKind::NotFound,
                format!("the files declare no schema {name}"),
            )
        })?;
        compiled
            .get_or_init(|| compile(&files::needed_by(&self.files, name), name))
            .clone()
    }

    /// A schema with all that it imports, as one text.
    pub fn to_kept(&self, name: &str) -> KeptSchema {
        let texts: Vec<&str> = files::needed_by(&self.files, name)
            .iter()
            .map(|file| file.text.as_str())
            .collect();
        KeptSchema {
            name: name.to_owned(),
            text: texts.join("\n"),
        }
    }
}

pub(super) fn compile(files: &[&File], root: &str) -> Result<Arc<Schema>> {
    let sources: Vec<_> = files
        .iter()
        .map(|file| SchemaText {
            file: &file.name,
            text: &file.text,
        })
        .collect();
    tracing::info!(schema = root, files = files.len(), "compiling");
    express::compile(&sources, Some(root)).map(Arc::new)
}

/// The candidate that has one of the wanted names, or else is an alias of one.
pub(super) fn find<'a>(candidates: &[&'a str], wanted: &[String]) -> Option<&'a str> {
    let by = |key: fn(&str) -> &str| {
        wanted.iter().find_map(|name| {
            candidates
                .iter()
                .rfind(|candidate| key(candidate) == key(name))
        })
    };
    by(|name| name).or_else(|| by(names::family)).copied()
}
