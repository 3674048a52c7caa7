//! `steprdf convert`

use super::Terminal;
use super::options::{BaseOption, ReadFlags, SchemaOption, WriteFlags};
use crate::Result;
use crate::convert::{Format, Source};
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

/// Convert between Part 21, RDF and risk registers, with no store
#[derive(clap::Args)]
#[command(after_help = "Examples:
  steprdf convert pump.stp -o pump.ttl
  steprdf convert pump.ttl -o pump.stp
  steprdf convert register.xlsx -o risks.stp
  steprdf convert house.ifc --schema IFC4.exp -o house.nq.gz --part-size 10000000")]
pub(super) struct Args {
    /// The file to read, or - for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The model's name in its IRIs [default: the file's name]
    #[arg(long, value_name = "MODEL")]
    name: Option<String>,
    /// Read the file and say how it was understood, but write nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    write: WriteFlags,
    #[command(flatten)]
    schema: SchemaOption,
    #[command(flatten)]
    base: BaseOption,
    #[command(flatten)]
    read: ReadFlags,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    let mut source = Source::open(&args.input, &args.read.options()?)?;
    if let Some(name) = &args.name {
        source = source.with_name(name);
    }
    if let Some(base) = &args.base.base {
        source = source.with_base(base)?;
    }
    let schemas = args.schema.schemas()?;
    let progress = (!args.write.is_to_terminal())
        .then(|| terminal.progress(&format!("Converting {}", source.name())));
    let summary = if args.dry_run {
        source.for_each_quad(&schemas, |_| ())?
    } else {
        let default = if source.format().rdf().is_some() {
            Format::Part21
        } else {
            Format::Turtle
        };
        args.write
            .write(default, |format, options, out| match &progress {
                Some(bar) if !bar.is_hidden() => {
                    let counting = super::terminal::CountingWriter::new(out, bar);
                    source.convert(&schemas, format, options, counting)
                }
                _ => source.convert(&schemas, format, options, out),
            })?
    };
    drop(progress);
    if let Some(reading) = summary.reading.as_ref().filter(|_| args.dry_run) {
        std::io::stdout().write_all(reading.to_string().as_bytes())?;
    }
    terminal.warnings(&summary.warnings);
    terminal.note(&format!("{}: {summary}", source.name()));
    Ok(ExitCode::SUCCESS)
}
