//! `steprdf backup`

use super::Terminal;
use super::store_options::StoreOption;
use crate::Result;
use crate::store;
use std::path::PathBuf;
use std::process::ExitCode;

/// Copy the store to a new folder, which opens as a store; also while it is served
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
    store::back_up(&args.store.store, &args.folder)?;
    terminal.note(&format!("copied the store to {}", args.folder.display()));
    Ok(ExitCode::SUCCESS)
}
