//! Risk registers: spreadsheets to MIM instances and back.

mod dates;
mod edit;
mod entry;
mod export;
mod import;
mod lasting;
mod layout;
mod list;
mod notes;
mod quantities;
mod role;
mod settings;
mod spelling;
mod to_mim;

pub(crate) use edit::{CHOICES, Control, Draft, EDITS, Editable, Fault, Field, Saved};
pub(crate) use export::write;
pub(crate) use import::{Reading, Sample, read, sample};
pub(crate) use lasting::{Predecessor, is_store_note};
pub(crate) use notes::{NOTES_ITEM, SheetNotes};
pub(crate) use quantities::ThreePoint;
pub(crate) use role::role_menu;
pub use settings::Settings;
pub(crate) use settings::{DateOrder, End, Numbers};

/// The kind of a register's file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Csv,
    Tsv,
    /// Any workbook when it is read, and XLSX when it is written.
    Workbook,
}

const MATRIX_SHEETS: [&str; 2] = ["Matrix before treatment", "Matrix after treatment"];
const LEGEND_SHEET: &str = "Legend";
/// Hidden. It holds the columns and scales as TOML, so that the workbook imports as it was exported.
const SETTINGS_SHEET: &str = "steprdf settings";
/// The sheets that an export puts beside the register.
const OWN_SHEETS: [&str; 4] = [
    MATRIX_SHEETS[0],
    MATRIX_SHEETS[1],
    LEGEND_SHEET,
    SETTINGS_SHEET,
];
