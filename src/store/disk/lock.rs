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

/// A file lock, which the system releases however the process ends.
pub(super) struct Lock {
    _file: File,
    server: PathBuf,
}

impl Lock {
    pub fn take(folder: &Path, exclusive: bool) -> Result<Self> {
        let (path, server) = (folder.join(LOCK), folder.join(SERVER));
        let file = File::options().append(true).create(true).open(&path);
        let file = file
            .or_else(|error| File::open(&path).map_err(|_| error))
            .in_file(path.display())?;
        let start = Instant::now();
        loop {
            match if exclusive {
                file.try_lock()
            } else {
                file.try_lock_shared()
            } {
                Ok(()) => break,
                Err(TryLockError::Error(error)) => return Err(error).in_file(path.display()),
                Err(TryLockError::WouldBlock) => std::thread::sleep(PAUSE),
            }
            if let Ok(address) = fs::read_to_string(&server) {
                return Err(served(&address).in_file(folder.display()));
            }
            if start.elapsed() > PATIENCE {
                return Err(
                    Error::new(ErrorKind::Conflict, "another command is using the store")
                        .in_file(folder.display())
                        .with_hint("run this one again when it has ended"),
                );
            }
        }
        // A server that was killed leaves its address behind.
        let _ = fs::remove_file(&server);
        Ok(Self {
            _file: file,
            server,
        })
    }

    pub fn is_served(folder: &Path) -> bool {
        let is_held = |lock: File| matches!(lock.try_lock_shared(), Err(TryLockError::WouldBlock));
        folder.join(SERVER).exists() && File::open(folder.join(LOCK)).is_ok_and(is_held)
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

fn served(address: &str) -> Error {
    let address = address.trim_end_matches('/');
    Error::new(ErrorKind::Conflict, format!("the server at {address} holds the store")).with_hint(format!(
        "send queries and updates to {address}/sparql and files to {address}/store, or stop the server first"
    ))
}
