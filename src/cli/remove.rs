//! `steprdf remove`

use super::Terminal;
use super::file_sets::{parts_of, remove};
use super::store_options::StoreOption;
use crate::Result;
use crate::schemas::Schemas;
use crate::store::Access;
use std::process::ExitCode;

/// Remove a model from the store, with the files that were imported as its parts
#[derive(clap::Args)]
#[command(after_help = "Example:
  steprdf remove pump")]
pub(super) struct Args {
    /// The model's name
    model: String,
    #[command(flatten)]
    store: StoreOption,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    let repository = args.store.open(Access::Write, Schemas::default(), None)?;
    let parts = parts_of(&repository, &args.model)?;
    // A folder with several top files has parts, and no model of its own name.
    if parts.is_empty() || repository.model(&args.model).is_ok() {
        remove(&repository, &args.model, terminal)?;
    }
    for part in parts {
        remove(&repository, &part, terminal)?;
    }
    Ok(ExitCode::SUCCESS)
}
