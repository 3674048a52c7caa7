//! An account of how a register was read, for `--dry-run`.

use crate::Warnings;
use crate::register::SheetNotes;
use crate::risk::{Factor, Method, Scale};
use crate::sheet::cell::{number_text, quoted};
use crate::text::{aligned, counted, printable};
use serde::Serialize;
use std::fmt;

/// Every warning with its topic, and what the model will remember of the reading.
#[derive(Debug, Clone, Default)]
pub(super) struct Remarks {
    warnings: Vec<(&'static str, String)>,
    pub notes: SheetNotes,
}

impl Remarks {
    pub fn add(&mut self, topic: &'static str, message: String) {
        self.warnings.push((topic, message));
    }

    /// Warns of an assumption, which the report repeats.
    pub fn assume(&mut self, message: String) {
        self.notes.assumptions.push(message.clone());
        self.add("assumptions", message);
    }

    pub fn skipped_row<'a>(
        &mut self,
        place: &str,
        cause: &str,
        cells: impl Iterator<Item = &'a str>,
    ) {
        let text = quoted(&cells.collect::<Vec<_>>().join(", "));
        self.add(
            "rows that are no risk",
            format!("{place} {cause} and is not read: {text}"),
        );
    }

    pub fn messages(&self) -> Vec<String> {
        self.warnings.iter().map(|it| it.1.clone()).collect()
    }

    pub fn report_to(&self, warnings: &mut Warnings) {
        for (topic, message) in &self.warnings {
            warnings.add(topic, || message.clone());
        }
    }
}

/// Which sheets were read, what each column was taken for, the scales and every warning. It shows
/// as text and serialises as JSON.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Reading {
    pub(super) file: String,
    pub risks: usize,
    pub rows: usize,
    pub headers_at: Vec<String>,
    pub method: Method,
    pub(super) columns: Vec<ColumnReading>,
    pub(super) scales: Vec<ScaleReading>,
    pub(super) assumptions: Vec<String>,
    pub(super) may_hold_treatments: Vec<String>,
    pub(super) may_hold_residual: Vec<String>,
    pub warnings: Vec<String>,
    /// A settings file that reads the register in the same way.
    #[serde(skip)]
    pub settings: String,
}

#[derive(Debug, Clone, Serialize)]
pub(super) struct ColumnReading {
    pub column: String,
    pub header: String,
    pub role: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

#[derive(Debug, Clone, Serialize)]
pub(super) struct ScaleReading {
    factor: Factor,
    /// Mildest first. A scale that is a number has its two ends.
    steps: Vec<String>,
    lowest_is_worst: bool,
    evidence: String,
}

impl ScaleReading {
    pub fn new(scale: &Scale, evidence: Option<&String>) -> Self {
        let label = |step: usize| match scale.factor {
            Factor::StatedRating => scale.steps[step - 1].clone(),
            _ => scale.label(step),
        };
        let ends = scale
            .range
            .into_iter()
            .flat_map(|(mildest, worst)| [mildest, worst])
            .map(number_text);
        Self {
            factor: scale.factor,
            steps: (1..=scale.size()).map(label).chain(ends).collect(),
            lowest_is_worst: scale.lowest_is_worst || scale.range.is_some_and(|it| it.1 < it.0),
            evidence: evidence.cloned().unwrap_or_default(),
        }
    }

    fn line(&self) -> [String; 3] {
        let steps = match self.steps.as_slice() {
            [first, .., last] if self.steps.len() > 6 || self.factor == Factor::StatedScore => {
                format!("{first} to {last}")
            }
            steps => steps.join(" < "),
        };
        [
            self.factor.names().key.to_owned(),
            steps,
            self.evidence.clone(),
        ]
    }
}

impl Reading {
    /// The steps of a factor's scale in words, and what told them.
    pub fn scale(&self, factor: Factor) -> Option<[String; 2]> {
        let [_, steps, evidence] = self.scales.iter().find(|it| it.factor == factor)?.line();
        Some([steps, evidence])
    }

    pub fn has_generated_ids(&self) -> bool {
        self.columns.iter().all(|column| column.role != "id")
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let summary = format!(
            "{}: {} in {}; the header is at {}",
            self.file,
            counted(self.risks as u64, "risk"),
            counted(self.rows as u64, "row"),
            self.headers_at.join(" and ")
        );
        writeln!(f, "{}\n", printable(&summary))?;
        let mut lines = vec![["Column", "Header", "Read as"].map(str::to_owned)];
        if self.has_generated_ids() {
            lines.push(["-", "", "id: generated as R-1, R-2, ..."].map(str::to_owned));
        }
        lines.extend(self.columns.iter().map(|it| {
            let note = it.note.as_ref().map(|note| format!(": {note}"));
            let header = it.header.split_whitespace().collect::<Vec<_>>().join(" ");
            [
                it.column.clone(),
                header,
                format!("{}{}", it.role, note.unwrap_or_default()),
            ]
        }));
        f.write_str(&aligned(&lines))?;
        if !self.scales.is_empty() {
            let titles = ["Scale", "From the mildest to the worst", "Found"].map(str::to_owned);
            let lines: Vec<_> = [titles]
                .into_iter()
                .chain(self.scales.iter().map(ScaleReading::line))
                .collect();
            write!(f, "\n{}", aligned(&lines))?;
        }
        writeln!(f, "\n{}", counted(self.warnings.len() as u64, "warning"))?;
        let mut warnings = self.warnings.iter();
        warnings.try_for_each(|message| writeln!(f, "{}", printable(message)))
    }
}
