//! A pack's file or a database's folder, which goes with its last reader unless it is kept.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

pub(in crate::store) struct Place {
    pub path: PathBuf,
    is_kept: AtomicBool,
}

impl Place {
    pub fn new(path: PathBuf, is_kept: bool) -> Self {
        let is_kept = is_kept.into();
        Self { path, is_kept }
    }

    pub fn set_kept(&self, is_kept: bool) {
        self.is_kept.store(is_kept, Ordering::SeqCst);
    }
}

impl Drop for Place {
    /// What cannot be deleted is a leftover, which the next opening removes.
    fn drop(&mut self) {
        if !*self.is_kept.get_mut() && std::fs::remove_file(&self.path).is_err() {
            let _ = std::fs::remove_dir_all(&self.path);
        }
    }
}
