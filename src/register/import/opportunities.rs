//! Finds the opportunities that no column names: only a heading, their sheet or their strategy does.

use super::columns::Columns;
use super::header::Term;
use super::reading::Remarks;
use super::table::{Cell, Table};
use crate::risk::language::CellWord;
use crate::sheet::cell::quoted;

const HEADER: &str = "Threat or opportunity";

/// Adds a column that marks them, which is then read as a category. A heading holds until the next.
pub(super) fn mark(
    table: &mut Table,
    columns: &Columns,
    holds_risk: &[bool],
    remarks: &mut Remarks,
) {
    let is_strategy = |column: &usize| {
        let evidence = &columns.evidence[*column];
        evidence
            .meaning
            .terms
            .has_any(&[Term::Treatment, Term::Strategy])
            && evidence.profile.strategies > 0
    };
    let strategies: Vec<usize> = (0..table.headers.len()).filter(is_strategy).collect();
    let mut marks = Vec::new();
    let mut holds_risk = holds_risk.iter();
    for lines in table.lines.chunk_by(|a, b| a.part == b.part) {
        let sheet = table.parts[lines[0].part].sheet.as_deref();
        let sheet = sheet.filter(|name| CellWord::Opportunity.is(name));
        let (mut title, mut is_told) = (sheet, false);
        let mut follows_risk = true;
        for (line, holds_risk) in lines.iter().zip(&mut holds_risk) {
            let first = line.filled().next().unwrap_or_default();
            let is_heading =
                first.contains(char::is_alphabetic) && !first.contains(char::is_numeric);
            // The heading "Opportunities" may have a header or a note under it.
            let may_end = follows_risk || title.is_none() || CellWord::Threat.is(first);
            follows_risk = *holds_risk || (follows_risk && !is_heading);
            if !holds_risk && is_heading && may_end {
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
            let pursuit = strategies
                .iter()
                .find(|it| CellWord::Pursuit.is(&line.cells[**it]));
            let is_unmarked =
                || mark.is_none() && !line.filled().any(|it| CellWord::Opportunity.is(it));
            if let Some(&column) = pursuit.filter(|_| *holds_risk && is_unmarked()) {
                let cause = "is a strategy for an opportunity, so the row is marked as one in a column that is added";
                remarks.add(
                    "opportunities",
                    Cell {
                        table,
                        line,
                        column,
                    }
                    .message(cause),
                );
                marks.push("Opportunity".to_owned());
            } else {
                marks.push(mark.unwrap_or_default().to_owned());
            }
        }
    }
    if marks.iter().any(|it| !it.is_empty()) {
        table.add_column(HEADER, marks);
    }
}
