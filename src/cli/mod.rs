//! The command line: a thin front over the library, one file a command.

mod backup;
mod completions;
mod convert;
mod diff;
mod dry_run;
mod export;
mod fetch;
mod import;
mod interrupt;
mod logging;
mod man;
mod models;
mod ontology;
mod options;
mod queries;
mod query;
mod refresh;
mod register_options;
mod remove;
mod repack;
mod report;
mod schema;
mod serve;
mod simulate;
mod store_options;
mod stray_word;
mod terminal;
mod update;
mod validate;

use crate::{ErrorKind, Result};
use clap::{Parser, Subcommand};
use std::ffi::OsString;
use std::process::ExitCode;
use terminal::Terminal;

/// Turns ISO 10303 (STEP) data into RDF and back.
#[derive(Parser)]
#[command(name = "steprdf", version, arg_required_else_help = true)]
struct Cli {
    /// Print no warnings, notes or progress
    #[arg(short, long, global = true)]
    quiet: bool,
    /// Log each step, and each request to the server; -vv adds details
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
    #[command(subcommand)]
    command: Command,
}

/// Declares each command's module, which has an `Args` and a `run`.
macro_rules! commands {
    ($($variant:ident => $module:ident,)*) => {
        #[derive(Subcommand)]
        enum Command {
            $($variant($module::Args),)*
        }

        impl Command {
            fn run(self, terminal: &Terminal) -> Result<ExitCode> {
                match self {
                    $(Self::$variant(args) => $module::run(args, terminal),)*
                }
            }
        }
    };
}

commands! {
    Convert => convert,
    Import => import,
    Export => export,
    Models => models,
    Remove => remove,
    Backup => backup,
    Refresh => refresh,
    Repack => repack,
    Query => query,
    Queries => queries,
    Update => update,
    Validate => validate,
    Diff => diff,
    Ontology => ontology,
    Schema => schema,
    Simulate => simulate,
    Report => report,
    Serve => serve,
    Completions => completions,
    Man => man,
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    run(&Vec::from_iter(std::env::args_os()))
}

/// Makes this process the command, with these arguments. The first is the program's name.
pub fn run(arguments: &[OsString]) -> ExitCode {
    crate::text::speak_as_command();
    let cli = Cli::try_parse_from(arguments)
        .unwrap_or_else(|error| stray_word::advised(error, arguments).exit());
    let is_server = matches!(cli.command, Command::Serve(_));
    logging::start(cli.verbose, is_server);
    let terminal = Terminal::new(cli.quiet);
    // The server has its own way of stopping.
    if !is_server {
        interrupt::clean_up_on_signal();
    }
    match cli.command.run(&terminal) {
        Ok(code) => code,
        Err(error) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            Terminal::error(&error);
            ExitCode::from(if error.kind() == ErrorKind::Invalid {
                1
            } else {
                2
            })
        }
    }
}
