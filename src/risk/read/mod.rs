//! Reads the `risk:` shortcuts of a graph into the risk model.

mod load;
mod perception;
mod versions;

use super::model::*;
use super::rating::level_words::is_opportunity;
use super::{Quantity, QuantityKind, Scales};
use crate::Result;
use crate::graph::{Graph, Id, Node};
use crate::product::Products;
use crate::store::Store;
use rustc_hash::FxHashMap;

/// The members of a class, and where each stands among them.
struct Members<'g> {
    nodes: Vec<Node<'g>>,
    positions: FxHashMap<Id, usize>,
}

impl<'g> Members<'g> {
    fn of(graph: &'g Graph, class: &str) -> Self {
        let nodes = graph.instances(class);
        let positions = nodes
            .iter()
            .enumerate()
            .map(|(index, node)| (node.id, index))
            .collect();
        Self { nodes, positions }
    }

    fn position(&self, node: Option<Node<'_>>) -> Option<usize> {
        self.positions.get(&node?.id).copied()
    }

    fn among(&self, nodes: Vec<Node<'_>>) -> Vec<usize> {
        nodes
            .into_iter()
            .filter_map(|node| self.position(Some(node)))
            .collect()
    }

    fn relationships(&self, node: Node<'_>) -> Vec<Relationship> {
        let mut relationships = Vec::new();
        for (near, far, outgoing) in [
            ("risk:from", "risk:to", true),
            ("risk:to", "risk:from", false),
        ] {
            relationships.extend(node.referrers(near).into_iter().filter_map(|link| {
                let other = self.position(link.get(far))?;
                Some(Relationship {
                    relation: text(link, "risk:relation"),
                    other,
                    outgoing,
                })
            }));
        }
        relationships
    }
}

struct Reader<'g> {
    risks: Members<'g>,
    perceptions: Members<'g>,
    consequences: Members<'g>,
    events: Members<'g>,
    products: Products,
}

impl RiskModel {
    /// The risks of all models in a store.
    pub fn read(store: &Store) -> Result<Self> {
        Ok(Self::of(&load::graph(store)?))
    }

    /// The risks of a graph that has the `risk:` shortcuts and the supertypes of its types.
    pub fn of(graph: &Graph) -> Self {
        let reader = Reader {
            risks: Members::of(graph, "risk:Risk"),
            perceptions: Members::of(graph, "risk:Perception"),
            consequences: Members::of(graph, "risk:Consequence"),
            events: Members::of(graph, "risk:Event"),
            products: Products::read(graph),
        };
        let mut model = Self {
            risks: reader
                .risks
                .nodes
                .iter()
                .map(|node| reader.risk(*node))
                .collect(),
            perceptions: reader
                .perceptions
                .nodes
                .iter()
                .map(|node| reader.perception(*node))
                .collect(),
            consequences: reader
                .consequences
                .nodes
                .iter()
                .map(|node| reader.consequence(*node))
                .collect(),
            events: reader
                .events
                .nodes
                .iter()
                .map(|node| reader.event(*node))
                .collect(),
            scales: vec![Scales::default()],
            unreadable_scales: Vec::new(),
            products: reader.products,
        };
        model.read_scales(&reader.risks.nodes);
        model.rate();
        model
    }

    fn read_scales(&mut self, risks: &[Node<'_>]) {
        let mut known = FxHashMap::default();
        for (risk, node) in self.risks.iter_mut().zip(risks) {
            let Some(note) = node.get("risk:scales") else {
                continue;
            };
            risk.scales = *known.entry(note.id).or_insert_with(|| {
                match Scales::from_toml(&text(note, "risk:scalesText")) {
                    Ok(own) => self
                        .scales
                        .iter()
                        .position(|it| *it == own)
                        .unwrap_or_else(|| {
                            self.scales.push(own);
                            self.scales.len() - 1
                        }),
                    Err(error) => {
                        self.unreadable_scales
                            .push((note.as_str().to_owned(), error));
                        0
                    }
                }
            });
        }
    }
}

impl Reader<'_> {
    fn risk(&self, node: Node<'_>) -> Risk {
        let parts = node.referrers("risk:ofRisk");
        let categories = texts(node, "risk:category");
        Risk {
            identity: identity(node),
            is_opportunity: categories.iter().any(|it| is_opportunity(it)),
            categories,
            owners: owners(node),
            current: self
                .perceptions
                .among(versions::current_perceptions(&parts)),
            scales: 0,
            versions: parts
                .iter()
                .filter(|part| part.is("risk:Version"))
                .map(|part| identity(*part))
                .collect(),
            perceptions: self.perceptions.among(parts.clone()),
            consequences: self.consequences.among(parts),
            relationships: self.risks.relationships(node),
        }
    }

    fn consequence(&self, node: Node<'_>) -> Consequence {
        let hit = node.all("risk:impactedProduct").into_iter();
        let mut products = Vec::from_iter(hit.filter_map(|it| self.products.with_iri(it.as_str())));
        products.sort_unstable();
        products.dedup();
        let named = in_assigned_order(
            node.all("risk:impactedProduct"),
            node,
            "mim:risk_impact_assignment.assigned_risk_consequence",
            |assignment| assignment.in_file_order("mim:risk_impact_assignment.items"),
        );
        Consequence {
            identity: identity(node),
            product_ids: named.into_iter().map(|it| text(it, "risk:id")).collect(),
            severity: text(node, "risk:severity"),
            amounts: (QuantityKind::AMOUNTS.into_iter())
                .flat_map(|kind| Quantity::all(node, kind))
                .collect(),
            leads_to: self.consequences.among(node.all("risk:leadsTo")),
            products,
        }
    }

    fn event(&self, node: Node<'_>) -> Event {
        Event {
            identity: identity(node),
            planned_start: text(node, "risk:plannedStart"),
            actual_start: text(node, "risk:actualStart"),
            instant: text(node, "risk:instant"),
            status: text(node, "risk:status"),
            base: self.events.position(node.get("risk:baseEvent")),
            offset_seconds: node.number("risk:offset"),
            date_problem: text(node, "risk:dateProblem"),
            realized_by: self.events.among(node.all("risk:realizedBy")),
        }
    }
}

/// Sorts values into the order in which the assignments to `subject` list them, since a shortcut
/// keeps no order. Where the graph does not have the assignments, the order stays.
fn in_assigned_order<'g>(
    mut values: Vec<Node<'g>>,
    subject: Node<'g>,
    assigned_to: &str,
    listed: impl Fn(Node<'g>) -> Vec<Node<'g>>,
) -> Vec<Node<'g>> {
    if values.len() > 1 {
        let mut places = FxHashMap::default();
        let assigned = subject.referrers(assigned_to).into_iter().flat_map(listed);
        for (place, value) in assigned.enumerate() {
            places.entry(value.id).or_insert(place);
        }
        values.sort_by_key(|value| places.get(&value.id).copied().unwrap_or(usize::MAX));
    }
    values
}

fn owners(node: Node<'_>) -> Vec<String> {
    let owners = in_assigned_order(
        node.all("risk:owner"),
        node,
        "mim:applied_organization_assignment.items",
        |assignment| {
            let organization = assignment.get("mim:organization_assignment.assigned_organization");
            organization
                .map(|it| it.all("mim:organization.name"))
                .unwrap_or_default()
        },
    );
    owners.iter().map(|it| it.as_str().to_owned()).collect()
}

fn identity(node: Node<'_>) -> Identity {
    Identity {
        iri: node.iri(),
        node: node.id,
        id: text(node, "risk:id"),
        name: text(node, "risk:name"),
        description: text(node, "risk:description"),
    }
}

fn text(node: Node<'_>, property: &str) -> String {
    node.text(property).unwrap_or_default().to_owned()
}

fn texts(node: Node<'_>, property: &str) -> Vec<String> {
    node.all(property)
        .into_iter()
        .map(|value| value.as_str().to_owned())
        .collect()
}
