//! The risks, products and events of a store as plain values. Links are indexes into [`RiskModel`].
//!
//! Text that the data does not give is empty.

use super::{Factor, Quantity, Rating, Scales, StatedDistribution};
use crate::graph::Id;
use crate::product::Products;
use oxigraph::model::{BlankNode, NamedNode, Term};

/// Everything about risks in all models, the same from MIM and from ARM data.
#[derive(Clone, Default)]
pub(crate) struct RiskModel {
    /// By model, then in file order, as are perceptions and consequences.
    pub risks: Vec<Risk>,
    pub perceptions: Vec<Perception>,
    pub consequences: Vec<Consequence>,
    pub products: Products,
    pub events: Vec<Event>,
    /// The different scales that the risks are rated on, the usual ones first.
    pub scales: Vec<Scales>,
    /// For each model whose scales cannot be read, an IRI in it and the cause.
    pub unreadable_scales: Vec<(String, crate::Error)>,
}

/// What every object has. `Base::model_of` gives the model of the IRI.
#[derive(Clone)]
pub(crate) struct Identity {
    pub iri: NamedNode,
    /// The node's id in the graph that it was read from.
    pub node: Id,
    pub id: String,
    pub name: String,
    pub description: String,
}

impl Identity {
    pub fn term(&self) -> Term {
        // The label of a blank node has no colon, and an IRI has one.
        match self.iri.as_str() {
            label if !label.contains(':') => BlankNode::new_unchecked(label).into(),
            _ => self.iri.clone().into(),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Risk {
    pub identity: Identity,
    pub categories: Vec<String>,
    pub owners: Vec<String>,
    pub versions: Vec<Identity>,
    /// Residual ones too.
    pub perceptions: Vec<usize>,
    /// The perceptions that rate it: those of its latest version before treatment, worst first.
    pub current: Vec<usize>,
    /// An index into the model's scales.
    pub scales: usize,
    pub is_opportunity: bool,
    /// Those defined for a version of this risk, whether or not a perception names them.
    pub consequences: Vec<usize>,
    pub relationships: Vec<Relationship>,
}

/// A link to another object of the same kind. Both ends list it.
#[derive(Clone)]
pub(crate) struct Relationship {
    pub relation: String,
    pub other: usize,
    /// Whether this end is the relating one.
    pub outgoing: bool,
}

#[derive(Clone)]
pub(crate) struct Perception {
    pub identity: Identity,
    pub risk: Option<usize>,
    /// The id of the risk's version.
    pub version: String,
    pub context: String,
    pub life_cycle_stage: String,
    /// The name of the event whose probability is given.
    pub event: String,
    /// Whether the event was made up for a register that names none.
    pub event_is_the_risk: bool,
    pub probability: Option<Probability>,
    pub frequency: Option<Quantity>,
    /// The stated factors other than the likelihood and the severity.
    pub ratings: Vec<(Factor, String)>,
    pub before: Rating,
    /// `None` without a residual perception.
    pub after: Option<Rating>,
    pub levels: Vec<String>,
    pub attitude: String,
    pub criticality: Option<f64>,
    pub statuses: Vec<String>,
    /// The perception's own owners, or else those of its risk.
    pub owners: Vec<String>,
    /// Other properties and dates, by name.
    pub properties: Vec<Property>,
    pub sources: Vec<Source>,
    pub consequences: Vec<usize>,
    /// The measures that are in place already.
    pub controls: Vec<Measure>,
    pub treatments: Vec<Measure>,
    /// The perception of the same risk after its treatments.
    pub residual: Option<usize>,
    pub is_residual: bool,
    pub relationships: Vec<Relationship>,
}

#[derive(Clone)]
pub(crate) struct Property {
    pub name: String,
    pub value: String,
    pub is_date: bool,
}

/// A control or a treatment.
#[derive(Clone)]
pub(crate) struct Measure {
    pub identity: Identity,
    /// The header of the register's column that it came from.
    pub column: String,
}

#[derive(Clone)]
pub(crate) struct Source {
    pub identity: Identity,
    /// Which product it is, if it is one.
    pub product: Option<usize>,
}

#[derive(Clone)]
pub(crate) struct Probability {
    /// The stated number.
    pub value: Option<f64>,
    /// The stated name, such as "likely".
    pub name: String,
    /// The name of the estimate, such as "per year".
    pub label: String,
    pub computed: Option<f64>,
    /// "agrees", "differs" or "unchecked"; empty unless it is derived.
    pub check: String,
    /// Why it is unchecked.
    pub note: String,
    /// The least and the greatest value of the variable that count.
    pub lower_bound: Option<f64>,
    pub upper_bound: Option<f64>,
    pub distribution: Option<StatedDistribution>,
}

#[derive(Clone)]
pub(crate) struct Consequence {
    pub identity: Identity,
    pub severity: String,
    /// Its costs and delays.
    pub amounts: Vec<Quantity>,
    /// Its after-effects. They may form a cycle.
    pub leads_to: Vec<usize>,
    /// The ids of the products that it hits, as its own model has them.
    pub product_ids: Vec<String>,
    pub products: Vec<usize>,
}

#[derive(Clone)]
pub(crate) struct Event {
    pub identity: Identity,
    /// An `xsd:date` or `xsd:dateTime` as text.
    pub planned_start: String,
    pub actual_start: String,
    /// The actual start, or else the planned one, in UTC.
    pub instant: String,
    /// The event's status, by table F.1 of ISO/TS 10303-1064.
    pub status: String,
    pub base: Option<usize>,
    pub offset_seconds: Option<f64>,
    /// Why it has no date.
    pub date_problem: String,
    pub realized_by: Vec<usize>,
}
