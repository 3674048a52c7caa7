//! What the preview of an upload needs to know of a source.

use super::Source;
use crate::Result;
use crate::convert::format::FileName;
use crate::register::{self, Sample};

impl Source {
    /// The name that a file gives its model, even if the file cannot be opened.
    pub(crate) fn model_name_for(file_name: &str) -> String {
        FileName::parse(file_name).stem.to_owned()
    }

    /// `None` unless the file is a register.
    pub(crate) fn sample(&self) -> Result<Option<Sample>> {
        let Some(format) = self.format.register() else {
            return Ok(None);
        };
        let bytes = self.input.read_at_most(u64::MAX)?;
        register::sample(&bytes, format, self.encoding, &self.options.register).map(Some)
    }
}
