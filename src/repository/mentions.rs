//! Warns when a replace takes away or changes what another graph talks about.

use super::links::LINKS;
use super::{Repository, graphs_of};
use crate::derive::PERMALINK;
use crate::graph::named;
use crate::mapping::ModelIri;
use crate::mapping::vocabulary::{ROOT, p21};
use crate::text::printable;
use crate::{Result, Warnings};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{GraphName, NamedNode, NamedOrBlankNodeRef, QuadRef, Term, TermRef};
use std::collections::{BTreeMap, BTreeSet};

/// The IRIs of a model that other graphs mention, and what each stands for before and after a replace.
pub(super) struct Mentions {
    model: ModelIri,
    /// `risk:id`, `risk:name` and `risk:permalink`.
    properties: [NamedNode; 3],
    mentions: BTreeMap<String, Mention>,
}

struct Mention {
    /// The first graph that mentions the IRI.
    graph: GraphName,
    before: Meaning,
    after: Meaning,
}

/// What a model says that an IRI is.
#[derive(Default, PartialEq)]
struct Meaning {
    classes: BTreeSet<String>,
    id: Option<String>,
    name: Option<String>,
    /// The plain values of its attributes.
    values: BTreeSet<String>,
    /// The instance that the IRI stands for, if it is a permalink.
    target: Option<String>,
}

impl Repository {
    /// Searches the default graph and all plain RDF. STEP models are left out: they can be large,
    /// and a Part 21 file cannot name an IRI.
    pub(super) fn mentions_of(&self, model: &ModelIri) -> Result<Mentions> {
        let mut mentions = Mentions {
            model: model.clone(),
            properties: ["risk:id", "risk:name", PERMALINK].map(named),
            mentions: BTreeMap::new(),
        };
        let mut graphs = vec![GraphName::DefaultGraph];
        for graph in self.store.graphs()? {
            let is_derived = graph == LINKS || self.base().model_deriving(graph.as_str()).is_some();
            let subject = Some(graph.as_ref().into());
            let mut schema =
                self.store
                    .quads(subject, Some(p21::SCHEMA), None, Some((&graph).into()));
            if !is_derived && graph != model.graph() && schema.next().transpose()?.is_none() {
                graphs.push(graph.into());
            }
        }
        let prefix = format!("{}/", model.as_str());
        for graph in graphs {
            for quad in self.store.quads(None, None, None, Some(graph.as_ref())) {
                let quad = quad?;
                for term in [quad.subject.into(), quad.object] {
                    if let Term::NamedNode(iri) = term
                        && iri.as_str().starts_with(&prefix)
                    {
                        mentions
                            .mentions
                            .entry(iri.into_string())
                            .or_insert_with(|| Mention {
                                graph: graph.clone(),
                                before: Meaning::default(),
                                after: Meaning::default(),
                            });
                    }
                }
            }
        }
        let iris: Vec<String> = mentions.mentions.keys().cloned().collect();
        let permalink = mentions.properties[2].clone();
        for iri in iris.into_iter().map(NamedNode::new_unchecked) {
            for graph in &graphs_of(model) {
                let about = self
                    .store
                    .quads(Some((&iri).into()), None, None, Some(graph.into()));
                let to = Some((&iri).into());
                let linking =
                    self.store
                        .quads(None, Some(permalink.as_ref()), to, Some(graph.into()));
                for quad in about.chain(linking) {
                    mentions.take(quad?.as_ref());
                }
            }
        }
        for mention in mentions.mentions.values_mut() {
            mention.before = std::mem::take(&mut mention.after);
        }
        Ok(mentions)
    }
}

impl Mentions {
    /// Takes a quad of the new revision, from its own or its derived graph.
    pub fn take(&mut self, quad: QuadRef<'_>) {
        let NamedOrBlankNodeRef::NamedNode(subject) = quad.subject else {
            return;
        };
        if self.mentions.is_empty() {
            return;
        }
        let [id, name, permalink] = &self.properties;
        if let (true, TermRef::NamedNode(link)) = (quad.predicate == *permalink, quad.object)
            && let Some(mention) = self.mentions.get_mut(link.as_str())
        {
            mention.after.target = Some(subject.as_str().to_owned());
        }
        let Some(Mention { after, .. }) = self.mentions.get_mut(subject.as_str()) else {
            return;
        };
        let is_own = quad.graph_name == self.model.graph().into();
        match quad.object {
            TermRef::Literal(text) if quad.predicate == *id => {
                after.id = Some(text.value().to_owned());
            }
            TermRef::Literal(text) if quad.predicate == *name => {
                after.name = Some(text.value().to_owned());
            }
            TermRef::Literal(text) if is_own && quad.predicate != p21::ORDER => {
                after.values.insert(format!("{} {text}", quad.predicate));
            }
            TermRef::NamedNode(class) if is_own && quad.predicate == rdf::TYPE => {
                after.classes.extend(
                    class
                        .as_str()
                        .starts_with(ROOT)
                        .then(|| class.as_str().to_owned()),
                );
            }
            _ => {}
        }
    }

    /// `keeps_numbers` says that the things which stay keep their instance numbers, as in a register.
    pub fn warn(&self, keeps_numbers: bool, warnings: &mut Warnings) {
        for (
            iri,
            Mention {
                graph,
                before,
                after,
            },
        ) in &self.mentions
        {
            let fate = if *before == Meaning::default() {
                continue;
            } else if *after == Meaning::default() {
                "is gone".to_owned()
            } else if before.is_same_thing(after, keeps_numbers) {
                continue;
            } else {
                format!("now means something else{}", after.in_words())
            };
            let graph = match graph {
                GraphName::DefaultGraph => "the default graph".to_owned(),
                named => format!("the graph {named}"),
            };
            warnings.add("IRIs that other graphs mention", || {
                format!(
                    "{graph} says something about <{iri}>{}, which {fate}",
                    before.in_words()
                )
            });
        }
    }
}

impl Meaning {
    fn is_same_thing(&self, other: &Self, keeps_numbers: bool) -> bool {
        if self.target.is_some() {
            // A permalink stays with its id, and ids that only number the rows move from risk to risk.
            return !keeps_numbers || self.target == other.target;
        }
        let has_id = self.id.as_ref().is_some_and(|id| !id.is_empty());
        let is_named_alike = if has_id {
            self.id == other.id
        } else {
            self.values == other.values
        };
        keeps_numbers || (self.classes == other.classes && is_named_alike)
    }

    /// " (R-01 'Belt snaps')"
    fn in_words(&self) -> String {
        let name = self.name.iter().map(|name| format!("'{name}'"));
        let words: Vec<String> = self.id.iter().cloned().chain(name).collect();
        if words.is_empty() {
            return String::new();
        }
        format!(" ({})", printable(words.join(" ").trim()))
    }
}
