//! Reads the rows of one risk as an import would read them among the rows of their register.

use super::cells::{self, CellReader};
use super::columns::Columns;
use super::grouping;
use super::header::Meanings;
use super::quantities::Quantities;
use super::ratings::Ratings;
use super::reading::Remarks;
use super::table::Table;
use crate::Error;
use crate::register::Settings;
use crate::register::entry::Risk;
use crate::register::export::Register;
use crate::register::layout::Layout;
use crate::register::role::Role;
use crate::risk::Factor;

pub(in crate::register) struct RiskReader<'a> {
    register: &'a Register,
    /// All rows of the register, which tell its decimal mark, its units and its order of dates.
    whole: Table,
    columns: Columns,
    ratings: Ratings,
}

pub(in crate::register) struct ReadRisk {
    pub risk: Risk,
    /// The rows with the cells that hold from above filled in.
    pub meant: Vec<Vec<String>>,
    pub doubts: Vec<CellFault>,
}

/// An error or a warning, with its row and column if it is about one cell.
#[derive(PartialEq)]
pub(in crate::register) struct CellFault {
    pub cell: Option<(usize, usize)>,
    pub message: String,
}

impl<'a> RiskReader<'a> {
    /// `layout` starts with the columns of the register.
    pub fn new(register: &'a Register, layout: &Layout) -> Self {
        let headers: Vec<String> = layout.columns.iter().map(|it| it.header.clone()).collect();
        let roles = layout.columns.iter().map(|it| it.role);
        let mut settings = Settings::default();
        settings.columns = Settings::column_keys(&headers)
            .into_iter()
            .zip(roles)
            .collect();
        settings.method = Some(register.scales.method);
        let whole = Table::of_rows(headers, &register.rows);
        let remarks = &mut Remarks::default();
        let mut columns = Columns::decide(&whole, &settings, &Meanings::default(), remarks);
        columns.layout = layout.clone();
        let numbers_in = |column| register.readings.numbers_in(column);
        let usual = layout.position(Role::LIKELIHOOD).and_then(numbers_in);
        let likelihoods = layout.positions(|it| it.factor() == Some(Factor::Likelihood));
        let numbers = likelihoods.filter_map(|it| Some((it, numbers_in(it).or(usual)?)));
        Self {
            ratings: Ratings::known(register.scales.clone(), numbers.collect()),
            register,
            whole,
            columns,
        }
    }

    pub fn is_fmea(&self) -> bool {
        self.columns.is_fmea
    }

    pub fn read(&self, rows: &[Vec<String>]) -> Result<ReadRisk, CellFault> {
        let (layout, notes) = (&self.columns.layout, &self.register.notes);
        let table = Table::of_rows(self.whole.headers.clone(), rows);
        let refusal = |error: Error| {
            let hint = error.hint().map(|hint| format!("; {hint}"));
            locate(
                &table,
                error.message().to_owned() + &hint.unwrap_or_default(),
            )
        };
        let unheard = &mut Remarks::default();
        let groups = grouping::group(&table, &self.columns, true, unheard).map_err(refusal)?;
        let group = match &groups[..] {
            [group] if group.rows.len() == rows.len() => group,
            _ => {
                let message = "a row says nothing of this risk; fill it in, or remove it";
                return Err(locate(&table, message.to_owned()));
            }
        };
        let reader = CellReader {
            table: &table,
            layout,
            ratings: &self.ratings,
            quantities: Quantities::new(&self.whole, layout, &notes.quantities, unheard),
            calendar: cells::calendar(&self.whole, layout, self.register.readings.date_order()),
            is_fmea: self.columns.is_fmea,
            aliases: cells::by_lower_case(&notes.aliases),
        };
        let mut remarks = Remarks::default();
        let risk = reader.risk(group, &mut remarks).map_err(refusal)?;
        let doubts = remarks.messages().into_iter();
        Ok(ReadRisk {
            risk,
            meant: group.rows.iter().map(|it| it.meant.cells.clone()).collect(),
            doubts: doubts.map(|message| locate(&table, message)).collect(),
        })
    }
}

/// Takes the place of a cell off the start of a message.
fn locate(table: &Table, message: String) -> CellFault {
    for (row, line) in table.lines.iter().enumerate() {
        for column in 0..table.headers.len() {
            let rest = message.strip_prefix(&table.cell_place(line, column));
            if let Some(rest) = rest.and_then(|rest| rest.strip_prefix(": ")) {
                return CellFault {
                    cell: Some((row, column)),
                    message: rest.to_owned(),
                };
            }
        }
    }
    CellFault {
        cell: None,
        message,
    }
}
