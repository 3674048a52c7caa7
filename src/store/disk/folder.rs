//! The files of a store's folder.
//!
//! `store.json` has the format version and the base, and names the `data-N` folder that RocksDB
//! lives in. Renaming a new one over it is the switch that makes a large write atomic.

use crate::error::InFile;
use crate::schemas::KeptSchema;
use crate::store::local::PACKS;
use crate::store::sync_folder;
use crate::{Error, ErrorKind, Result};
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Format 1 has no packs.
pub(super) const FORMAT: u64 = 2;
const MANIFEST: &str = "store.json";
const DATA: &str = "data-";
const SCHEMAS: &str = "schemas";
/// A cache of format 1, which would be wrong after any write of this version.
const OLD_CACHE: &str = "digests";
const TEMPORARY: &str = ".tmp-";
/// Starts the name of a folder that asks a server for a backup.
pub(super) const REQUEST: &str = ".backup-";
/// The folders through which commands work on a served store.
pub(super) const COPY: &str = ".copy-";
pub(super) const OFFER: &str = ".offer-";
pub(super) const TAKEN: &str = ".taken";
pub(super) const LOCK: &str = "lock";

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Manifest {
    pub format: u64,
    pub base: String,
    pub data: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pack_above: Option<u64>,
}

pub(super) struct Folder(pub PathBuf);

impl Folder {
    pub fn data(&self, number: u64) -> PathBuf {
        self.0.join(format!("{DATA}{number}"))
    }

    /// The manifest; `None` if the folder holds no store.
    pub fn manifest(&self) -> Result<Option<Manifest>> {
        let path = self.0.join(MANIFEST);
        let bytes = match fs::read(&path) {
            Err(error)
                if matches!(
                    error.kind(),
                    io::ErrorKind::NotFound | io::ErrorKind::NotADirectory
                ) =>
            {
                return Ok(None);
            }
            read => read.in_file(path.display())?,
        };
        let damaged = |cause: serde_json::Error| {
            Error::new(
                ErrorKind::Store,
                format!("the store's description is damaged: {cause}"),
            )
            .in_file(path.display())
            .with_hint("restore the store from a backup")
        };
        // The version comes first, since a later format may have other fields.
        let fields: serde_json::Value = serde_json::from_slice(&bytes).map_err(damaged)?;
        if let Some(format) = fields["format"].as_u64().filter(|format| *format > FORMAT) {
            return Err(crate::store::newer_format(format, FORMAT).in_file(self.0.display()));
        }
        serde_json::from_value(fields).map(Some).map_err(damaged)
    }

    pub fn switch_to(&self, manifest: &Manifest) -> Result<()> {
        let text = serde_json::to_string_pretty(manifest).map_err(io::Error::from)?;
        write_whole(&self.0.join(MANIFEST), |file| writeln!(file, "{text}"))
    }

    /// Makes the folder, unless it holds something other than the start of a store.
    pub fn create(&self) -> Result<()> {
        let refuse = |message: &str| {
            Error::new(ErrorKind::Usage, message)
                .in_file(self.0.display())
                .with_hint("give --store a new or empty folder")
        };
        if self.0.is_file() {
            return Err(refuse("this is a file, and a store is a folder"));
        }
        fs::create_dir_all(&self.0).in_file(self.0.display())?;
        let names: Vec<String> = entries(&self.0).map(|(name, _)| name).collect();
        // The lock is the first file that a store gets.
        let is_begun = names.iter().any(|name| name == LOCK);
        let is_ours =
            |name: &String| name == LOCK || name == "data-1" || name.starts_with(TEMPORARY);
        let is_harmless = |name: &String| {
            name.starts_with('.') || name == "lost+found" || (is_begun && is_ours(name))
        };
        if names.iter().all(is_harmless) || self.0.join(MANIFEST).exists() {
            return Ok(());
        }
        if is_begun && names.iter().any(|name| name == PACKS) {
            return Err(self.lost_manifest());
        }
        Err(refuse(
            "the folder holds other files, and is not a steprdf store",
        ))
    }

    pub fn lost_manifest(&self) -> Error {
        Error::new(
            ErrorKind::Store,
            "the store has data, but its store.json is missing",
        )
        .in_file(self.0.display())
        .with_hint("restore the store from a backup")
    }

    /// Removes what a write that was cut off has left. What cannot be removed does no harm.
    pub fn clean(&self, current: Option<u64>) {
        let data = current.map(|number| self.data(number));
        let folders = [self.0.clone(), self.0.join(SCHEMAS)];
        for (name, path) in folders
            .iter()
            .chain(&data)
            .flat_map(|folder| entries(folder))
        {
            let number = name
                .strip_prefix(DATA)
                .map(|rest| rest.trim_end_matches(".tmp").parse::<u64>());
            let is_draft = matches!(number, Some(Ok(_))) && Some(&path) != data.as_ref();
            let is_for_a_server = [REQUEST, OFFER, TAKEN]
                .iter()
                .any(|it| name.starts_with(it));
            if is_draft || is_for_a_server || name == OLD_CACHE {
                let _ = fs::remove_dir_all(path);
            } else if name.starts_with(TEMPORARY)
                || name.starts_with("bulk-")
                || name.starts_with("LOG.old")
            {
                let _ = fs::remove_file(path);
            }
        }
    }

    pub fn schemas(&self) -> Result<Vec<KeptSchema>> {
        let mut schemas = Vec::new();
        for (name, path) in entries(&self.0.join(SCHEMAS)) {
            if let Some(name) = name.strip_suffix(".exp") {
                let text = fs::read_to_string(&path).in_file(path.display())?;
                schemas.push(KeptSchema {
                    name: name.to_owned(),
                    text,
                });
            }
        }
        schemas.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(schemas)
    }

    pub fn keep_schema(&self, schema: &KeptSchema) -> Result<()> {
        let path = self.0.join(SCHEMAS).join(format!("{}.exp", schema.name));
        write_whole(&path, |file| file.write_all(schema.text.as_bytes()))
    }
}

pub(super) fn entries(folder: &Path) -> impl Iterator<Item = (String, PathBuf)> + use<> {
    let found = fs::read_dir(folder).into_iter().flatten().flatten();
    found.map(|entry| {
        (
            entry.file_name().to_string_lossy().into_owned(),
            entry.path(),
        )
    })
}

/// Writes a file atomically, and syncs it before returning.
pub(super) fn write_whole(
    path: &Path,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    let attempt = || {
        fs::create_dir_all(folder)?;
        let create = |path: &Path| File::create_new(path);
        let mut file = tempfile::Builder::new()
            .prefix(TEMPORARY)
            .make_in(folder, create)?;
        write(file.as_file_mut())?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        sync_folder(folder)
    };
    attempt().in_file(path.display())
}
