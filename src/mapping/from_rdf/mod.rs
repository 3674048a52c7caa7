//! Triples to instances.

mod errors;
mod graph;
mod instances;
mod numbering;
mod plan;
mod terms;
mod values;

pub(crate) use errors::MappingError;

use super::layout::Layout;
use super::vocabulary::prov;
use super::{ModelIri, Namespace, SchemaLookup, TripleSink, frame};
use crate::part21::{Document, Header, Record};
use crate::text::counted;
use crate::{Error, ErrorKind, Result, Warnings};
use graph::{Edge, Graph, Node};
use oxigraph::model::vocab::rdfs;
use oxigraph::model::{NamedNode, NamedOrBlankNode, TripleRef};
use plan::Planner;
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::collections::BTreeMap;
use terms::Terms;
use values::{Outcome, ValueReader};

/// Gathers a model's triples, in any order, and rebuilds its file from them.
#[derive(Default)]
pub(crate) struct Rebuilder {
    graph: Graph,
    is_tolerant: bool,
}

pub(crate) struct Rebuilt {
    pub document: Document,
    pub namespace: Namespace,
    /// The schema that the model was read with, if the graph says.
    pub schema_name: Option<String>,
    /// Whether geometry was skipped.
    pub partial: bool,
    /// The nodes of the instances that were given new numbers.
    pub nodes: BTreeMap<u64, NamedOrBlankNode>,
    /// Counts the triples that Part 21 cannot carry.
    pub warnings: Warnings,
    /// Empty unless the rebuilder is tolerant.
    pub misfits: Vec<MappingError>,
}

impl TripleSink for Rebuilder {
    fn triple(&mut self, triple: TripleRef<'_>) -> Result<()> {
        self.graph.insert(triple);
        Ok(())
    }
}

impl Rebuilder {
    /// One that lists the nodes that make no instance, where the default fails at the first.
    pub fn tolerant() -> Self {
        Self {
            is_tolerant: true,
            ..Self::default()
        }
    }

    /// `model` numbers the instances unless the graph has a `p21:Model` of its own. Schemas are
    /// looked up only where the graph leaves a class or a slot open.
    pub fn finish(mut self, model: &ModelIri, schemas: &SchemaLookup<'_>) -> Result<Rebuilt> {
        let terms = &Terms::intern(&mut self.graph);
        let fallback = self.graph.intern(model.as_str());
        self.graph.index();
        let graph = &self.graph;
        let root = model_node(graph, terms)?.unwrap_or(fallback);
        let model = &ModelIri::new(NamedNode::new_unchecked(graph.name(root)));
        let texts = |predicate| {
            graph
                .take(root, predicate)
                .iter()
                .filter_map(|e| e.object.text())
        };

        let stated = texts(terms.namespace).find_map(Namespace::split);
        let namespace = stated
            .map(|(namespace, _)| namespace)
            .or_else(|| commonest_namespace(graph, terms));
        let namespace = namespace.ok_or_else(|| {
            Error::new(ErrorKind::Data, "this RDF holds no STEP instances")
                .with_hint("an instance needs a class of a schema, such as mim:product")
        })?;
        let layouts = texts(terms.layout).filter_map(Layout::parse).collect();
        let planner = &Planner::new(graph, model, &namespace, layouts, schemas);

        let mut subjects = instance_nodes(graph, terms, model, &namespace);
        let numbers = &numbering::number(graph, model, &subjects).ok_or_else(|| {
            Error::new(
                ErrorKind::Limit,
                "no instance number is left for new instances",
            )
        })?;
        subjects.sort_by_key(|node| numbers[*node as usize]);
        let reader = ValueReader {
            graph,
            terms,
            planner,
            namespace: &namespace,
            numbers,
            positions: values::argument_positions(graph),
            budget: Cell::new(graph.edges.len() * 32 + (1 << 24)),
            widens: Cell::new(false),
        };

        let header = read_header(&reader, root).map_err(|cause| unwritable(graph, root, &cause))?;
        let mut instances = Vec::with_capacity(subjects.len());
        let mut nodes = BTreeMap::new();
        let (mut misfits, mut refused) = (Vec::new(), FxHashSet::default());
        for subject in subjects {
            let id = numbers[subject as usize].unwrap_or_default();
            if model.instance_id(graph.name(subject)).is_none() {
                nodes.insert(id, graph.term(subject));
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
            let number = |node| numbers[node as usize].filter(|_| !refused.contains(&node));
            misfits.extend(errors::stray_properties(graph, &namespace, number));
        }
        let partial = graph
            .take(root, terms.partial)
            .iter()
            .any(|edge| edge.object.is_true());
        let schema_name = texts(terms.schema).next().map(str::to_owned);
        Ok(Rebuilt {
            document: Document { header, instances },
            warnings: left_behind(&reader, root),
            namespace: namespace.clone(),
            schema_name,
            partial,
            nodes,
            misfits,
        })
    }
}

fn unwritable(graph: &Graph, subject: Node, cause: &str) -> Error {
    let message = format!(
        "{} cannot be written as Part 21: {cause}",
        graph.show(subject)
    );
    Error::new(ErrorKind::Data, message)
}

fn typings<'a>(graph: &'a Graph, terms: &'a Terms) -> impl Iterator<Item = (Node, Node)> + 'a {
    let edges = graph.edges.iter().filter(|edge| edge.predicate == terms.a);
    edges.filter_map(|edge| Some((edge.subject, edge.object.node()?)))
}

fn model_node(graph: &Graph, terms: &Terms) -> Result<Option<Node>> {
    let mut models = typings(graph, terms).filter(|(_, class)| *class == terms.model);
    match (models.next(), models.next()) {
        (Some((first, _)), Some((second, _))) => {
            let (first, second) = (graph.show(first), graph.show(second));
            let message =
                format!("a Part 21 file holds one model, and here are {first} and {second}");
            Err(Error::new(ErrorKind::Data, message).with_hint("export the models one by one"))
        }
        (first, _) => Ok(first.map(|(node, _)| node)),
    }
}

fn commonest_namespace(graph: &Graph, terms: &Terms) -> Option<Namespace> {
    let mut counts = BTreeMap::<Namespace, u64>::new();
    for (namespace, _) in
        typings(graph, terms).filter_map(|(_, class)| Namespace::split(graph.name(class)))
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
    graph: &Graph,
    terms: &Terms,
    model: &ModelIri,
    namespace: &Namespace,
) -> Vec<Node> {
    let mut nodes: Vec<Node> = typings(graph, terms)
        .filter(|(_, class)| graph.name(*class).starts_with(namespace.as_str()))
        .map(|(node, _)| node)
        .collect();
    nodes.dedup();
    nodes.retain(|node| {
        let name = graph.name(*node);
        model.instance_id(name).is_some()
            || graph.objects(*node, terms.value).is_empty() && model.owner_id(name).is_none()
    });
    nodes
}

fn read_header(reader: &ValueReader<'_>, root: Node) -> Outcome<Header> {
    let mut lists: [Vec<Record>; 4] = Default::default();
    for (records, list) in lists.iter_mut().zip(frame::LISTS) {
        let mut entries = Vec::new();
        for edge in reader
            .graph
            .node(list)
            .map_or(&[][..], |list| reader.graph.take(root, list))
        {
            let node = edge
                .object
                .node()
                .ok_or("a literal stands where a record belongs")?;
            let position = reader
                .only(node, reader.terms.position)?
                .and_then(graph::Object::count);
            let place = (position.unwrap_or(usize::MAX), reader.graph.name(node));
            entries.push((place, reader.keyed_record(&edge.object)?));
        }
        entries.sort_by_key(|(place, _)| *place);
        records.extend(entries.into_iter().map(|(_, record)| record));
    }
    let mut header =
        frame::from_records(lists).map_err(|record| format!("{record} is malformed"))?;
    if header.records.is_empty() {
        let schema = reader.planner.schemas().first().map(|schema| schema.name());
        let schema = schema
            .unwrap_or(reader.namespace.prefix())
            .to_ascii_uppercase();
        header.records = Header::new("", &reader.planner.model.name(), &schema).records;
    }
    Ok(header)
}

/// Counts the triples that found no place in the file. Those about the file or its schema are no loss.
fn left_behind(reader: &ValueReader<'_>, root: Node) -> Warnings {
    let graph = reader.graph;
    let sources = graph
        .node(prov::WAS_DERIVED_FROM)
        .map_or(&[][..], |link| graph.take(root, link));
    let is_bookkeeping = |edge: &Edge| {
        let predicate = graph.name(edge.predicate);
        let of_model =
            edge.predicate == reader.terms.a || predicate == prov::WAS_ATTRIBUTED_TO.as_str();
        let is_class = |node| graph.name(node).starts_with(reader.namespace.as_str());
        let is_supertype = predicate == rdfs::SUB_CLASS_OF.as_str()
            && is_class(edge.subject)
            && edge.object.node().is_some_and(is_class);
        edge.subject == root && of_model
            || is_supertype
            || edge.predicate == reader.terms.order
            || sources
                .iter()
                .any(|source| source.object.node() == Some(edge.subject))
    };
    let mut counts = BTreeMap::<&str, u64>::new();
    for edge in graph
        .edges
        .iter()
        .filter(|edge| !edge.carried.get() && !is_bookkeeping(edge))
    {
        *counts.entry(graph.name(edge.predicate)).or_default() += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    // A property of the schema is likelier to be a mistake than an annotation is, so it is named first.
    counts.sort_by_key(|(name, count)| {
        (
            !name.starts_with(reader.namespace.as_str()),
            std::cmp::Reverse(*count),
        )
    });

    let mut warnings = Warnings::default();
    if !counts.is_empty() {
        let total = counted(counts.iter().map(|(_, count)| count).sum(), "triple");
        let some: Vec<_> = counts
            .iter()
            .take(3)
            .map(|(name, count)| format!("{count} with <{name}>"))
            .collect();
        let more = if counts.len() > some.len() {
            ", ..."
        } else {
            ""
        };
        warnings.add("triples left out", || {
            format!(
                "left out {total} that Part 21 cannot carry ({}{more})",
                some.join(", ")
            )
        });
    }
    warnings
}
