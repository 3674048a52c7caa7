//! Warns of terms in our namespaces that do not exist, since they silently match nothing.

use super::known_terms::{KnownTerms, Meaning};
use super::normalize::properties;
use crate::graph::Hierarchies;
use crate::mapping::vocabulary::ROOT;
use crate::schemas::fetch_advice;
use crate::store::Store;
use crate::store::walk::{descendants, parts, subexpressions};
use crate::text::closest;
use crate::{Result, Warnings};
use oxigraph::model::{NamedNode, NamedNodeRef};
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern};
use std::collections::BTreeSet;

/// The most warnings of unknown terms, since each search for a similar term reads the whole
/// vocabulary.
const MAX_COMPLAINTS: usize = 10;

/// The IRIs that the pattern matches against.
pub(super) fn terms_of(pattern: &GraphPattern) -> Vec<&NamedNode> {
    fn iri(term: &TermPattern) -> Option<&NamedNode> {
        match term {
            TermPattern::NamedNode(iri) => Some(iri),
            _ => None,
        }
    }
    let mut terms = Vec::new();
    for pattern in descendants(pattern) {
        match pattern {
            GraphPattern::Bgp { patterns } => {
                for triple in patterns {
                    if let NamedNodePattern::NamedNode(property) = &triple.predicate {
                        terms.push(property);
                    }
                    terms.extend(iri(&triple.object));
                }
            }
            GraphPattern::Path { path, object, .. } => {
                terms.extend(properties(path).into_iter().chain(iri(object)));
            }
            GraphPattern::Values { bindings, .. } => {
                terms.extend(bindings.iter().flatten().filter_map(|term| match term {
                    Some(GroundTerm::NamedNode(iri)) => Some(iri),
                    _ => None,
                }));
            }
            other => terms.extend(
                subexpressions(parts(other).1).filter_map(|part| match part {
                    Expression::NamedNode(iri) => Some(iri),
                    _ => None,
                }),
            ),
        }
    }
    terms
}

pub(super) fn check<'a>(
    terms: impl IntoIterator<Item = &'a NamedNode>,
    hierarchies: &Hierarchies,
    store: &Store,
    warnings: &mut Warnings,
) -> Result<()> {
    let ours: BTreeSet<_> = terms
        .into_iter()
        .filter(|term| term.as_str().starts_with(ROOT))
        .collect();
    let complaints = ours
        .into_iter()
        .filter_map(|term| complaint(term, hierarchies, store).transpose());
    for complaint in complaints.take(MAX_COMPLAINTS) {
        let complaint = complaint?;
        if !warnings.messages().contains(&complaint) {
            warnings.add("unknown terms", || complaint);
        }
    }
    Ok(())
}

fn complaint(term: &NamedNode, hierarchies: &Hierarchies, store: &Store) -> Result<Option<String>> {
    let Some((namespace, name)) = term.as_str().split_once('#') else {
        return Ok(None);
    };
    let prefix = namespace.rsplit('/').next().unwrap_or_default();
    let known = KnownTerms::beside(term.as_str(), hierarchies);
    let meaning = known.meaning(name);
    // Records that no schema knows have classes too, so a term in the data is no mistake.
    if matches!(meaning, Some(Meaning::Stored)) || name.is_empty() || occurs(term.as_ref(), store)?
    {
        return Ok(None);
    }
    let owner = name.split_once('.').map(|(owner, _)| owner);
    let owner = owner.filter(|owner| known.meaning(owner).is_none());
    let is_positional = match owner {
        Some(owner) => occurs(
            NamedNodeRef::new_unchecked(&format!("{namespace}#{owner}")),
            store,
        )?,
        None => false,
    };
    let problem = match (meaning, suggestion(name, &known)) {
        (Some(Meaning::Derived), _) => "is a derived attribute, which has no triples".to_owned(),
        (Some(Meaning::Inverse(of)), _) => format!("is an inverse attribute; write ^{prefix}:{of}"),
        _ if is_positional => "is not known: the entity's values are p21:arg1, p21:arg2 and so on \
             until the file is read with --schema"
            .to_owned(),
        (_, Some(similar)) => format!("does not exist; did you mean {prefix}:{similar}?"),
        (_, None) => "does not exist in the schemas or in the data".to_owned(),
    };
    let lacks_schema = hierarchies.schemas().named(prefix).is_err();
    let advice = match fetch_advice(prefix).filter(|_| lacks_schema) {
        Some(advice) => format!("; for its schema, {advice}"),
        None if is_positional && prefix == "mim" => {
            "; `steprdf schema fetch` gets ap242, ap214 or ap203".to_owned()
        }
        None => String::new(),
    };
    Ok(Some(format!("{prefix}:{name} {problem}{advice}")))
}

fn occurs(term: NamedNodeRef<'_>, store: &Store) -> Result<bool> {
    for (predicate, object) in [(Some(term), None), (None, Some(term.into()))] {
        if store
            .quads(None, predicate, object, None)
            .next()
            .transpose()?
            .is_some()
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The usual slip is `mim:risk.name`, where the attribute is named after a supertype.
fn suggestion(name: &str, known: &KnownTerms) -> Option<String> {
    fn unqualified(name: &str) -> &str {
        name.split_once('.')
            .map_or(name, |(_, attribute)| attribute)
    }
    let lower_case = name.to_ascii_lowercase();
    let inherited = lower_case.split_once('.').and_then(|(entity, attribute)| {
        let attributes = known.attributes_of(entity);
        let similar = closest(attribute, attributes.iter().map(|it| unqualified(it)))?;
        attributes
            .iter()
            .find(|it| unqualified(it) == similar)
            .cloned()
    });
    inherited.or_else(|| closest(name, known.names()))
}
