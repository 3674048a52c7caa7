//! Risk registers: spreadsheets to MIM instances and back.

mod cell;
mod role;
mod scales;
mod settings;

pub(crate) use scales::{Band, SCALES_ITEM, Scale, Scales};
pub use settings::Settings;
pub(crate) use settings::{DateOrder, Numbers};
