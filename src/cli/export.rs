//! `steprdf export`

use super::Terminal;
use super::options::{SchemaOption, WriteFlags};
use super::store_options::StoreOption;
use crate::Result;
use crate::convert::Format;
use crate::store::Access;
use std::process::ExitCode;

/// Write a stored model as Part 21, RDF or a risk register
#[derive(clap::Args)]
#[command(after_help = "Examples:
  steprdf export pump -o pump.stp
  steprdf export risks -o register.xlsx
  steprdf export risks --infer -o risks.trig")]
pub(super) struct Args {
    /// The model's name
    model: String,
    #[command(flatten)]
    write: WriteFlags,
    #[command(flatten)]
    store: StoreOption,
    #[command(flatten)]
    schema: SchemaOption,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    let repository = args
        .store
        .open(Access::Read, args.schema.schemas()?, None)?;
    let progress = (!args.write.is_to_terminal())
        .then(|| terminal.progress(&format!("Exporting {}", args.model)));
    let warnings = args.write.write(Format::Turtle, |format, options, out| {
        repository.export(&args.model, format, options, out)
    })?;
    drop(progress);
    terminal.warnings(&warnings);
    Ok(ExitCode::SUCCESS)
}
