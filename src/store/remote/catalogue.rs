//! The graph in which a remote store records its format, its base, its graphs and the replacements
//! that are under way. The server's other graphs are never read or written.

use super::client::Resend;
use super::journal::{Entry, Phase};
use super::operations::{data, unique};
use super::read;
use super::select::{RowCheck, Selector};
use super::terms::DEFAULT_GRAPH;
use crate::Result;
use crate::mapping::Base;
use crate::mapping::vocabulary::p21;
use crate::store::{Access, choose_base, newer_format, no_store};
use oxigraph::model::{Literal, NamedNode, NamedNodeRef, Quad, Term, Triple};
use std::collections::BTreeSet;

const FORMAT: u64 = 1;
/// The graph, and the subject of what it says about the store.
pub(super) const STORE: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:store");
const HAS_FORMAT: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:format");
const HAS_BASE: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:base");
pub(super) const HAS_GRAPH: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:graph");

/// The values of these properties mean nothing but that they differ from the last. Each write
/// renews the revision.
pub(super) const REVISION: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:revision");
/// Renewed when readers are sent to a backup, and when they are sent back.
pub(super) const SWITCH: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:switch");
pub(super) const SCHEMA_REVISION: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("urn:steprdf:schemaRevision");

/// A set, since two writers at once can each leave theirs.
pub(super) type Mark = BTreeSet<String>;

#[derive(Default)]
pub(super) struct Catalogue {
    base: Option<Base>,
    pub graphs: BTreeSet<NamedNode>,
    pub journal: Vec<Entry>,
    pub switch: Mark,
    pub schema_revision: Mark,
}

impl Catalogue {
    /// Reads the catalogue, with the models that the server's own bulk loader has added.
    pub fn read(selector: &Selector, base: &Base) -> Result<Self> {
        // These come first: a graph that is being filled is in the journal before it is among them.
        let loaded = loaded_models(selector)?;
        let mut catalogue = Self::recorded(selector)?;
        for graph in &loaded {
            if let Some(model) = base.model_named_by(graph.as_str())
                && catalogue.place_of(graph) == *graph
            {
                let graphs = [model.graph().into_owned(), model.derived_graph()];
                catalogue.graphs.extend(graphs);
            }
        }
        Ok(catalogue)
    }

    fn recorded(selector: &Selector) -> Result<Self> {
        let quads = all_quads(selector)?;
        let mut catalogue = Self {
            journal: Entry::all(&quads),
            ..Self::default()
        };
        for quad in quads {
            match (quad.predicate.as_ref(), quad.object) {
                (HAS_FORMAT, Term::Literal(format)) => {
                    if let Some(format) = format.value().parse().ok().filter(|it| *it > FORMAT) {
                        return Err(newer_format(format, FORMAT));
                    }
                }
                (HAS_BASE, Term::Literal(base)) => catalogue.base = Some(Base::new(base.value())?),
                (HAS_GRAPH, Term::NamedNode(graph)) => catalogue.graphs.extend([graph]),
                (SWITCH, mark) => catalogue.switch.extend([mark.to_string()]),
                (SCHEMA_REVISION, mark) => catalogue.schema_revision.extend([mark.to_string()]),
                _ => {}
            }
        }
        Ok(catalogue)
    }

    /// Finds the store's base, and makes the store if there is none and `access` allows it.
    pub fn open(selector: &Selector, access: Access, wanted: Option<&Base>) -> Result<Base> {
        let Self {
            base: recorded,
            graphs,
            ..
        } = Self::recorded(selector)?;
        let base_of = |model: &NamedNode| Base::new(model.as_str().rsplit_once('/')?.0).ok();
        let known = match &recorded {
            None => loaded_models(selector)?.first().and_then(base_of),
            recorded => recorded.clone(),
        };
        if known.is_none() && access != Access::Create {
            return Err(no_store());
        }
        let base = choose_base(known, wanted, graphs.is_empty())?;
        if access != Access::Read && recorded.as_ref() != Some(&base) {
            let about = |base: &Base| Triple::new(STORE, HAS_BASE, Literal::from(base.as_str()));
            let old: Vec<_> = recorded.iter().map(about).collect();
            let new = [format_triple(), about(&base)];
            let operations = [data("DELETE", STORE, &old), data("INSERT", STORE, &new)];
            (selector.client).update(&operations.concat(), Resend::Freely)?;
        }
        Ok(base)
    }

    /// The graphs that queries see. Never empty, since a query without a dataset would see all of
    /// the server's graphs.
    pub fn visible_graphs(&self) -> Vec<NamedNode> {
        let named = self.graphs.iter().cloned();
        named.chain([DEFAULT_GRAPH.into_owned()]).collect()
    }

    /// Where the triples of a graph are: in its backup while it is being replaced.
    pub fn place_of(&self, graph: &NamedNode) -> NamedNode {
        let mut entries = self.journal.iter();
        let holder = entries.find(|it| it.phase == Phase::Switching && it.graphs.contains(graph));
        holder.map_or_else(|| graph.clone(), |entry| entry.backup(graph))
    }
}

/// A write between the count and the rows fails a reading, and the catalogue has many writes.
fn all_quads(selector: &Selector) -> Result<Vec<Quad>> {
    let read = || read::matching(selector, &[STORE.into()], [None; 3], RowCheck::Counted);
    let mut quads = read();
    for _ in 0..5 {
        match &quads {
            Err(error) if error.message().starts_with("the server counts") => quads = read(),
            _ => break,
        }
    }
    quads
}

pub(super) fn format_triple() -> Triple {
    Triple::new(STORE, HAS_FORMAT, Literal::from(FORMAT))
}

/// The graphs that say that they are models. If the server may have cut the list, it is fetched in
/// pages, each after the last name of the one before.
fn loaded_models(selector: &Selector) -> Result<Vec<NamedNode>> {
    let page = |condition: &str, modifiers: &str| -> Result<(Vec<NamedNode>, bool)> {
        let table = selector.client.select(&format!(
            "SELECT ?model {{ GRAPH ?graph {{ ?model a {} }} FILTER(?graph = ?model{condition}) }}{modifiers}",
            p21::MODEL
        ))?;
        let models = table.first_column().cloned();
        let models = models.filter_map(|model| model.try_into().ok());
        Ok((models.collect(), table.may_be_cut()))
    };
    let (first, may_be_cut) = page("", "")?;
    if !may_be_cut {
        return Ok(first);
    }
    let order = format!(" ORDER BY STR(?model) LIMIT {}", first.len());
    let mut models = BTreeSet::new();
    let mut last = Literal::from("");
    loop {
        let (more, _) = page(&format!(" && STR(?model) > {last}"), &order)?;
        match more.last() {
            None => return Ok(models.into_iter().collect()),
            Some(model) if models.contains(model) => {
                return Err(selector
                    .client
                    .fault("the server repeats a page of its models"));
            }
            Some(model) => last = model.as_str().into(),
        }
        models.extend(more);
    }
}

/// What changes with every write, and costs little to ask for: the revision, and the number of
/// models, which a bulk loader changes too.
pub(super) fn stamp(selector: &Selector) -> Result<(Mark, u64)> {
    let query = format!(
        "SELECT (COUNT(*) AS ?count) {{ GRAPH ?graph {{ ?model a {} }} }}",
        p21::MODEL
    );
    let models = selector.number(&selector.client.select(&query)?)?;
    Ok((values(selector, STORE, REVISION)?, models))
}

/// The values that the catalogue has now for a subject and a property.
pub(super) fn values(
    selector: &Selector,
    subject: NamedNodeRef<'_>,
    property: NamedNodeRef<'_>,
) -> Result<Mark> {
    let query = format!("SELECT ?value {{ GRAPH {STORE} {{ {subject} {property} ?value }} }}");
    let table = selector.client.select(&query)?;
    Ok(table.first_column().map(Term::to_string).collect())
}

pub(super) fn new_mark() -> NamedNode {
    unique("urn:steprdf:mark:")
}

/// The operations that give one of the store's marks a new value.
pub(super) fn renewing(property: NamedNodeRef<'_>, mark: NamedNode) -> Vec<String> {
    let old = format!("GRAPH {STORE} {{ {STORE} {property} ?old }}");
    let mut operations = vec![format!("DELETE {{ {old} }} WHERE {{ {old} }}")];
    operations.extend(data("INSERT", STORE, &[Triple::new(STORE, property, mark)]));
    operations
}

/// The operations that list graphs in the catalogue (`INSERT`) or take them out (`DELETE`).
pub(super) fn listing<'a>(
    verb: &str,
    graphs: impl IntoIterator<Item = &'a NamedNode>,
) -> Vec<String> {
    let triples: Vec<_> = graphs
        .into_iter()
        .map(|graph| Triple::new(STORE, HAS_GRAPH, graph.clone()))
        .collect();
    data(verb, STORE, &triples)
}
