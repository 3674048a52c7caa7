//! `steprdf report`

use super::Terminal;
use super::options::{ReadFlags, SchemaOption, refuse_to_overwrite};
use super::store_options::{StoreOption, load_each, model_in_place_of_file, names_a_file};
use crate::convert::{Destination, Format};
use crate::mapping::ModelIri;
use crate::pages::{REPORT_TITLE, write_report};
use crate::repository::Repository;
use crate::text::counted;
use crate::validate::{Report, Validator};
use crate::{Error, ErrorKind, Result};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Write a risk report: one HTML file to print or to hand round
#[derive(clap::Args)]
#[command(after_help = "Examples:
  steprdf report register.xlsx -o report.html
  steprdf report register.xlsx pump.stp --title 'Pump risks' -o report.html
  steprdf report my-model --store my-store -o report.html

A CAD file beside a register gives its products their names and assemblies.")]
pub(super) struct Args {
    /// Files (- for standard input), or else the names of models in the store
    #[arg(value_name = "FILE|MODEL", required = true)]
    inputs: Vec<PathBuf>,
    /// The HTML file to write [default: standard output]
    #[arg(short, long, value_name = "OUT.html")]
    output: Option<PathBuf>,
    /// The report's heading
    #[arg(long, value_name = "TEXT", default_value = REPORT_TITLE)]
    title: String,
    #[command(flatten)]
    store: StoreOption,
    #[command(flatten)]
    schema: SchemaOption,
    #[command(flatten)]
    read: ReadFlags,
}

type Validated = (Repository, Vec<(ModelIri, Report)>);

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    check_output(args.output.as_deref())?;
    refuse_to_overwrite(args.output.as_deref(), &args.inputs)?;
    // The format only names the member of a zip archive, which a report never is.
    let mut out = Destination::new(args.output.as_deref(), Format::Part21)?;
    let store = if args.inputs.iter().any(|input| names_a_file(input)) {
        check_all_are_files(&args.inputs)?;
        None
    } else {
        args.store.open_if_any(args.schema.schemas()?)?
    };
    let (repository, validated) = match store {
        Some(repository) => stored_models(repository, &args, terminal)?,
        None => files(&args, terminal)?,
    };
    let models: Vec<_> = validated
        .iter()
        .map(|(model, report)| (model.clone(), report))
        .collect();
    let written = write_report(&repository, &args.title, &models)?;
    out.write_all(written.html.as_bytes())?;
    out.finish()?;
    for (model, report) in validated.iter().filter(|(_, report)| !report.conforms()) {
        terminal.warning(&format!(
            "{} has {}; the report lists them",
            model.name(),
            report.summary()
        ));
    }
    match written.risks {
        0 => terminal.warning("there is no risk to report on"),
        risks => terminal.note(&format!("reported on {}", counted(risks as u64, "risk"))),
    }
    Ok(ExitCode::SUCCESS)
}

/// Refuses an output name that is not for HTML, so that a slip cannot overwrite a register or make
/// a false PDF.
fn check_output(path: Option<&Path>) -> Result<()> {
    let Some((path, extension)) = path.and_then(|path| Some((path, path.extension()?))) else {
        return Ok(());
    };
    if ["html", "htm"]
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
    {
        return Ok(());
    }
    let error = Error::new(ErrorKind::Usage, "a report is HTML").in_file(path.display());
    Err(error.with_hint("end the name with .html; a browser prints it to PDF"))
}

fn check_all_are_files(inputs: &[PathBuf]) -> Result<()> {
    let is_missing = |input: &&PathBuf| !names_a_file(input) && !input.is_dir();
    inputs.iter().find(is_missing).map_or(Ok(()), |missing| {
        Err(Error::new(ErrorKind::Io, "no such file")
            .in_file(missing.display())
            .with_hint("check the spelling; a report is on files or on models, not on both"))
    })
}

fn stored_models(repository: Repository, args: &Args, terminal: &Terminal) -> Result<Validated> {
    let mut validated = Vec::new();
    for name in args.inputs.iter().map(|input| input.to_string_lossy()) {
        let model = model_in_place_of_file(&repository, &name)?;
        let _progress = terminal.progress(&format!("Validating {name}"));
        validated.push((model, repository.validate(&name, None)?));
    }
    Ok((repository, validated))
}

/// The files themselves are validated, so that findings have their lines.
fn files(args: &Args, terminal: &Terminal) -> Result<Validated> {
    let schemas = args.schema.schemas()?;
    let mut validated = Vec::new();
    let repository = load_each(
        &args.inputs,
        &args.read.options()?,
        schemas.clone(),
        None,
        terminal,
        |source, repository| {
            let store = repository.store();
            let report = Validator::new(&schemas)
                .imported_into(&store)
                .source(source)?;
            validated.push((source.model()?, report));
            Ok(())
        },
    )?;
    Ok((repository, validated))
}
