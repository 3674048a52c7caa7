//! The triples that found no place in the file: as a warning, or as stand-in instances.

use super::Rebuilder;
use super::values::ValueReader;
use crate::Warnings;
use crate::graph::{Fact, Id};
use crate::mapping::vocabulary::{DERIVED_BY, p21, prov};
use crate::mapping::{ModelIri, Namespace};
use crate::part21::{Instance, Record, Value};
use crate::text::counted;
use oxigraph::model::TermRef;
use oxigraph::model::vocab::rdfs;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// Stand-ins are numbered from here, far from the numbers that files use.
const FIRST_STAND_IN: u64 = 1 << 63;

/// A warning names this many properties.
const NAMED_PROPERTIES: usize = 3;

/// The triples that the file does not carry. Those about the file or its schema are no loss.
pub(super) fn find(reader: &ValueReader<'_>, root: Id) -> Vec<Fact> {
    let graph = reader.graph;
    let links = [prov::WAS_DERIVED_FROM, p21::LINK].into_iter();
    let links = links.filter_map(|link| graph.find(link));
    let links = links.flat_map(|link| graph.take(root, link));
    let files: FxHashSet<Id> = links.map(|fact| fact[2]).collect();
    let is_class = |node| graph.iri(node).starts_with(reader.namespace.as_str());
    let is_bookkeeping = |&[subject, predicate, object]: &Fact| {
        let property = graph.iri(predicate);
        let of_model = predicate == reader.terms.a || property == prov::WAS_ATTRIBUTED_TO.as_str();
        let is_supertype =
            property == rdfs::SUB_CLASS_OF.as_str() && is_class(subject) && is_class(object);
        subject == root && of_model
            || is_supertype
            || property == DERIVED_BY.as_str()
            || predicate == reader.terms.order
            || files.contains(&subject)
    };
    graph
        .not_carried()
        .filter(|it| !is_bookkeeping(it))
        .collect()
}

/// The subject and predicate of each triple that a file does not carry.
pub(crate) struct LeftOut {
    namespace: Namespace,
    triples: Vec<(Fact, String, String)>,
}

impl LeftOut {
    pub(super) fn new(reader: &ValueReader<'_>, leftovers: &[Fact]) -> Self {
        let iri = |id| reader.graph.iri(id).to_owned();
        let triples = leftovers.iter().map(|it| (*it, iri(it[0]), iri(it[1])));
        Self {
            namespace: reader.namespace.clone(),
            triples: triples.collect(),
        }
    }

    /// Takes in another batch of the model's instances. All batches start with the same triples about
    /// no instance, and one of those is left out only if no batch carries it.
    pub fn add_batch(&mut self, batch: Self, model: &ModelIri) -> &mut Self {
        let is_shared =
            |(_, subject, _): &(Fact, String, String)| model.owner_id(subject).is_none();
        let (shared, own): (Vec<_>, Vec<_>) = batch.triples.into_iter().partition(is_shared);
        let shared: FxHashSet<Fact> = shared.into_iter().map(|(fact, ..)| fact).collect();
        self.triples
            .retain(|it| !is_shared(it) || shared.contains(&it.0));
        self.triples.extend(own);
        self
    }

    pub fn warnings(&self) -> Warnings {
        let mut counts = BTreeMap::<&str, u64>::new();
        for (.., predicate) in &self.triples {
            *counts.entry(predicate).or_default() += 1;
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        // A property of the schema is likelier to be a mistake than an annotation is, so it is named first.
        counts.sort_by_key(|(name, count)| {
            let is_foreign = !name.starts_with(self.namespace.as_str());
            (is_foreign, std::cmp::Reverse(*count))
        });
        let mut warnings = Warnings::default();
        if !counts.is_empty() {
            let total = counted(self.triples.len() as u64, "triple");
            let named = counts.iter().take(NAMED_PROPERTIES);
            let mut named: Vec<_> = named
                .map(|(name, count)| format!("{count} with <{name}>"))
                .collect();
            named.extend((counts.len() > NAMED_PROPERTIES).then(|| "...".to_owned()));
            warnings.add("triples left out", || {
                let named = named.join(", ");
                format!("left out {total} that Part 21 cannot carry ({named})")
            });
        }
        warnings
    }
}

/// An instance for each triple, and one for each blank node among them that is no instance.
pub(super) fn stand_ins(reader: &ValueReader<'_>, leftovers: &[Fact]) -> Vec<Instance> {
    let graph = reader.graph;
    let stand_in = |offset: usize, keyword: &str, values| {
        let keyword = format!("{}{keyword}", Rebuilder::STAND_IN);
        Instance::simple(
            FIRST_STAND_IN + offset as u64,
            Record::new(&keyword, values),
        )
    };
    let mut blank_nodes = BTreeMap::new();
    let mut value = |id: Id| match (reader.numbers[id.index()], graph.term(id)) {
        (Some(number), _) => Value::Reference(number),
        (None, TermRef::BlankNode(_)) => {
            let node = || stand_in(leftovers.len() + id.index(), "BLANK_NODE", Vec::new());
            Value::Reference(blank_nodes.entry(id).or_insert_with(node).id)
        }
        // The model's own IRIs are made from its name, which is no part of its content.
        (None, term) => Value::String(
            match graph.iri(id).strip_prefix(reader.planner.model.as_str()) {
                Some(path) if path.is_empty() || path.starts_with('/') => format!("<.{path}>"),
                _ => term.to_string(),
            },
        ),
    };
    let triples = leftovers.iter().enumerate();
    let triples =
        triples.map(|(offset, fact)| stand_in(offset, "TRIPLE", fact.map(&mut value).into()));
    let mut instances: Vec<Instance> = triples.collect();
    instances.extend(blank_nodes.into_values());
    instances
}
