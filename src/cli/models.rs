//! `steprdf models`

use super::Terminal;
use super::store_options::StoreOption;
use crate::Result;
use crate::schemas::Schemas;
use crate::store::Access;
use crate::text::aligned;
use std::io::Write;
use std::process::ExitCode;

/// List the models in the store
#[derive(clap::Args)]
#[command(after_help = "Example:
  steprdf models --format json")]
pub(super) struct Args {
    /// How to print them
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    store: StoreOption,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Table,
    Json,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    let models = args
        .store
        .open(Access::Read, Schemas::default(), None)?
        .models()?;
    let mut out = std::io::stdout().lock();
    if let Format::Json = args.format {
        writeln!(
            out,
            "{}",
            serde_json::to_string_pretty(&models).map_err(std::io::Error::from)?
        )?;
    } else if models.is_empty() {
        terminal.note("the store has no models; add one with `steprdf import FILE`");
    } else {
        let cells = models.into_iter().map(|model| {
            let triples = format!(
                "{}{}",
                model.triples,
                if model.partial { " (partial)" } else { "" }
            );
            [
                model.name,
                triples,
                model.schema.unwrap_or_default(),
                model.file.unwrap_or_default(),
            ]
        });
        let rows: Vec<_> = [["model", "triples", "schema", "file"].map(String::from)]
            .into_iter()
            .chain(cells)
            .collect();
        out.write_all(aligned(&rows).as_bytes())?;
    }
    Ok(ExitCode::SUCCESS)
}
