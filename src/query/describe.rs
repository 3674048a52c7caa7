//! The triples from and to a resource, a page at a time.

use crate::Result;
use crate::store::{Store, evaluation_error};
use oxigraph::model::{NamedNodeRef, Triple, Variable};
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use spargebra::algebra::GraphPattern;
use spargebra::term::TriplePattern;

const PAGE_SIZE: usize = 500;

pub(crate) struct Description {
    pub triples: Vec<Triple>,
    /// Whether another page follows.
    pub more: bool,
}

impl Description {
    /// Pages count from 1.
    pub fn page_of(triples: Vec<Triple>, page: usize) -> Self {
        let mut rest = triples.into_iter().skip(skipped(page));
        Self {
            triples: rest.by_ref().take(PAGE_SIZE).collect(),
            more: rest.next().is_some(),
        }
    }
}

fn skipped(page: usize) -> usize {
    page.saturating_sub(1).saturating_mul(PAGE_SIZE)
}

/// Both directions are read by one query, so that no write comes between them.
pub(crate) fn describe(
    store: &Store,
    resource: NamedNodeRef<'_>,
    page: usize,
) -> Result<Description> {
    let [from, back, link, to] = ["from", "back", "link", "to"].map(Variable::new_unchecked);
    let resource = resource.into_owned();
    let outgoing = TriplePattern {
        subject: resource.clone().into(),
        predicate: link.into(),
        object: to.into(),
    };
    let incoming = TriplePattern {
        subject: from.into(),
        predicate: back.into(),
        object: resource.into(),
    };
    let template = vec![outgoing, incoming];
    let [left, right] = [0, 1].map(|side| {
        Box::new(GraphPattern::Bgp {
            patterns: vec![template[side].clone()],
        })
    });
    let pattern = GraphPattern::Union { left, right };
    let query = spargebra::Query::Construct {
        template,
        dataset: None,
        pattern,
        base_iri: None,
    };
    let (mut seen, mut triples) = (rustc_hash::FxHashSet::default(), Vec::new());
    if let QueryResults::Graph(found) = store.query(SparqlEvaluator::new(), query)? {
        for triple in found {
            let triple = triple.map_err(evaluation_error)?;
            if seen.insert(triple.clone()) && seen.len() > skipped(page) {
                triples.push(triple);
            }
            if triples.len() > PAGE_SIZE {
                break;
            }
        }
    }
    Ok(Description::page_of(triples, 1))
}
