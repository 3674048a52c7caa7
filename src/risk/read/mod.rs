//! Reads the `risk:` shortcuts of a store into plain values, for pages and reports.

mod load;
mod model;
mod rating;

pub(crate) use crate::register::Stage;
pub(crate) use model::*;
pub(crate) use rating::{Rating, reachable};

use super::StatedDistribution;
use crate::Result;
use crate::graph::{Graph, Id, Node};
use crate::register::CONTROL_ROLE;
use crate::store::Store;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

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
    /// Only positions, which the nodes with one id share.
    products: Members<'g>,
}

impl RiskModel {
    pub fn read(store: &Store) -> Result<Self> {
        Ok(Self {
            scales: load::scales(store)?,
            ..Self::of(&load::graph(store)?)
        })
    }

    fn of(graph: &Graph) -> Self {
        let namesakes = products_by_id(graph);
        let positions = namesakes.iter().enumerate();
        let positions =
            positions.flat_map(|(index, nodes)| nodes.iter().map(move |node| (node.id, index)));
        let reader = Reader {
            risks: Members::of(graph, "risk:Risk"),
            perceptions: Members::of(graph, "risk:Perception"),
            consequences: Members::of(graph, "risk:Consequence"),
            events: Members::of(graph, "risk:Event"),
            products: Members {
                nodes: Vec::new(),
                positions: positions.collect(),
            },
        };
        Self {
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
            products: namesakes
                .iter()
                .map(|nodes| reader.product(nodes))
                .collect(),
            events: reader
                .events
                .nodes
                .iter()
                .map(|node| reader.event(*node))
                .collect(),
            scales: Vec::new(),
        }
    }
}

/// Products grouped by id, in the order of the ids. One without an id stands alone.
fn products_by_id(graph: &Graph) -> Vec<Vec<Node<'_>>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for node in graph.instances("risk:Product") {
        groups
            .entry(node.text("risk:productId").ok_or(node.as_str()))
            .or_default()
            .push(node);
    }
    groups.into_values().collect()
}

impl Reader<'_> {
    fn risk(&self, node: Node<'_>) -> Risk {
        let parts = node.referrers("risk:ofRisk");
        Risk {
            identity: identity(node),
            categories: texts(node, "risk:category"),
            owners: texts(node, "risk:owner"),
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

    fn perception(&self, node: Node<'_>) -> Perception {
        let text_of = |link: &str, property: &str| {
            node.get(link)
                .map(|other| text(other, property))
                .unwrap_or_default()
        };
        let source = |source| Source {
            identity: identity(source),
            product: self.products.position(Some(source)),
        };
        let (controls, treatments) = measures(node);
        let property = |property| (text(property, "risk:name"), text(property, "risk:value"));
        Perception {
            identity: identity(node),
            risk: self.risks.position(node.get("risk:ofRisk")),
            version: text_of("risk:version", "risk:id"),
            context: text(node, "risk:context"),
            life_cycle_stage: text(node, "risk:lifeCycleStage"),
            event: text_of("risk:event", "risk:name"),
            probability: probability(&node.all("risk:estimate")),
            levels: texts(node, "risk:level"),
            attitude: text(node, "risk:attitude"),
            criticality: node.number("risk:criticality"),
            status: text(node, "risk:status"),
            owners: texts(node, "risk:owner"),
            properties: node
                .all("risk:property")
                .into_iter()
                .map(property)
                .collect(),
            sources: node.all("risk:source").into_iter().map(source).collect(),
            consequences: self.consequences.among(node.all("risk:consequence")),
            controls,
            treatments,
            residual: self.perceptions.position(node.get("risk:residual")),
            is_residual: node.get("risk:residualOf").is_some(),
            relationships: self.perceptions.relationships(node),
        }
    }

    fn consequence(&self, node: Node<'_>) -> Consequence {
        let mut products = self.products.among(node.all("risk:impactedProduct"));
        products.sort_unstable();
        products.dedup();
        Consequence {
            identity: identity(node),
            severity: text(node, "risk:severity"),
            leads_to: self.consequences.among(node.all("risk:leadsTo")),
            products,
        }
    }

    fn product(&self, namesakes: &[Node<'_>]) -> Product {
        // Two models of one assembly describe the same parts, so their quantities do not add up.
        let mut components = BTreeMap::new();
        for node in namesakes {
            for (component, quantity) in self.components(*node) {
                let known = components.entry(component).or_insert(quantity);
                *known = quantity.max(*known);
            }
        }
        let first = |property| {
            namesakes
                .iter()
                .find_map(|node| node.text(property))
                .unwrap_or_default()
        };
        let names = namesakes.iter().filter_map(|node| node.text("risk:name"));
        // A register names a product by its id alone; a CAD file may know better.
        let name = names.min_by_key(|name| *name == first("risk:id"));
        Product {
            id: first("risk:id").to_owned(),
            name: name.unwrap_or_default().to_owned(),
            iris: namesakes.iter().map(|node| node.iri()).collect(),
            components: components.into_iter().collect(),
        }
    }

    fn components(&self, assembly: Node<'_>) -> BTreeMap<usize, f64> {
        let mut components = BTreeMap::new();
        for usage in assembly.referrers("risk:assembly") {
            if let Some(component) = self.products.position(usage.get("risk:component")) {
                *components.entry(component).or_default() +=
                    usage.number("risk:quantity").unwrap_or(1.0);
            }
        }
        components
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

/// The controls that are in place, and the other treatments.
fn measures(perception: Node<'_>) -> (Vec<Identity>, Vec<Identity>) {
    let assignments = perception.referrers(load::ASSIGNED_TO).into_iter();
    let in_place = assignments.filter(|link| link.text(load::ASSIGNED_ROLE) == Some(CONTROL_ROLE));
    let in_place: Vec<_> = in_place
        .filter_map(|link| link.text(load::ASSIGNED_METHOD))
        .collect();
    let measures = perception.all("risk:treatment").into_iter().map(identity);
    measures.partition(|measure| in_place.contains(&measure.iri.as_str()))
}

/// The highest of a perception's estimates, as in the `register` query.
fn probability(estimates: &[Node<'_>]) -> Option<Probability> {
    let stated = |node: &Node<'_>| node.number("risk:probability").unwrap_or(f64::NEG_INFINITY);
    let node = *estimates
        .iter()
        .max_by(|a, b| stated(a).total_cmp(&stated(b)))?;
    let name = estimates
        .iter()
        .filter_map(|node| node.text("risk:probabilityName"))
        .max();
    Some(Probability {
        value: node.number("risk:probability"),
        name: name.unwrap_or_default().to_owned(),
        label: text(node, "risk:name"),
        computed: node.number("risk:computedProbability"),
        check: text(node, "risk:check"),
        note: text(node, "risk:note"),
        lower_bound: node.number("risk:lowerBound"),
        upper_bound: node.number("risk:upperBound"),
        distribution: node.get("risk:distribution").map(StatedDistribution::read),
    })
}

fn identity(node: Node<'_>) -> Identity {
    Identity {
        iri: node.iri(),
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
