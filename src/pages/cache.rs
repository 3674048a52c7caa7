//! Keeps what was read from a repository until it changes.

use crate::Result;
use crate::repository::Repository;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Others write to a remote store without our knowledge.
const REMOTE_LIFETIME: Duration = Duration::from_secs(10);

struct Entry<T> {
    generation: u64,
    read_at: Instant,
    value: Arc<T>,
}

type Slot<T> = Arc<Mutex<Option<Entry<T>>>>;

pub(super) struct Cache<T> {
    slots: Mutex<FxHashMap<String, Slot<T>>>,
}

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self {
            slots: Mutex::default(),
        }
    }
}

impl<T> Cache<T> {
    /// Callers that want the same key wait for one reading.
    pub fn get(
        &self,
        repository: &Repository,
        key: &str,
        read: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let slot = Arc::clone(locked(&self.slots).entry(key.to_owned()).or_default());
        let mut slot = locked(&slot);
        // Taken before the reading, so that a write just after it is not missed.
        let generation = repository.generation();
        let is_remote = repository.store().is_remote();
        slot.take_if(|entry| {
            entry.generation != generation
                || (is_remote && entry.read_at.elapsed() > REMOTE_LIFETIME)
        });
        if let Some(entry) = &*slot {
            return Ok(Arc::clone(&entry.value));
        }
        let value = Arc::new(read()?);
        *slot = Some(Entry {
            generation,
            read_at: Instant::now(),
            value: Arc::clone(&value),
        });
        Ok(value)
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
