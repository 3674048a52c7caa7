//! `steprdf ontology`

use super::Terminal;
use super::options::{SchemaOption, refuse_to_overwrite};
use super::store_options::StoreOption;
use crate::convert::{Destination, Format};
use crate::schemas::Schemas;
use crate::{Error, ErrorKind, Result};
use oxigraph::io::RdfFormat;
use std::path::PathBuf;
use std::process::ExitCode;

/// Write a schema as an OWL 2 ontology, or as SHACL shapes
#[derive(clap::Args)]
#[command(after_help = "Examples:
  steprdf ontology -o mim.ttl
  steprdf ontology arm --shapes -o arm.shapes.ttl
  steprdf ontology --schema IFC4.exp -o ifc4.ttl")]
pub(super) struct Args {
    /// The schema: mim, arm, one in the store, or one of several in --schema [default: mim]
    name: Option<String>,
    /// Write SHACL shapes in place of OWL
    #[arg(long)]
    shapes: bool,
    /// The file to write; .gz or .zip compresses it [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The output's format, where its extension does not tell: ttl, nt, nq, trig, jsonld or rdf
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
    #[command(flatten)]
    schema: SchemaOption,
    #[command(flatten)]
    store: StoreOption,
}

impl Args {
    fn format(&self) -> Result<(Format, RdfFormat)> {
        let named = self
            .output
            .as_deref()
            .filter(|path| path.extension().is_some());
        let format = self
            .to
            .or_else(|| named.map_or(Some(Format::Turtle), Format::from_path));
        format
            .and_then(|format| Some((format, format.rdf()?)))
            .ok_or_else(|| {
                Error::new(ErrorKind::Usage, "an ontology is written as RDF").with_hint(
                    "use ttl, nt, nq, trig, jsonld or rdf, as the extension or with --to",
                )
            })
    }
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    let (format, syntax) = args.format()?;
    refuse_to_overwrite(args.output.as_deref(), &args.schema.schema)?;
    let schemas = match (&args.name, args.schema.schema.as_slice()) {
        (None, []) => Schemas::default(),
        _ => args.store.schemas(&args.schema, terminal)?,
    };
    let name = args.name.as_deref();
    let mut out = Destination::new(args.output.as_deref(), format)?;
    if args.shapes {
        schemas.write_shapes(name, syntax, &mut out)?;
    } else {
        schemas.write_owl(name, syntax, &mut out)?;
    }
    out.finish()?;
    Ok(ExitCode::SUCCESS)
}
