//! `steprdf refresh`

use super::Terminal;
use super::store_options::StoreOption;
use crate::Result;
use crate::repository::{OpenOptions, Repository};
use crate::store::Access;
use crate::text::counted;
use std::process::ExitCode;

/// Derive the ratings, product trees and other shortcuts of every model again
///
/// Any command does this by itself for models that another version derived, where it may write.
#[derive(clap::Args)]
#[command(after_help = "Example:
  steprdf refresh")]
pub(super) struct Args {
    #[command(flatten)]
    store: StoreOption,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    let options = OpenOptions {
        access: Access::Write,
        ..OpenOptions::default()
    };
    let repository = Repository::open_as_it_is(&args.store.store, &options)?;
    let _progress = terminal.progress("Deriving");
    let models = counted(repository.refresh(true)? as u64, "model");
    terminal.note(&format!("{models} derived again"));
    Ok(ExitCode::SUCCESS)
}
