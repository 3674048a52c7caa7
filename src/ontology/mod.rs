//! A schema as an OWL 2 ontology and as SHACL shapes.

mod description;
mod form;
mod of_schemas;
mod owl;
mod owl_ranges;
mod shape_values;
mod shapes;
mod terms;
mod turtle;
mod vocabulary;

pub(crate) use terms::is_generated_shape;
pub(crate) use vocabulary::Vocabulary;

use crate::Result;
use crate::express::Schema;
use crate::mapping::{JsonLdWriter, Namespace, TripleSink};
use oxigraph::io::{RdfFormat, RdfSerializer};
use std::io::Write;
use terms::SchemaTerms;

/// What a schema is written as.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Language {
    Owl,
    Shacl,
}

pub(crate) fn write(
    schema: &Schema,
    namespace: &Namespace,
    language: Language,
    format: RdfFormat,
    mut out: impl Write,
) -> Result<()> {
    let terms = SchemaTerms { schema, namespace };
    let shapes = terms.shape("");
    let own = (namespace.prefix(), namespace.as_str());
    let (descriptions, what, prefixes) = match language {
        Language::Owl => (
            owl::ontology(terms),
            "an OWL 2 ontology",
            turtle::prefixes(&["owl", "rdf", "rdfs", "xsd", "p21"], &[own]),
        ),
        Language::Shacl => (
            shapes::shapes(terms),
            "SHACL shapes",
            turtle::prefixes(
                &["sh", "rdf", "xsd", "p21"],
                &[("shape", shapes.as_str()), own],
            ),
        ),
    };
    if format == RdfFormat::Turtle {
        let heading = format!(
            "The EXPRESS schema {} as {what}, written by `steprdf ontology`.",
            schema.name()
        );
        return turtle::write(&heading, prefixes, descriptions, out);
    }
    if matches!(format, RdfFormat::JsonLd { .. }) {
        let prefixes = prefixes.iter();
        let prefixes = prefixes.map(|(name, iri)| (name.as_str().into(), iri.as_str().into()));
        let mut writer = JsonLdWriter::new(&prefixes.collect::<Vec<_>>(), &mut out)?;
        for triple in description::flattened(descriptions) {
            writer.triple(triple.as_ref())?;
        }
        writer.finish()?;
        return Ok(out.flush()?);
    }
    let mut serializer = RdfSerializer::from_format(format).for_writer(out);
    for triple in description::flattened(descriptions) {
        serializer.serialize_triple(&triple)?;
    }
    Ok(serializer.finish()?.flush()?)
}
