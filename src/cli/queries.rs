//! `steprdf queries`

use super::Terminal;
use crate::Result;
use crate::query::{Bundled, catalogue};
use crate::text::aligned;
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
    let mut rows = Vec::new();
    for query in catalogue() {
        rows.push([query.name.to_string(), query.purpose.to_string()]);
        for parameter in &query.parameters {
            let usage = format!("  --param {}=...  {}", parameter.name, parameter.purpose);
            rows.push([String::new(), usage]);
        }
    }
    Ok(out.write_all(aligned(&rows).as_bytes())?)
}
