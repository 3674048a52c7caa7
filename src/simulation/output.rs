//! A simulation as text and as JSON.

use super::{Outcome, Simulation, Total};
use crate::risk::QuantityKind;
use crate::text::{aligned, counted, figure, percent, printable, with_error};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};
use std::fmt;

/// How many rows a list has in the text. The JSON has all.
const MOST_ROWS: usize = 20;

impl Simulation {
    /// Each total, with the same after treatment.
    pub(crate) fn totals(&self) -> impl Iterator<Item = (&Total, Option<&Total>)> {
        let totals = self.before.totals.iter().enumerate();
        totals.map(|(index, total)| (total, self.after.as_ref().map(|it| &it.totals[index])))
    }

    /// A sentence with the probability of at least one event.
    pub(crate) fn hit_sentence(&self) -> Option<String> {
        let what = match &self.product {
            Some(product) => format!("{} is hit at least once", printable(product)),
            None => "at least one of the risks occurs".to_owned(),
        };
        let before = percent(self.before.hit_probability?);
        let after = self.after.as_ref().and_then(|it| it.hit_probability);
        let after = after.map(|it| format!(", and {} after treatment", percent(it)));
        let after = after.unwrap_or_default();
        Some(format!("The probability that {what} is {before}{after}."))
    }
}

impl fmt::Display for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (risks, trials) = (
            counted(self.risks as u64, "risk"),
            figure(self.trials as f64),
        );
        let product = self.product.as_deref().map(printable);
        let product = product.map(|it| format!(" to {it} and its parts"));
        let product = product.unwrap_or_default();
        writeln!(f, "{risks}{product}, {trials} trials, seed {}", self.seed)?;
        if let Some(sentence) = self.hit_sentence() {
            writeln!(f, "{sentence}")?;
        }
        for (before, after) in self.totals() {
            write!(f, "\n{}\n", figures(before, after))?;
            write_rows(f, shares(before, after))?;
        }
        if self.before.totals.is_empty() {
            writeln!(f, "\nNo risk has both an amount and a numeric likelihood.")?;
        } else {
            writeln!(f, "\n± is the sampling error, at 95% confidence.")?;
        }
        (self.assumptions.iter()).try_for_each(|it| writeln!(f, "{it}"))?;
        if self.left_out.is_empty() {
            return Ok(());
        }
        let rows = self.left_out.iter();
        let rows = rows.map(|it| vec![it.risk_id.clone(), it.from.join(", "), it.reason.clone()]);
        let header = ["Left out", "Of", "Because"].map(str::to_owned).into();
        writeln!(f)?;
        write_rows(f, [header].into_iter().chain(rows).collect())
    }
}

fn write_rows(f: &mut fmt::Formatter<'_>, rows: Vec<Vec<String>>) -> fmt::Result {
    let (shown, rest) = rows.split_at(rows.len().min(MOST_ROWS + 1));
    f.write_str(&aligned(shown))?;
    match rest.len() {
        0 => Ok(()),
        more => {
            let line = format!("and {more} more, which --format json lists\n");
            f.write_str(&crate::text::for_caller(line))
        }
    }
}

fn figures(before: &Total, after: Option<&Total>) -> String {
    let row = |label: &str, total: &Total| {
        let cells = total
            .figures()
            .map(|(_, value, error)| with_error(value, error));
        Vec::from_iter([label.to_owned()].into_iter().chain(cells))
    };
    let names = before.figures().map(|(name, ..)| name.to_owned());
    let header = [before.title()].into_iter().chain(names).collect();
    let mut rows = vec![
        header,
        row(after.map_or("Total", |_| "Before treatment"), before),
    ];
    rows.extend(after.map(|after| row("After treatment", after)));
    aligned(&rows)
}

fn shares(before: &Total, after: Option<&Total>) -> Vec<Vec<String>> {
    let mut header = vec!["Risk", "Expected", "Share", "Of variance"];
    header.extend(after.map(|_| "After treatment"));
    header.push("Name");
    let rows = before.shares.iter().enumerate().map(|(index, it)| {
        let mut row = vec![
            it.risk_id.clone(),
            figure(it.expected),
            percent(it.share),
            percent(it.variance_share),
        ];
        let after = after.filter(|_| index < MOST_ROWS);
        row.extend(after.map(|after| figure(after.expected_of(it.risk))));
        row.push(it.name.clone());
        row
    });
    let header = header.into_iter().map(str::to_owned).collect();
    [header].into_iter().chain(rows).collect()
}

impl Total {
    /// What a risk adds to the mean.
    pub(crate) fn expected_of(&self, risk: usize) -> f64 {
        let share = self.shares.iter().find(|it| it.risk == risk);
        share.map_or(0.0, |it| it.expected)
    }
}

/// `cost` and `delay` always have their four figures, which are null unless there is one total.
fn outcome_json(outcome: &Outcome) -> Map<String, Value> {
    let mut fields = Map::new();
    for kind in QuantityKind::AMOUNTS {
        let value = match outcome.of_kind(kind) {
            [only] => json!(only),
            totals => {
                json!({"mean": null, "p50": null, "p80": null, "p90": null, "by_unit": totals})
            }
        };
        fields.insert(kind.key().to_owned(), value);
    }
    fields.insert("hit_probability".to_owned(), json!(outcome.hit_probability));
    fields
}

impl Serialize for Simulation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let others = [
            (
                "after_treatment",
                json!(self.after.as_ref().map(outcome_json)),
            ),
            ("product", json!(self.product)),
            ("risks", json!(self.risks)),
            ("trials", json!(self.trials)),
            ("seed", json!(self.seed)),
            ("assumptions", json!(self.assumptions)),
            ("left_out", json!(self.left_out)),
            ("warnings", json!(self.warnings.messages())),
        ];
        let mut fields = outcome_json(&self.before);
        fields.extend(others.map(|(name, value)| (name.to_owned(), value)));
        fields.serialize(serializer)
    }
}
