//! `steprdf import`

use super::Terminal;
use super::dry_run::{self, Output};
use super::file_sets::remove_dropped_parts;
use super::options::{BaseOption, ReadFlags, SchemaOption};
use super::replacement;
use super::store_options::{PackOption, StoreOption};
use crate::convert::{Source, Summary, open_sets};
use crate::repository::{ImportOptions, OpenOptions, Repository};
use crate::{Error, ErrorKind, Result};
use std::path::PathBuf;
use std::process::ExitCode;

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
    let sources = sources(&args)?;
    let options = OpenOptions {
        schemas: args.schema.schemas()?,
        base: args.base.base.clone(),
        pack_above: args.pack.pack_above,
        ..OpenOptions::default()
    };
    let import_all = |repository: &Repository| import_all(repository, &sources, &args, terminal);
    if !args.dry_run {
        args.store.fill(&options, import_all)?;
    } else if let Some(existing) = args.store.open_if_any(options.schemas.clone())? {
        import_all(&existing)?;
    } else {
        import_all(&Repository::in_memory(&options)?)?;
    }
    Ok(ExitCode::SUCCESS)
}

fn import_all(
    repository: &Repository,
    sources: &[Source],
    args: &Args,
    terminal: &Terminal,
) -> Result<()> {
    let options = ImportOptions {
        replace: args.replace,
        validate: args.validate,
        dry_run: args.dry_run,
        ..ImportOptions::default()
    };
    // Each file is stored on its own, so all are read first: a fault in the last stores none.
    if sources.len() > 1 && !args.dry_run {
        let trial = ImportOptions {
            dry_run: true,
            ..options.clone()
        };
        sources
            .iter()
            .try_for_each(|source| import(repository, source, &trial, terminal).map(drop))?;
    }
    let options = ImportOptions {
        validate: options.validate && (sources.len() == 1 || args.dry_run),
        ..options
    };
    if args.write_settings.is_some()
        && !matches!(sources, [only] if only.format().register().is_some())
    {
        let message = "--write-settings takes one risk register";
        return Err(Error::new(ErrorKind::Usage, message));
    }
    for (index, source) in sources.iter().enumerate() {
        let options = ImportOptions {
            more_files_follow: index + 1 < sources.len(),
            ..options.clone()
        };
        let revision = replacement::revision_at(sources, index);
        let changes = args
            .replace
            .then(|| replacement::changes(repository, revision, args.dry_run, terminal));
        let summary = import(repository, source, &options, terminal)?;
        let changes = changes.flatten();
        if args.dry_run {
            dry_run::print(source, &summary, changes.as_ref(), args.format)?;
            if let Some((path, reading)) =
                args.write_settings.as_ref().zip(summary.reading.as_ref())
            {
                dry_run::write_settings(path, reading)?;
            }
        } else if let Some(changes) = &changes {
            replacement::tell(changes, terminal);
        }
        terminal.warnings(&summary.warnings);
        let verb = if args.dry_run {
            "would be imported"
        } else {
            "imported"
        };
        terminal.note(&format!(
            "{}: {verb} as '{}': {summary}",
            source.name(),
            source.model_name()
        ));
    }
    if args.replace && !args.dry_run {
        remove_dropped_parts(repository, sources, terminal)?;
    }
    Ok(())
}

fn import(
    repository: &Repository,
    source: &Source,
    options: &ImportOptions,
    terminal: &Terminal,
) -> Result<Summary> {
    let verb = if options.dry_run {
        "Reading"
    } else {
        "Importing"
    };
    let _progress = terminal.counter(
        &format!("{verb} {}", source.name()),
        "triples",
        &options.progress,
    );
    repository.import(source, options)
}

fn sources(args: &Args) -> Result<Vec<Source>> {
    let mut sources: Vec<Source> = Vec::new();
    for source in open_sets(&args.files, &args.read.options()?, |_| args.name.clone())? {
        if let Some(other) = sources
            .iter()
            .find(|other| other.model_name() == source.model_name())
        {
            let message = format!(
                "{} and {} would both be the model '{}'",
                other.name(),
                source.name(),
                source.model_name()
            );
            return Err(Error::new(ErrorKind::Usage, message)
                .with_hint("import them one by one, each with its own --name"));
        }
        sources.push(source);
    }
    Ok(sources)
}
