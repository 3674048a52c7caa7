//! Lets many readers or one writer into a store's folder. RocksDB's own lock does not keep a
//! reader away from a writer.

use super::folder::LOCK;
use crate::error::InFile;
use crate::{Error, ErrorKind, Result};
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(10);
const PAUSE: Duration = Duration::from_millis(20);
/// The name of the file with the address of the server that holds the lock.
const SERVER: &str = "server";

/// The lock by which a server and the commands on its store take turns at writing.
const WRITER: &str = "writer";

/// A file lock, which the system releases however the process ends.
pub(super) struct Lock {
    _file: Option<File>,
    server: PathBuf,
}

impl Lock {
    pub fn take(folder: &Path, exclusive: bool) -> Result<Self> {
        let (path, server) = (folder.join(LOCK), folder.join(SERVER));
        let file = match open(&path) {
            // A backup has no lock file, and may lie where none can be made.
            Err(_) if !exclusive && !path.exists() => None,
            file => Some(file.in_file(path.display())?),
        };
        if let Some(file) = &file {
            let refusal = || Some(served(&fs::read_to_string(&server).ok()?));
            wait_for(file, exclusive, refusal).in_file(folder.display())?;
        }
        // A server that was killed leaves its address behind.
        let _ = fs::remove_file(&server);
        Ok(Self {
            _file: file,
            server,
        })
    }

    pub fn is_held(folder: &Path) -> bool {
        let is_held = |lock: File| matches!(lock.try_lock(), Err(TryLockError::WouldBlock));
        File::open(folder.join(LOCK)).is_ok_and(is_held)
    }

    /// The address of the server that holds the store, if one does.
    pub fn server(folder: &Path) -> Option<String> {
        let is_held = |lock: File| matches!(lock.try_lock_shared(), Err(TryLockError::WouldBlock));
        let address = fs::read_to_string(folder.join(SERVER)).ok()?;
        (File::open(folder.join(LOCK)).is_ok_and(is_held)).then_some(address)
    }

    pub fn announce(&self, address: &str) -> Result<()> {
        super::folder::write_whole(&self.server, |file| {
            std::io::Write::write_all(file, address.as_bytes())
        })
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.server);
    }
}

pub(super) fn for_writer(folder: &Path) -> Result<File> {
    let file = open(&folder.join(WRITER)).in_file(folder.display())?;
    wait_for(&file, true, || None).in_file(folder.display())?;
    Ok(file)
}

fn open(path: &Path) -> std::io::Result<File> {
    let file = File::options().append(true).create(true).open(path);
    file.or_else(|error| File::open(path).map_err(|_| error))
}

/// `refusal` gives the reason not to wait any longer, if there is one.
fn wait_for(file: &File, exclusive: bool, refusal: impl Fn() -> Option<Error>) -> Result<()> {
    let start = Instant::now();
    loop {
        match if exclusive {
            file.try_lock()
        } else {
            file.try_lock_shared()
        } {
            Ok(()) => return Ok(()),
            Err(TryLockError::Error(error)) => return Err(error.into()),
            Err(TryLockError::WouldBlock) => std::thread::sleep(PAUSE),
        }
        refusal().map_or(Ok(()), Err)?;
        if start.elapsed() > PATIENCE {
            return Err(
                Error::new(ErrorKind::Conflict, "another command is using the store")
                    .with_hint("try again when it has ended"),
            );
        }
    }
}

pub(super) fn served(address: &str) -> Error {
    let address = address.trim_end_matches('/');
    Error::new(ErrorKind::Conflict, format!("the server at {address} holds the store")).with_hint(format!(
        "send queries and updates to {address}/sparql and files to {address}/store, or stop the server first"
    ))
}
