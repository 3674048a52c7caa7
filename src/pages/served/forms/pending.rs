//! The files that have been uploaded and are not stored yet. They are in memory only.

use super::choices::Choices;
use super::jobs::Preview;
use crate::{Error, ErrorKind, Result};
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const MOST_UPLOADS: usize = 8;
/// How many files of the largest size are held at once.
const LARGEST_AT_ONCE: u64 = 2;

#[derive(Default)]
pub(crate) struct Uploads {
    /// The one that was changed longest ago comes first.
    all: Mutex<Vec<Upload>>,
    changed: Condvar,
    /// Held while a preview is made, since each may hold two revisions in memory.
    pub(super) previewing: Mutex<()>,
}

#[derive(Clone)]
pub(super) struct Upload {
    pub id: String,
    pub file: String,
    /// Empty once it is stored.
    pub bytes: Arc<[u8]>,
    pub size: usize,
    /// The most bytes that it may unpack to.
    pub limit: u64,
    pub choices: Choices,
    pub phase: Phase,
    pub preview: Option<Arc<Preview>>,
    /// Counts the previews, so that a form from an earlier one confirms nothing.
    pub round: u32,
    /// Why the user sees the preview again, having confirmed it.
    pub notice: Option<String>,
    pub triples_read: Arc<AtomicU64>,
    changed_at: Instant,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    /// `stores` tells the import from the preview.
    Due {
        stores: bool,
    },
    Running {
        stores: bool,
    },
    Previewed,
    Stored,
}

/// The reading or the storing of one upload, for the server to run in the background.
pub(crate) struct Job {
    pub id: String,
    pub stores: bool,
}

impl Upload {
    pub fn is_busy(&self) -> bool {
        matches!(self.phase, Phase::Due { .. } | Phase::Running { .. })
    }
}

impl Uploads {
    /// How long an upload is held after its last preview.
    pub const LIFETIME: Duration = Duration::from_secs(60 * 60);

    fn locked(&self) -> MutexGuard<'_, Vec<Upload>> {
        let mut all = self.all.lock().unwrap_or_else(PoisonError::into_inner);
        expire(&mut all, Instant::now());
        all
    }

    pub fn drop_expired(&self) {
        drop(self.locked());
    }

    /// Gives the id of the new upload. The oldest ones that wait for their user make room for it.
    pub(super) fn add(
        &self,
        file: &str,
        bytes: &[u8],
        limit: u64,
        choices: Choices,
    ) -> Result<String> {
        let mut random = [0; 16];
        getrandom::fill(&mut random)
            .map_err(|cause| Error::new(ErrorKind::Io, format!("no random numbers: {cause}")))?;
        let id = format!("{:032x}", u128::from_le_bytes(random));
        let mut all = self.locked();
        let held = |all: &[Upload]| all.iter().map(|it| it.bytes.len() as u64).sum::<u64>();
        let room = limit
            .saturating_mul(LARGEST_AT_ONCE)
            .saturating_sub(bytes.len() as u64);
        while all.len() >= MOST_UPLOADS || held(&all) > room {
            let stored = all.iter().position(|it| it.phase == Phase::Stored);
            let Some(oldest) = stored.or_else(|| all.iter().position(|it| !it.is_busy())) else {
                let message = "too many uploads are being read at once";
                return Err(Error::new(ErrorKind::Conflict, message).with_hint("try again soon"));
            };
            all.remove(oldest);
        }
        all.push(Upload {
            id: id.clone(),
            file: file.to_owned(),
            bytes: bytes.into(),
            size: bytes.len(),
            limit,
            choices,
            phase: Phase::Due { stores: false },
            preview: None,
            round: 0,
            notice: None,
            triples_read: Arc::default(),
            changed_at: Instant::now(),
        });
        Ok(id)
    }

    /// The upload, as soon as it is not busy, or as it is when `patience` has run out.
    pub(super) fn get(&self, id: &str, patience: Duration) -> Result<Upload> {
        let is_busy = |all: &mut Vec<Upload>| all.iter().any(|it| it.id == id && it.is_busy());
        let waited = self
            .changed
            .wait_timeout_while(self.locked(), patience, is_busy);
        let (all, _) = waited.unwrap_or_else(PoisonError::into_inner);
        all.iter().find(|it| it.id == id).cloned().ok_or_else(gone)
    }

    pub(super) fn change(&self, id: &str, change: impl FnOnce(&mut Upload)) -> Result<()> {
        let mut all = self.locked();
        let place = all.iter().position(|it| it.id == id).ok_or_else(gone)?;
        let mut upload = all.remove(place);
        change(&mut upload);
        upload.changed_at = Instant::now();
        all.push(upload);
        self.changed.notify_all();
        Ok(())
    }

    /// Drops an upload, unless it is being read or stored.
    pub(super) fn cancel(&self, id: &str) {
        self.locked().retain(|it| it.id != id || it.is_busy());
    }

    /// The jobs that nobody has started. The caller must run each, or report its failure.
    pub fn take_jobs(&self) -> Vec<Job> {
        let start = |upload: &mut Upload| {
            let Phase::Due { stores } = upload.phase else {
                return None;
            };
            (upload.phase, upload.triples_read) = (Phase::Running { stores }, Arc::default());
            let id = upload.id.clone();
            Some(Job { id, stores })
        };
        self.locked().iter_mut().filter_map(start).collect()
    }
}

fn expire(all: &mut Vec<Upload>, now: Instant) {
    all.retain(|it| it.is_busy() || now.duration_since(it.changed_at) < Uploads::LIFETIME);
}

fn gone() -> Error {
    let message = "this upload was cancelled, has expired, or has made room for newer ones";
    Error::new(ErrorKind::NotFound, message).with_hint("upload the file again")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn add(uploads: &Uploads, size: usize) -> Result<String> {
        uploads.add("a.csv", &vec![0; size], 100, Choices::default())
    }

    fn previewed(uploads: &Uploads, size: usize) -> String {
        let id = add(uploads, size).unwrap();
        uploads
            .change(&id, |it| it.phase = Phase::Previewed)
            .unwrap();
        id
    }

    fn has(uploads: &Uploads, id: &str) -> bool {
        uploads.get(id, Duration::ZERO).is_ok()
    }

    #[test]
    fn the_oldest_makes_room_by_number_and_by_size() {
        for (size, count) in [(1, MOST_UPLOADS), (100, 2)] {
            let uploads = Uploads::default();
            let ids: Vec<_> = (0..=count).map(|_| previewed(&uploads, size)).collect();
            assert!(!has(&uploads, &ids[0]));
            assert!(
                ids[1..]
                    .iter()
                    .all(|id| has(&uploads, id) && id.len() == 32)
            );
        }
    }

    #[test]
    fn uploads_that_are_being_read_make_no_room() {
        let uploads = Uploads::default();
        let ids = [100, 100].map(|size| add(&uploads, size).unwrap());
        assert!(add(&uploads, 1).unwrap_err().message().contains("too many"));
        assert!(ids.iter().all(|id| has(&uploads, id)));
    }

    #[test]
    fn an_upload_expires_unless_it_is_being_read() {
        let uploads = Uploads::default();
        let (idle, busy) = (previewed(&uploads, 1), add(&uploads, 1).unwrap());
        expire(
            &mut uploads.locked(),
            Instant::now() + Uploads::LIFETIME / 2,
        );
        assert!(has(&uploads, &idle));
        expire(&mut uploads.locked(), Instant::now() + Uploads::LIFETIME);
        assert!(!has(&uploads, &idle) && has(&uploads, &busy));
    }
}
