//! The ontology and the shapes of a schema that a caller has at hand.

use super::Language;
use crate::Result;
use crate::schemas::{Schemas, namespace_of};
use oxigraph::io::RdfFormat;
use std::io::Write;

impl Schemas {
    /// Writes a schema as an OWL 2 ontology.
    ///
    /// `name` chooses among these schemas, or is `mim` or `arm`. Without it, the one schema that
    /// was read from files is written, or else the bundled MIM.
    ///
    /// ```
    /// use steprdf::Schemas;
    /// use steprdf::oxigraph::io::RdfFormat;
    ///
    /// let mut turtle = Vec::new();
    /// Schemas::default().write_owl(Some("arm"), RdfFormat::Turtle, &mut turtle)?;
    /// assert!(String::from_utf8_lossy(&turtle).contains("owl:Class"));
    /// # Ok::<(), steprdf::Error>(())
    /// ```
    pub fn write_owl(&self, name: Option<&str>, format: RdfFormat, out: impl Write) -> Result<()> {
        let schema = self.one(name)?;
        super::write(&schema, &namespace_of(&schema), Language::Owl, format, out)
    }

    /// Writes a schema as SHACL shapes. `name` is as in [`Self::write_owl`].
    pub fn write_shapes(
        &self,
        name: Option<&str>,
        format: RdfFormat,
        out: impl Write,
    ) -> Result<()> {
        let schema = self.one(name)?;
        super::write(
            &schema,
            &namespace_of(&schema),
            Language::Shacl,
            format,
            out,
        )
    }
}
