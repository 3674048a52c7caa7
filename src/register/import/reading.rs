//! An account of how a register was read, for `--dry-run`.

use crate::Warnings;
use crate::register::cell::quoted;
use crate::text::{counted, printable};
use std::fmt;
use unicode_width::UnicodeWidthStr;

/// Every warning, with its topic.
#[derive(Debug, Clone, Default)]
pub(super) struct Remarks(Vec<(&'static str, String)>);

impl Remarks {
    pub fn add(&mut self, topic: &'static str, message: String) {
        self.0.push((topic, message));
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

    pub fn report_to(&self, warnings: &mut Warnings) {
        for (topic, message) in &self.0 {
            warnings.add(topic, || message.clone());
        }
    }
}

/// Which sheets were read, what each column was taken for, and every warning.
#[derive(Debug, Clone)]
pub(crate) struct Reading {
    pub(super) file: String,
    pub(super) headers_at: Vec<String>,
    /// The letters, the header and the meaning of each column.
    pub(super) columns: Vec<[String; 3]>,
    pub(super) rows: usize,
    pub(super) risks: usize,
    pub(super) remarks: Remarks,
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (risks, rows) = (
            counted(self.risks as u64, "risk"),
            counted(self.rows as u64, "row"),
        );
        let summary = format!(
            "{}: {risks} in {rows}; the header is at {}",
            self.file,
            self.headers_at.join(" and ")
        );
        writeln!(f, "{}\n", printable(&summary))?;
        let titles = ["Column", "Header", "Read as"].map(str::to_owned);
        let lines: Vec<_> = std::iter::once(&titles)
            .chain(&self.columns)
            .map(|line| {
                line.each_ref()
                    .map(|text| printable(&text.replace('\n', " ")))
            })
            .collect();
        let width = lines
            .iter()
            .map(|[_, header, _]| header.width())
            .max()
            .unwrap_or(0);
        for [letters, header, meaning] in &lines {
            writeln!(
                f,
                "{letters:<6}  {header}{}  {meaning}",
                " ".repeat(width - header.width())
            )?;
        }
        writeln!(f, "\n{}", counted(self.remarks.0.len() as u64, "warning"))?;
        self.remarks
            .0
            .iter()
            .try_for_each(|(_, message)| writeln!(f, "{}", printable(message)))
    }
}
