//! `steprdf simulate`

use super::Terminal;
use super::options::{ReadFlags, SchemaOption};
use super::store_options::{StoreOption, load_files, model_in_place_of_file, names_a_file};
use crate::simulation::SimulationOptions;
use crate::{Error, ErrorKind, Result};
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

/// Simulate the total cost and delay of risks, and the chance that a product is hit
#[derive(clap::Args)]
#[command(after_help = "Examples:
  steprdf simulate register.xlsx
  steprdf simulate register.xlsx pump.stp --product pump-unit
  steprdf simulate my-model --store my-store --seed 7 --format json

Risks are taken as independent. Different currencies are never added.")]
pub(super) struct Args {
    /// Files (- for standard input), or else the names of models in the store
    #[arg(value_name = "FILE|MODEL", required = true)]
    inputs: Vec<PathBuf>,
    /// Count only the risks that hit this product or its parts
    #[arg(long, value_name = "ID")]
    product: Option<String>,
    /// Leave out the risks with this status. Repeatable
    #[arg(long, value_name = "STATUS")]
    skip_status: Vec<String>,
    /// The same seed gives the same figures
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many trials [default: a million, or fewer for very many events]
    #[arg(long, value_name = "N")]
    trials: Option<usize>,
    /// The time over which frequencies act
    #[arg(long, value_name = "N", default_value_t = 1.0)]
    years: f64,
    /// How to write the figures
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    store: StoreOption,
    #[command(flatten)]
    schema: SchemaOption,
    #[command(flatten)]
    read: ReadFlags,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    let (schemas, read) = (args.schema.schemas()?, args.read.options()?);
    let mut options = SimulationOptions {
        models: Vec::new(),
        product: args.product,
        skip_statuses: args.skip_status,
        seed: args.seed,
        trials: args.trials,
        years: args.years,
        probabilities: read.register.probabilities.clone(),
    };
    let store = match args.inputs.iter().any(|input| names_a_file(input)) {
        true => None,
        false => args.store.open_if_any(schemas.clone())?,
    };
    let repository = match store {
        Some(repository) => {
            for name in args.inputs.iter().map(|input| input.to_string_lossy()) {
                model_in_place_of_file(&repository, &name)?;
                options.models.push(name.into_owned());
            }
            if !read.register.quantities.is_default() {
                let message = "a stored model keeps the estimates that it was imported with";
                return Err(Error::new(ErrorKind::Usage, message)
                    .with_hint("give the sheet itself, or import it again with --replace"));
            }
            repository
        }
        None => load_files(&args.inputs, &read, schemas, None, terminal)?,
    };
    let simulation = {
        let _progress = terminal.progress("Simulating");
        repository.simulate(&options)?
    };
    terminal.warnings(simulation.warnings());
    let text = match args.format {
        Format::Text => simulation.to_string(),
        Format::Json => format!("{:#}\n", serde_json::json!(simulation)),
    };
    std::io::stdout().lock().write_all(text.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}
