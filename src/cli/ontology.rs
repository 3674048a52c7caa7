//! `steprdf ontology`

use super::Terminal;
use crate::Result;
use crate::ontology::{self, Language};
use crate::schemas::{Schemas, namespace_of};
use std::path::PathBuf;
use std::process::ExitCode;

/// Write a schema as an OWL 2 ontology, or as SHACL shapes
#[derive(clap::Args)]
pub(super) struct Args {
    name: Option<String>,
    #[arg(long)]
    shapes: bool,
    #[arg(long)]
    schema: Vec<PathBuf>,
}

pub(super) fn run(args: Args, _terminal: &Terminal) -> Result<ExitCode> {
    let schemas = Schemas::from_paths(&args.schema)?;
    let schema = match (&args.name, schemas.given()?) {
        (None, Some(given)) => given,
        (name, _) => schemas.named(name.as_deref().unwrap_or("mim"))?,
    };
    let language = if args.shapes {
        Language::Shacl
    } else {
        Language::Owl
    };
    let out = std::io::BufWriter::new(std::io::stdout());
    ontology::write(
        &schema,
        &namespace_of(&schema),
        language,
        oxigraph::io::RdfFormat::Turtle,
        out,
    )?;
    Ok(ExitCode::SUCCESS)
}
