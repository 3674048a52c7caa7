//! Writes descriptions as readable Turtle.

use super::description::{Description, flattened};
use crate::mapping::vocabulary::PREFIXES;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::{TermRef, Triple};
use sophia_api::prefix::{Prefix, PrefixMapPair};
use sophia_api::prelude::Iri;
use sophia_api::serializer::TripleSerializer;
use sophia_api::source::IntoSource;
use sophia_api::term::{BnodeId, IriRef, SimpleTerm};
use sophia_turtle::serializer::turtle::{TurtleConfig, TurtleSerializer};
use std::io::Write;

/// Writes the descriptions in their order, after a comment and the prefixes.
pub(super) fn write(
    heading: &str,
    prefixes: Vec<PrefixMapPair>,
    descriptions: Vec<Description>,
    mut out: impl Write,
) -> Result<()> {
    let config = TurtleConfig::new()
        .with_pretty(true)
        .with_own_prefix_map(prefixes);
    let declarations = serialized(&[], &config)?;
    writeln!(out, "# {heading}\n")?;
    out.write_all(&declarations)?;
    // sophia's writer is quadratic in its input, so it gets one term at a time.
    for description in descriptions {
        let text = serialized(&flattened([description]), &config)?;
        out.write_all(text.strip_prefix(&declarations[..]).unwrap_or(&text))?;
    }
    Ok(out.flush()?)
}

/// The schema's prefix becomes the empty one if it is taken, or if Turtle does not allow it.
pub(super) fn prefixes(common: &[&str], own: &[(&str, &str)]) -> Vec<PrefixMapPair> {
    let common = PREFIXES.iter().filter(|(name, _)| common.contains(name));
    let mut pairs: Vec<PrefixMapPair> = Vec::new();
    for (name, iri) in common.chain(own) {
        let is_free = pairs.iter().all(|(taken, _)| taken.as_str() != *name);
        let prefix = Prefix::new(Box::from(*name)).ok().filter(|_| is_free);
        pairs.push((
            prefix.unwrap_or(Prefix::new_unchecked("".into())),
            Iri::new_unchecked(Box::from(*iri)),
        ));
    }
    pairs
}

fn serialized(triples: &[Triple], config: &TurtleConfig) -> Result<Vec<u8>> {
    let terms = triples.iter().map(|triple| {
        let triple = triple.as_ref();
        [
            triple.subject.into(),
            triple.predicate.into(),
            triple.object,
        ]
        .map(sophia_term)
    });
    let mut text = Vec::new();
    TurtleSerializer::new_with_config(&mut text, config.clone())
        .serialize_triples(terms.into_source())
        .map_err(|cause| Error::new(ErrorKind::Io, format!("cannot write Turtle: {cause}")))?;
    Ok(text)
}

fn sophia_term<'a>(term: TermRef<'a>) -> SimpleTerm<'a> {
    let iri = |text: &'a str| IriRef::new_unchecked(text.into());
    match term {
        TermRef::NamedNode(node) => SimpleTerm::Iri(iri(node.as_str())),
        TermRef::BlankNode(node) => {
            SimpleTerm::BlankNode(BnodeId::new_unchecked(node.as_str().into()))
        }
        TermRef::Literal(text) => {
            SimpleTerm::LiteralDatatype(text.value().into(), iri(text.datatype().as_str()))
        }
    }
}
