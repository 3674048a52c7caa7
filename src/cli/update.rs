//! `steprdf update`

use super::Terminal;
use super::options::SchemaOption;
use super::query::NetworkOption;
use super::store_options::StoreOption;
use crate::Result;
use crate::query::{Controls, Query};
use crate::store::Access;
use std::process::ExitCode;

/// Change models with SPARQL Update, in one transaction
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  steprdf update rename.ru
  steprdf update 'DELETE { ?p mim:product.name ?old } INSERT { ?p mim:product.name "Rotor" }
                  WHERE { ?p mim:product.id "impeller"; mim:product.name ?old }'"#)]
pub(super) struct Args {
    /// A file, - for standard input, or the update itself
    #[arg(value_name = "FILE.ru|TEXT")]
    update: String,
    #[command(flatten)]
    network: NetworkOption,
    #[command(flatten)]
    store: StoreOption,
    #[command(flatten)]
    schema: SchemaOption,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    let controls = Controls {
        allowed_hosts: args.network.allow_host,
        ..Controls::default()
    };
    let update = Query::from_argument(&args.update)?.under(&controls);
    let repository = args
        .store
        .open(Access::Write, args.schema.schemas()?, None)?;
    let progress = terminal.progress("Updating");
    let warnings = repository.update(&update)?;
    drop(progress);
    terminal.warnings(&warnings);
    Ok(ExitCode::SUCCESS)
}
