//! Finds the opportunities that only a heading or the name of their sheet tells from the threats.

use super::reading::Remarks;
use super::table::Table;
use crate::risk::language::CellWord;
use crate::sheet::cell::quoted;

const HEADER: &str = "Threat or opportunity";

/// Adds a column that marks them, which is then read as a category. A heading holds until the next.
pub(super) fn mark_opportunities(table: &mut Table, holds_risk: &[bool], remarks: &mut Remarks) {
    let mut marks = Vec::new();
    let mut holds_risk = holds_risk.iter();
    for lines in table.lines.chunk_by(|a, b| a.part == b.part) {
        let sheet = table.parts[lines[0].part].sheet.as_deref();
        let sheet = sheet.filter(|name| CellWord::Opportunity.is(name));
        let (mut title, mut is_told) = (sheet, false);
        for (line, holds_risk) in lines.iter().zip(&mut holds_risk) {
            let first = line.filled().next().unwrap_or_default();
            let is_heading =
                first.contains(char::is_alphabetic) && !first.contains(char::is_numeric);
            if !holds_risk && is_heading {
                title = Some(first)
                    .filter(|it| CellWord::Opportunity.is(it))
                    .or(sheet);
                is_told &= sheet.is_some();
            }
            let mark = title.filter(|_| *holds_risk);
            if let Some(title) = mark.filter(|_| !is_told) {
                is_told = true;
                remarks.assume(format!(
                    "the risks under {}, from {} on, are taken as opportunities and marked so in a column that is added",
                    quoted(title),
                    table.row_place(line)
                ));
            }
            marks.push(mark.unwrap_or_default().to_owned());
        }
    }
    if marks.iter().any(|it| !it.is_empty()) {
        table.add_column(HEADER, marks);
    }
}
