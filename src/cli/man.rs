//! `steprdf man`

use super::{Cli, Terminal};
use crate::Result;
use crate::error::InFile;
use clap::CommandFactory;
use std::path::PathBuf;
use std::process::ExitCode;

/// Print the man page, or write one for each command
#[derive(clap::Args)]
#[command(after_help = "Examples:
  steprdf man | man -l -
  steprdf man -o ~/.local/share/man/man1")]
pub(super) struct Args {
    /// The folder to write all pages to [default: the main page on standard output]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args, _: &Terminal) -> Result<ExitCode> {
    match args.output {
        Some(folder) => std::fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), &folder))
            .in_file(folder.display())?,
        None => clap_mangen::Man::new(Cli::command()).render(&mut std::io::stdout())?,
    }
    Ok(ExitCode::SUCCESS)
}
