//! `steprdf report`

use super::Terminal;
use crate::{Error, ErrorKind, Result};
use std::process::ExitCode;

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _terminal: &Terminal) -> Result<ExitCode> {
    Err(Error::new(ErrorKind::Usage, "`report` is not built yet"))
}
