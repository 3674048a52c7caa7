//! `steprdf repack`

use super::Terminal;
use super::store_options::{PackOption, StoreOption};
use crate::Result;
use crate::repository::{OpenOptions, Repository};
use crate::store::Access;
use crate::text::counted;
use std::process::ExitCode;

/// Pack the store's large graphs with their edits, or unpack them into oxigraph
///
/// An import packs by itself. This is for a store of an earlier version, or a new threshold.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  steprdf repack
  steprdf repack --pack-above never")]
pub(super) struct Args {
    #[command(flatten)]
    store: StoreOption,
    #[command(flatten)]
    pack: PackOption,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    let options = OpenOptions {
        access: Access::Write,
        pack_above: args.pack.pack_above,
        ..OpenOptions::default()
    };
    let repository = Repository::open_as_it_is(&args.store.store, &options)?;
    let _progress = terminal.progress("Packing");
    let graphs = counted(repository.repack()? as u64, "graph");
    terminal.note(&format!("{graphs} written again"));
    Ok(ExitCode::SUCCESS)
}
