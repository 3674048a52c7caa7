//! `steprdf diff`

use super::Terminal;
use super::options::{BaseOption, ReadFlags, SchemaOption};
use super::store_options::{StoreOption, model_in_place_of_file, names_a_file};
use crate::convert::open_sets;
use crate::diff::{Diff, Revision};
use crate::query::on_large_stack;
use crate::repository::Repository;
use crate::schemas::Schemas;
use crate::validate::in_parallel;
use crate::{Error, ErrorKind, Result};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Compare two revisions of a file or a model, and find the risks to look at again
#[derive(clap::Args)]
#[command(after_help = "Examples:
  steprdf diff risks-march.xlsx risks-april.xlsx
  steprdf diff pump-a.stp pump-b.stp --risks risks.xlsx
  steprdf diff house house-new.ifc --format html > changes.html

The exit code is 0 if they are the same, 1 if they differ and 2 for an error.")]
pub(super) struct Args {
    /// The old revision: a file, a folder, - for standard input, or the name of a model in the store
    #[arg(value_name = "OLD")]
    old: PathBuf,
    /// The new revision, likewise
    #[arg(value_name = "NEW")]
    new: PathBuf,
    /// Risks to check: those whose part changed or is gone are listed. Repeatable
    #[arg(long, value_name = "FILE|MODEL")]
    risks: Vec<PathBuf>,
    /// How to write the differences
    #[arg(long, value_enum, default_value_t)]
    format: DiffFormat,
    /// List every instance that differs, and not only the first few
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    schema: SchemaOption,
    #[command(flatten)]
    store: StoreOption,
    #[command(flatten)]
    base: BaseOption,
    #[command(flatten)]
    read: ReadFlags,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum DiffFormat {
    /// For people
    #[default]
    Text,
    /// Every difference, for programs
    Json,
    /// One page that needs no other file
    Html,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    let inputs = || [&args.old, &args.new].into_iter().chain(&args.risks);
    if inputs().filter(|input| *input == Path::new("-")).count() > 1 {
        let error = Error::new(ErrorKind::Usage, "standard input can be read only once");
        return Err(error.with_hint("give - for one file at most"));
    }
    let repository = match inputs().all(|input| names_a_file(input)) {
        true => None,
        false => args.store.open_if_any(args.schema.schemas()?)?,
    };
    let schemas = match &repository {
        Some(repository) => Schemas::clone(&repository.schemas()),
        None => args.store.schemas(&args.schema, terminal)?,
    };
    let progress = terminal.progress("Comparing");
    let diff = on_large_stack(|| compare(&args, repository.as_ref(), &schemas))??;
    drop(progress);
    for warning in &diff.warnings {
        terminal.warning(warning);
    }
    let text = match args.format {
        DiffFormat::Text => diff.text(args.all),
        DiffFormat::Json => {
            serde_json::to_string_pretty(&diff).map_err(std::io::Error::from)? + "\n"
        }
        DiffFormat::Html => diff.html(args.all)?,
    };
    match std::io::stdout().write_all(text.as_bytes()) {
        // The verdict stands even if nobody reads the differences to their end.
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ExitCode::from(u8::from(!diff.same))),
    }
}

fn compare(args: &Args, repository: Option<&Repository>, schemas: &Schemas) -> Result<Diff> {
    let read = |input: &Path, schemas: &Schemas| {
        // With no store a file was meant, and opening it says what is wrong.
        if let Some(repository) = repository.filter(|_| !names_a_file(input)) {
            match model_in_place_of_file(repository, &input.to_string_lossy()) {
                Err(_) if input.is_dir() => {}
                model => return Revision::of_model(&repository.store(), &model?, schemas),
            }
        }
        let sources = open_sets(&[input], &args.read.options()?, |_| None)?.into_iter();
        let sources = sources.map(|source| match &args.base.base {
            Some(base) => source.with_base(base),
            None => Ok(source),
        });
        Revision::of_sources(&sources.collect::<Result<Vec<_>>>()?, schemas)
    };
    let (new, old) = in_parallel(|| read(&args.new, schemas), || read(&args.old, schemas))?;
    // `--schema` is for the revisions. The bundled schemas have all that a risk needs.
    let registers = args.risks.iter().map(|it| read(it, &Schemas::default()));
    Diff::between(old, new, &registers.collect::<Result<Vec<_>>>()?)
}
