//! The options of the commands that read a risk register.

use crate::Result;
use crate::register::{DateOrder, End, Numbers, Settings, ThreePoint};
use crate::risk::Factor;
use crate::risk::rating::scale::MAX_STEPS;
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
    /// Which end of a scale is the worst: lowest or highest, as in severity=lowest
    #[arg(long, value_name = "[RATING=]END", value_parser = worst)]
    worst: Vec<ForFactors<End>>,
    /// The highest number of a scale, as in 4 or likelihood=6
    #[arg(long, value_name = "[RATING=]N", value_parser = steps)]
    steps: Vec<ForFactors<usize>>,
    /// The distribution of a three-point estimate [default: triangular]
    #[arg(long, value_name = "FAMILY")]
    three_point: Option<ThreePoint>,
}

/// A value with the factors that it is for.
type ForFactors<T> = Vec<(Factor, T)>;

/// Reads `severity=VALUE`, or a bare value, which is for likelihood, severity and detection.
fn for_factors<T: Copy>(
    text: &str,
    parse: impl Fn(&str) -> Result<T, String>,
) -> Result<ForFactors<T>, String> {
    let Some((name, value)) = text.split_once('=') else {
        let value = parse(text)?;
        return Ok([Factor::Likelihood, Factor::Severity, Factor::Detection]
            .map(|it| (it, value))
            .into());
    };
    let name = if name == "occurrence" {
        "likelihood"
    } else {
        name
    };
    let factor = Factor::of_property(name).filter(|factor| !factor.is_verdict());
    let factor = factor.ok_or("the rating must be likelihood, severity, detection or exposure")?;
    Ok(vec![(factor, parse(value)?)])
}

fn worst(text: &str) -> Result<ForFactors<End>, String> {
    for_factors(text, |end| match end {
        "lowest" => Ok(End::Lowest),
        "highest" => Ok(End::Highest),
        _ => Err("the end must be lowest or highest".to_owned()),
    })
}

fn steps(text: &str) -> Result<ForFactors<usize>, String> {
    for_factors(text, |size| {
        let size = size.parse().ok().filter(|it| (2..=MAX_STEPS).contains(it));
        size.ok_or(format!("a scale has from 2 to {MAX_STEPS} steps"))
    })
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
        settings.quantities.three_point = self.three_point.or(settings.quantities.three_point);
        settings.worst.extend(self.worst.concat());
        settings.steps.extend(self.steps.concat());
        Ok(settings)
    }
}
