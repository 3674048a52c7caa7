//! `steprdf import`

use super::Terminal;
use super::dry_run::{self, Output};
use super::options::{BaseOption, ReadFlags, SchemaOption};
use super::store_options::{PackOption, StoreOption};
use crate::convert::{Source, open_sets};
use crate::repository::{ImportOptions, Imported, Observer, OpenOptions, Repository};
use crate::{Error, ErrorKind, Result};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

/// Read Part 21 files, RDF files or risk registers into the store, each as a model
#[derive(clap::Args)]
#[command(after_help = "Examples:
  steprdf import pump.stp register.xlsx
  steprdf import pump-v2.stp --name pump --replace
  steprdf import fmea.xlsx --dry-run --write-settings fmea.toml
  steprdf import house.ifc --schema IFC4.exp --skip-geometry")]
pub(super) struct Args {
    /// The files to read, a folder or zip of Part 21 files, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The model's name [default: the file's name]
    #[arg(long, value_name = "MODEL")]
    name: Option<String>,
    /// Take the place of a model with the same name
    #[arg(long)]
    replace: bool,
    /// Read the files and say how they were understood, but store nothing
    #[arg(long)]
    dry_run: bool,
    /// How a dry run shows what it found
    #[arg(long, value_enum, default_value = "text", requires = "dry_run")]
    format: Output,
    /// Write how a register was read as a settings file, to correct and give to --settings
    #[arg(long, value_name = "FILE", requires = "dry_run")]
    write_settings: Option<PathBuf>,
    /// Refuse a file that has violations
    #[arg(long)]
    validate: bool,
    #[command(flatten)]
    store: StoreOption,
    #[command(flatten)]
    pack: PackOption,
    #[command(flatten)]
    schema: SchemaOption,
    #[command(flatten)]
    base: BaseOption,
    #[command(flatten)]
    read: ReadFlags,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    let sources = open_sets(&args.files, &args.read.options()?, |_| args.name.clone())?;
    if args.write_settings.is_some()
        && !matches!(&sources[..], [only] if only.format().register().is_some())
    {
        let message = "--write-settings takes one risk register";
        return Err(Error::new(ErrorKind::Usage, message));
    }
    let options = OpenOptions {
        schemas: args.schema.schemas()?,
        base: args.base.base.clone(),
        pack_above: args.pack.pack_above,
        ..OpenOptions::default()
    };
    let import_all = |repository: &Repository| {
        let options = ImportOptions {
            replace: args.replace,
            validate: args.validate,
            dry_run: args.dry_run,
            ..ImportOptions::default()
        };
        let args = &args;
        repository.import_observed(&sources, &options, &mut Reporter { args, terminal })
    };
    if !args.dry_run {
        args.store.fill(&options, import_all)?;
    } else if let Some(existing) = args.store.open_if_any(options.schemas.clone())? {
        import_all(&existing)?;
    } else {
        import_all(&Repository::in_memory(&options)?)?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Tells the user of each step.
struct Reporter<'a> {
    args: &'a Args,
    terminal: &'a Terminal,
}

impl Observer for Reporter<'_> {
    fn during<T>(
        &self,
        activity: &str,
        triples: Option<&Arc<AtomicU64>>,
        work: impl FnOnce() -> T,
    ) -> T {
        let _progress = match triples {
            Some(count) => self.terminal.counter(activity, "triples", count),
            None => self.terminal.progress(activity),
        };
        work()
    }

    fn imported(&mut self, source: &Source, imported: Imported) -> Result<()> {
        let (Self { args, terminal }, summary) = (self, &imported.summary);
        if args.dry_run {
            dry_run::print(source, summary, imported.changes.as_ref(), args.format)?;
            if let Some((path, reading)) =
                args.write_settings.as_ref().zip(summary.reading.as_ref())
            {
                dry_run::write_settings(path, reading)?;
            }
        } else if let Some(changes) = &imported.changes {
            (changes.short_text().lines()).for_each(|line| terminal.note(line));
        }
        terminal.warnings(&summary.warnings);
        let verb = if args.dry_run {
            "would be imported"
        } else {
            "imported"
        };
        let (file, model) = (source.name(), &imported.model);
        terminal.note(&format!("{file}: {verb} as '{model}': {summary}"));
        Ok(())
    }

    fn removed(&mut self, model: &str) {
        self.terminal.note(&format!("removed '{model}'"));
    }
}
