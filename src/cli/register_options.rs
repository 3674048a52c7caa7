//! The options of the commands that read a risk register.

use crate::Result;
use crate::register::{DateOrder, Numbers, Settings};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Risk registers")]
pub(super) struct RegisterOptions {
    /// TOML file that sets a register's columns, scales and matrix bands
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
    /// Sheet of a workbook to read; repeat it for several
    #[arg(long, value_name = "NAME")]
    sheet: Vec<String>,
    /// What a bare number in a likelihood column is
    #[arg(long, value_name = "KIND")]
    likelihood: Option<Likelihood>,
    /// How to read a date such as 03/04/2027
    #[arg(long, value_name = "ORDER")]
    date_order: Option<Order>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Likelihood {
    Probability,
    Percent,
    Step,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Order {
    Dmy,
    Mdy,
}

impl RegisterOptions {
    /// The file's settings, with the other options laid over them.
    pub fn settings(&self) -> Result<Settings> {
        let mut settings = match &self.settings {
            Some(path) => Settings::from_file(path)?,
            None => Settings::default(),
        };
        if !self.sheet.is_empty() {
            settings.sheets.clone_from(&self.sheet);
        }
        let numbers = self.likelihood.map(|kind| match kind {
            Likelihood::Probability => Numbers::Probability,
            Likelihood::Percent => Numbers::Percent,
            Likelihood::Step => Numbers::Step,
        });
        let date_order = self.date_order.map(|order| match order {
            Order::Dmy => DateOrder::Dmy,
            Order::Mdy => DateOrder::Mdy,
        });
        settings.numbers = numbers.or(settings.numbers);
        settings.date_order = date_order.or(settings.date_order);
        Ok(settings)
    }
}
