//! Keeps the catalogue current while other processes write to the store.

use super::catalogue::{self, Catalogue, Mark};
use super::select::Selector;
use crate::Result;
use crate::mapping::Base;
use crate::store::Changes;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How long a reading of the catalogue is relied on. A writer waits this long before it changes a
/// graph that it has sent readers away from.
pub(super) const LEASE: Duration = Duration::from_millis(250);

#[derive(Default)]
pub(super) struct Watch(Mutex<State>);

#[derive(Default)]
struct State {
    catalogue: Arc<Catalogue>,
    stamp: Option<(Mark, u64)>,
    /// When the last check began, and when this process last wrote.
    checked: Option<Instant>,
    written: Option<Instant>,
    changes: Changes,
}

impl Watch {
    pub fn catalogue(&self, selector: &Selector, base: &Base) -> Result<Arc<Catalogue>> {
        let (known, known_stamp) = {
            let state = self.state();
            let is_recent = state.checked.is_some_and(|it| it.elapsed() < LEASE);
            if is_recent && state.checked > state.written {
                return Ok(Arc::clone(&state.catalogue));
            }
            (Arc::clone(&state.catalogue), state.stamp.clone())
        };
        // The lock is not held meanwhile, or a silent server would make each thread wait in turn.
        let began = Some(Instant::now());
        let stamp = Some(catalogue::stamp(selector)?);
        let catalogue = match stamp == known_stamp {
            true => known,
            false => Arc::new(Catalogue::read(selector, base)?),
        };
        let mut state = self.state();
        if state.checked < began {
            state.changes.graphs += u64::from(stamp != state.stamp);
            state.changes.schemas +=
                u64::from(catalogue.schema_revision != state.catalogue.schema_revision);
            (state.catalogue, state.stamp, state.checked) = (catalogue, stamp, began);
        }
        Ok(Arc::clone(&state.catalogue))
    }

    /// Makes the next reader read the catalogue again.
    pub fn expire(&self) {
        let mut state = self.state();
        (state.written, state.stamp) = (Some(Instant::now()), None);
    }

    pub fn changes(&self) -> Changes {
        self.state().changes
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
