//! `steprdf remove`

use super::Terminal;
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
    let progress = terminal.progress(&format!("Removing {}", args.model));
    let removed = repository.remove_with_parts(&args.model)?;
    drop(progress);
    for model in removed {
        terminal.note(&format!("removed '{model}'"));
    }
    Ok(ExitCode::SUCCESS)
}
