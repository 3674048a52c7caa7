//! `steprdf query`

use super::Terminal;
use super::options::{BaseOption, ReadFlags, SchemaOption, output_file, refuse_to_overwrite};
use super::store_options::{StoreOption, load_files};
use crate::convert::Destination;
use crate::query::{AllowedHost, AnswerKind, Controls, Format, Query, on_large_stack};
use crate::store::Access;
use crate::{Error, ErrorKind, Result};
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Run a bundled query or your own SPARQL, on the store or on files
#[derive(clap::Args)]
#[command(after_help = "Examples:
  steprdf query register --data risks.stp
  steprdf query consequences --param perception=P-1 --format json
  steprdf query 'SELECT ?id { ?p a mim:product ; mim:product.id ?id }'

`steprdf queries` lists the bundled queries.")]
pub(super) struct Args {
    /// A bundled query's name, a file, - for standard input, or the query itself
    #[arg(value_name = "NAME|FILE.rq|TEXT")]
    query: String,
    /// Narrow the answer to a business id or an IRI. Repeatable
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    param: Vec<(String, String)>,
    /// Query this file, folder or zip in memory, in place of the store. Repeatable
    #[arg(long, value_name = "FILE")]
    data: Vec<PathBuf>,
    /// How to write the answer [default: a table on a terminal, else csv; ttl for a graph]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,
    /// The file to write, whose extension gives the format [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Match the stored triples only: no supertypes, and no RENAMED or inherited attribute names
    #[arg(long)]
    no_entailment: bool,
    /// Print the query as the store would run it, and do not run it
    #[arg(long, conflicts_with_all = ["format", "output"])]
    explain: bool,
    #[command(flatten)]
    network: NetworkOption,
    #[command(flatten)]
    store: StoreOption,
    #[command(flatten)]
    schema: SchemaOption,
    #[command(flatten)]
    base: BaseOption,
    #[command(flatten)]
    read: ReadFlags,
}

#[derive(clap::Args)]
pub(super) struct NetworkOption {
    /// Let SERVICE and LOAD call this host. Repeatable
    #[arg(long, value_name = "HOST[:PORT]")]
    pub allow_host: Vec<AllowedHost>,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    on_large_stack(|| answer(&args, terminal))??;
    Ok(ExitCode::SUCCESS)
}

fn answer(args: &Args, terminal: &Terminal) -> Result<()> {
    let (query, chosen_format) = (args.query()?, args.chosen_format()?);
    if chosen_format == Some(Format::Xlsx)
        && args.file().is_none()
        && std::io::stdout().is_terminal()
    {
        return Err(
            Error::new(ErrorKind::Usage, "a workbook cannot be shown on a terminal")
                .with_hint("name a file with -o"),
        );
    }
    refuse_to_overwrite(args.file(), &args.data)?;
    refuse_to_overwrite(args.file(), &[&args.query])?;
    let (schemas, base) = (args.schema.schemas()?, args.base.base.clone());
    let repository = if args.data.is_empty() {
        args.store.open(Access::Read, schemas, base)?
    } else {
        load_files(&args.data, &args.read.options()?, schemas, base, terminal)?
    };
    if args.explain {
        let plan = repository.engine().explain(&repository.store(), &query)?;
        return Ok(writeln!(std::io::stdout(), "{plan}")?);
    }
    tracing::info!("Running the query");
    let answer = repository.query(&query)?;
    terminal.new_warnings(answer.warnings());
    let format = chosen_format.unwrap_or(match answer.kind() {
        AnswerKind::Graph => Format::Ttl,
        AnswerKind::Rows if args.file().is_some() || !std::io::stdout().is_terminal() => {
            Format::Csv
        }
        AnswerKind::Rows | AnswerKind::Boolean => Format::Table,
    });
    let mut destination = Destination::new(args.file(), crate::Format::Csv)?;
    answer.write(format, &mut destination)?;
    destination.finish()
}

impl Args {
    fn query(&self) -> Result<Query> {
        if self.query == "-" && self.data.iter().any(|file| file == Path::new("-")) {
            return Err(Error::new(
                ErrorKind::Usage,
                "the query and the data cannot both come from standard input",
            )
            .with_hint("put one of them in a file"));
        }
        let controls = Controls {
            allowed_hosts: self.network.allow_host.clone(),
            ..Controls::default()
        };
        let query = Query::from_argument(&self.query)?.under(&controls);
        let query = self
            .param
            .iter()
            .fold(query, |query, (key, value)| query.param(key, value));
        Ok(if self.no_entailment {
            query.without_entailment()
        } else {
            query
        })
    }

    fn file(&self) -> Option<&Path> {
        output_file(self.output.as_deref())
    }

    fn chosen_format(&self) -> Result<Option<Format>> {
        let Some(file) = self.file().filter(|_| self.format.is_none()) else {
            return Ok(self.format);
        };
        let name = file
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_ascii_lowercase();
        let extension = name.trim_end_matches(".gz").rsplit_once('.');
        let format = extension.map(|(_, extension)| {
            Format::named(extension).ok_or_else(|| {
                Error::new(ErrorKind::Usage, "the extension names no format of answers")
                    .in_file(file.display())
                    .with_hint("use one such as .csv, .json or .ttl, or give --format")
            })
        });
        format.transpose()
    }
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE")?;
    Ok((key.to_owned(), value.to_owned()))
}
