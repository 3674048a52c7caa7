//! What came of reading a file.

use crate::Warnings;
use crate::text::counted;
use std::fmt;

/// What was read from a file.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Summary {
    /// The Part 21 instances; 0 where RDF was passed on as it is.
    pub instances: u64,
    /// The instances whose values have positions and no names, for want of an entity that fits.
    pub positional: u64,
    /// The triples of the model's own graph; 0 where none were made.
    pub triples: u64,
    /// The bad records that a lenient reading left out.
    pub skipped: u64,
    /// Whether geometry was left out.
    pub partial: bool,
    /// The schema that was used, in words.
    pub schema: Option<String>,
    /// What was odd about the file.
    pub warnings: Warnings,
    /// How each column of a register was read.
    pub(crate) reading: Option<crate::register::Reading>,
    /// How to get the schema that would name the positional values.
    pub(crate) schema_advice: Option<String>,
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = Vec::new();
        if self.schema.is_some() {
            parts.push(counted(self.instances, "instance"));
        }
        if self.triples > 0 || self.schema.is_none() {
            parts.push(counted(self.triples, "triple"));
        }
        parts.extend(
            self.schema
                .iter()
                .map(|schema| format!("read with {schema}")),
        );
        if self.schema.is_some() && self.triples > 0 {
            parts.push(format!(
                "{} with positional values",
                counted(self.positional, "record")
            ));
        }
        if self.skipped > 0 {
            parts.push(format!("{} skipped", counted(self.skipped, "bad record")));
        }
        if self.partial {
            parts.push("partial: geometry skipped".to_owned());
        }
        f.write_str(&parts.join(", "))?;
        match self.schema_advice.as_ref().filter(|_| self.positional > 0) {
            Some(advice) => write!(f, "; to name their values, {advice}"),
            None => Ok(()),
        }
    }
}
