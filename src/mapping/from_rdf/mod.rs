//! Triples to instances.

mod errors;
mod instances;
mod leftovers;
mod literals;
mod numbering;
mod plan;
mod source;
mod terms;
mod values;

pub(crate) use errors::MappingError;
pub(crate) use leftovers::LeftOut;

use super::layout::Layout;
use super::{ModelIri, Namespace, SchemaLookup, TripleSink, header_records};
use crate::graph::{GraphBuilder, Id};
use crate::part21::{Document, Header, Record};
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::model::{NamedOrBlankNode, TripleRef};
use plan::Planner;
use rustc_hash::FxHashSet;
use source::SourceGraph;
use std::cell::Cell;
use std::collections::BTreeMap;
use terms::MappingTerms;
use values::{Outcome, ValueReader};

/// Gathers a model's triples, in any order, and rebuilds its file from them.
#[derive(Default)]
pub(crate) struct Rebuilder {
    triples: GraphBuilder,
    is_tolerant: bool,
    is_lossless: bool,
}

pub(crate) struct Rebuilt {
    pub document: Document,
    /// The model that the instances are numbered in.
    pub model: ModelIri,
    pub namespace: Namespace,
    /// The schema that the model was read with, if the graph says.
    pub schema_name: Option<String>,
    /// Whether geometry was skipped.
    pub partial: bool,
    /// The nodes of the instances that were given new numbers.
    pub nodes: BTreeMap<u64, NamedOrBlankNode>,
    /// Counts the triples that Part 21 cannot carry.
    pub warnings: Warnings,
    pub left_out: LeftOut,
    /// Empty unless the rebuilder is tolerant.
    pub misfits: Vec<MappingError>,
}

impl TripleSink for Rebuilder {
    fn triple(&mut self, triple: TripleRef<'_>) -> Result<()> {
        self.triples.triple(triple)
    }
}

impl From<GraphBuilder> for Rebuilder {
    fn from(triples: GraphBuilder) -> Self {
        Self {
            triples,
            ..Self::default()
        }
    }
}

impl Rebuilder {
    /// What the keywords of stand-in instances start with. No file can have such a keyword.
    pub const STAND_IN: &str = "~";

    /// A rebuilder that keeps the triples that Part 21 cannot carry, as stand-in instances. Its
    /// document is for comparing and not for writing, and the RDF need not be STEP data at all.
    pub fn lossless() -> Self {
        Self {
            is_lossless: true,
            ..Self::default()
        }
    }

    /// A rebuilder that lists the nodes that make no instance. The default fails at the first.
    pub fn tolerant() -> Self {
        Self {
            is_tolerant: true,
            ..Self::default()
        }
    }

    /// `model` numbers the instances unless the graph has a `p21:Model` of its own. Schemas are
    /// looked up only where the graph leaves a class or a slot open.
    pub fn finish(mut self, model: &ModelIri, schemas: &SchemaLookup<'_>) -> Result<Rebuilt> {
        let terms = &MappingTerms::intern(&mut self.triples.dictionary);
        let fallback = self.triples.dictionary.intern(model.graph());
        let graph = &SourceGraph::new(self.triples.build());
        let root = model_node(graph, terms)?.unwrap_or(fallback);
        let model = &match graph.node(root) {
            Some(NamedOrBlankNode::NamedNode(iri)) => ModelIri::new(iri),
            _ => model.clone(),
        };
        let texts = |predicate| {
            graph
                .take(root, predicate)
                .iter()
                .filter_map(|fact| graph.text(fact[2]))
        };

        let namespace = texts(terms.namespace)
            .filter_map(|iri| Some(Namespace::split(&iri)?.0))
            .min()
            .or_else(|| commonest_namespace(graph, terms))
            .or_else(|| self.is_lossless.then(Namespace::mim));
        let namespace = namespace.ok_or_else(|| {
            Error::new(ErrorKind::Data, "this RDF holds no STEP instances")
                .with_hint("an instance needs a class of a schema, such as mim:product")
        })?;
        let layouts = texts(terms.layout)
            .filter_map(|text| Layout::parse(&text))
            .collect();
        let planner = &Planner::new(graph, model, &namespace, layouts, schemas);

        let mut subjects = instance_nodes(graph, terms, model, &namespace);
        let numbers = &numbering::number(graph, model, &subjects).ok_or_else(|| {
            Error::new(
                ErrorKind::Limit,
                "no instance number is left for new instances",
            )
        })?;
        subjects.sort_by_key(|node| numbers[node.index()]);
        let reader = ValueReader {
            graph,
            terms,
            planner,
            namespace: &namespace,
            numbers,
            positions: values::argument_positions(graph),
            budget: Cell::new(graph.facts().len() * 32 + (1 << 24)),
            widens: Cell::new(false),
        };

        let header = read_header(&reader, root).map_err(|cause| unwritable(graph, root, &cause))?;
        let mut instances = Vec::with_capacity(subjects.len());
        let mut nodes = BTreeMap::new();
        let (mut misfits, mut refused) = (Vec::new(), FxHashSet::default());
        for subject in subjects {
            let id = numbers[subject.index()].unwrap_or_default();
            if model.instance_id(graph.iri(subject)).is_none() {
                nodes.extend(graph.node(subject).map(|node| (id, node)));
            }
            instances.push(match reader.instance(subject, id, header.sections.len()) {
                Ok(instance) => instance,
                Err(cause) if self.is_tolerant => {
                    refused.insert(subject);
                    misfits.push(MappingError::Node { id, cause });
                    MappingError::placeholder(id)
                }
                Err(cause) => return Err(unwritable(graph, subject, &cause)),
            });
        }
        if self.is_tolerant {
            let number = |node: Id| numbers[node.index()].filter(|_| !refused.contains(&node));
            misfits.extend(errors::stray_properties(graph, &namespace, number));
        }
        let partial = graph.take_flag(root, terms.partial);
        let schema_name = texts(terms.schema).min();
        let mut left_over = leftovers::find(&reader, root);
        if self.is_lossless {
            instances.extend(leftovers::stand_ins(
                &reader,
                &std::mem::take(&mut left_over),
            ));
        }
        let left_out = LeftOut::new(&reader, &left_over);
        Ok(Rebuilt {
            document: Document { header, instances },
            model: model.clone(),
            warnings: left_out.warnings(),
            left_out,
            namespace: namespace.clone(),
            schema_name,
            partial,
            nodes,
            misfits,
        })
    }
}

fn unwritable(graph: &SourceGraph, subject: Id, cause: &str) -> Error {
    let message = format!(
        "{} cannot be written as Part 21: {cause}",
        graph.term(subject)
    );
    Error::new(ErrorKind::Data, message)
}

fn typings<'a>(
    graph: &'a SourceGraph,
    terms: &'a MappingTerms,
) -> impl Iterator<Item = (Id, Id)> + 'a {
    let facts = graph.facts().iter().filter(|fact| fact[1] == terms.a);
    facts.map(|fact| (fact[0], fact[2]))
}

fn model_node(graph: &SourceGraph, terms: &MappingTerms) -> Result<Option<Id>> {
    let mut models = typings(graph, terms).filter(|(_, class)| *class == terms.model);
    match (models.next(), models.next()) {
        (Some((first, _)), Some((second, _))) => {
            let (first, second) = (graph.term(first), graph.term(second));
            let message =
                format!("a Part 21 file holds one model, and here are {first} and {second}");
            Err(Error::new(ErrorKind::Data, message).with_hint("export the models one by one"))
        }
        (first, _) => Ok(first.map(|(node, _)| node)),
    }
}

fn commonest_namespace(graph: &SourceGraph, terms: &MappingTerms) -> Option<Namespace> {
    let mut counts = BTreeMap::<Namespace, u64>::new();
    for (namespace, _) in
        typings(graph, terms).filter_map(|(_, class)| Namespace::split(graph.iri(class)))
    {
        *counts.entry(namespace).or_default() += 1;
    }
    counts
        .into_iter()
        .max_by_key(|(_, count)| *count)
        .map(|(namespace, _)| namespace)
}

/// The nodes with a class of the schema, apart from typed values.
fn instance_nodes(
    graph: &SourceGraph,
    terms: &MappingTerms,
    model: &ModelIri,
    namespace: &Namespace,
) -> Vec<Id> {
    let mut nodes: Vec<Id> = typings(graph, terms)
        .filter(|(_, class)| graph.iri(*class).starts_with(namespace.as_str()))
        .map(|(node, _)| node)
        .collect();
    nodes.dedup();
    nodes.retain(|node| {
        let name = graph.iri(*node);
        model.instance_id(name).is_some()
            || graph.facts_with(*node, terms.value).is_empty() && model.owner_id(name).is_none()
    });
    nodes
}

fn read_header(reader: &ValueReader<'_>, root: Id) -> Outcome<Header> {
    let mut lists: [Vec<Record>; 4] = Default::default();
    for (records, list) in lists.iter_mut().zip(header_records::LISTS) {
        let mut entries = Vec::new();
        for fact in reader
            .graph
            .find(list)
            .map_or(&[][..], |list| reader.graph.take(root, list))
        {
            let node = fact[2];
            let position = reader
                .only(node, reader.terms.position)?
                .and_then(|id| reader.graph.count(id));
            let place = (position.unwrap_or(usize::MAX), reader.graph.iri(node));
            entries.push((place, reader.keyed_record(node)?));
        }
        entries.sort_by_key(|(place, _)| *place);
        records.extend(entries.into_iter().map(|(_, record)| record));
    }
    let mut header =
        header_records::from_records(lists).map_err(|record| format!("{record} is malformed"))?;
    if header.records.is_empty() {
        let schema = reader.planner.schemas().first().map(|schema| schema.name());
        let schema = schema
            .unwrap_or(reader.namespace.prefix())
            .to_ascii_uppercase();
        header.records = Header::new("", &reader.planner.model.name(), &schema).records;
    }
    Ok(header)
}
