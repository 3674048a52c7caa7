//! A schema as one text, which is how a store and the user's folder keep it.

use super::files::File;
use super::{library, read_library};
use crate::Result;
use crate::express::Schema;
use std::path::Path;
use std::sync::{Arc, OnceLock};

/// A schema in a store, with all that it imports.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct KeptSchema {
    pub name: String,
    pub text: String,
}

/// A kept schema, which is compiled when it is first needed.
#[derive(Clone)]
pub(super) struct Kept {
    pub source: KeptSchema,
    /// What errors call its file.
    place: String,
    compiled: OnceLock<Result<Arc<Schema>>>,
}

impl Kept {
    pub fn new(source: KeptSchema, place: String) -> Self {
        Self {
            source,
            place,
            compiled: OnceLock::new(),
        }
    }

    pub fn compile(&self) -> Result<Arc<Schema>> {
        let KeptSchema { name, text } = &self.source;
        let compile = || library::compile(&[&File::new(self.place.clone(), text.clone())], name);
        self.compiled.get_or_init(compile).clone()
    }
}

/// Compiles the roots of some files, and gives each in the form that a store keeps.
pub(crate) fn to_keep(paths: &[impl AsRef<Path>]) -> Result<Vec<(KeptSchema, Arc<Schema>)>> {
    let library = read_library(paths)?;
    library
        .roots()
        .into_iter()
        .map(|root| Ok((library.to_kept(root), library.compile(root)?)))
        .collect()
}
