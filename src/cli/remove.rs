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
    let model = repository.model(&args.model).map(|model| model.name());
    let parts = parts_of(&repository, model.as_ref().unwrap_or(&args.model))?;
    // A folder with several top files has parts, and no model of its own name.
    if parts.is_empty() || model.is_ok() {
        remove(&repository, &args.model, terminal)?;
    }
    for part in parts {
        remove(&repository, &part, terminal)?;
    }
    Ok(ExitCode::SUCCESS)
}
