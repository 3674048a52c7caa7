//! A served store takes over what a command has written to a copy of it.

use super::Local;
use super::catalogue::Catalogue;
use super::home::Adopter;
use crate::Result;
use oxigraph::store::Store;
use std::path::PathBuf;
use std::sync::Arc;

struct Adoption<'a> {
    store: &'a Local,
    offered: Option<Catalogue>,
}

impl Local {
    pub(super) fn adopt(&self) -> Result<()> {
        self.home.adopt(&mut Adoption {
            store: self,
            offered: None,
        })
    }
}

impl Adopter for Adoption<'_> {
    fn missing_packs(&mut self, offered: &Store) -> Result<Vec<PathBuf>> {
        let old = Arc::clone(&self.store.state().catalogue);
        let new = (self.offered).insert(old.following(offered, self.store.home.folder())?);
        let files = new.files_beyond(&old);
        Ok(files.filter_map(|it| it.path().map(Into::into)).collect())
    }

    fn follow(&mut self, is_durable: bool) {
        if let Some(offered) = self.offered.take() {
            self.store.follow_home(|_| offered, is_durable);
        }
    }
}
