//! `steprdf queries`

use super::Terminal;
use crate::Result;
use crate::query::{Bundled, catalogue};
use std::io::Write;
use std::process::ExitCode;

/// List the bundled queries, or print the text of one
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  steprdf queries\n  steprdf queries consequences > mine.rq")]
pub(super) struct Args {
    /// The query to print
    name: Option<String>,
}

pub(super) fn run(args: Args, _terminal: &Terminal) -> Result<ExitCode> {
    let mut out = std::io::stdout().lock();
    match args.name {
        Some(name) => out.write_all(Bundled::named(&name)?.text.as_bytes())?,
        None => list(&mut out)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn list(out: &mut impl Write) -> Result<()> {
    let width = catalogue()
        .iter()
        .map(|query| query.name.len())
        .max()
        .unwrap_or(0);
    for query in catalogue() {
        writeln!(out, "{:width$}  {}", query.name, query.purpose)?;
        for parameter in &query.parameters {
            writeln!(
                out,
                "{:width$}    --param {}=...  {}",
                "", parameter.name, parameter.purpose
            )?;
        }
    }
    Ok(())
}
