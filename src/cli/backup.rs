//! `steprdf backup`

use super::Terminal;
use super::store_options::StoreOption;
use crate::Result;
use crate::schemas::Schemas;
use crate::store::Access;
use std::path::PathBuf;
use std::process::ExitCode;

/// Copy the store to a new folder, which opens as a store
#[derive(clap::Args)]
#[command(after_help = "Example:
  steprdf backup monday
  steprdf models --store monday")]
pub(super) struct Args {
    /// A new or empty folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    store: StoreOption,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    // RocksDB makes a copy only of a database that is open for writing.
    args.store
        .open(Access::Write, Schemas::default(), None)?
        .backup(&args.folder)?;
    terminal.note(&format!("copied the store to {}", args.folder.display()));
    Ok(ExitCode::SUCCESS)
}
