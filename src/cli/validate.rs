//! `steprdf validate`

use super::Terminal;
use super::options::{BaseOption, ReadFlags, SchemaOption};
use crate::Result;
use crate::convert::Source;
use crate::validate::{ReportFormat, Shapes};
use std::path::PathBuf;
use std::process::ExitCode;

/// Check a file or a model against its schema, the mapping constraints and your own shapes
#[derive(clap::Args)]
#[command(after_help = "Examples:
  steprdf validate risks.stp
  steprdf validate house.ifc --schema IFC4.exp --format json
  steprdf validate any.ttl --shapes shapes.ttl --format ttl

The exit code is 0 for no violation, 1 for violations and 2 for an error.")]
pub(super) struct Args {
    /// A file, - for standard input, or the name of a model in the store
    #[arg(value_name = "FILE|MODEL")]
    input: PathBuf,
    /// SHACL shapes to check too, in any RDF format. Repeatable
    #[arg(long, value_name = "FILE")]
    shapes: Vec<PathBuf>,
    /// How to write the report
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
    #[command(flatten)]
    schema: SchemaOption,
    #[command(flatten)]
    base: BaseOption,
    #[command(flatten)]
    read: ReadFlags,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    let shapes = (!args.shapes.is_empty())
        .then(|| Shapes::read(&args.shapes))
        .transpose()?;
    let progress = terminal.progress(&format!("Validating {}", args.input.display()));
    let mut source = Source::open(&args.input, &args.read.options()?)?;
    if let Some(base) = &args.base.base {
        source = source.with_base(base)?;
    }
    let report = source.validate(&args.schema.schemas()?, shapes.as_ref())?;
    drop(progress);
    terminal.warnings(report.warnings());
    match report.write(args.format, std::io::stdout().lock()) {
        // The verdict stands even if nobody reads the report to its end.
        Err(error) if error.kind() != crate::ErrorKind::BrokenPipe => Err(error),
        _ => Ok(ExitCode::from(u8::from(!report.conforms()))),
    }
}
