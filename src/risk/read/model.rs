//! The risks, products and events of a store as plain values. Links are indexes into [`RiskModel`].
//!
//! Text that the data does not give is empty.

use crate::register::Scales;
use crate::risk::StatedDistribution;
use oxigraph::model::NamedNode;

/// Everything about risks in all models, the same from MIM and from ARM data.
#[derive(Clone, Default)]
pub(crate) struct RiskModel {
    /// By model, then in file order, as are perceptions and consequences.
    pub risks: Vec<Risk>,
    pub perceptions: Vec<Perception>,
    pub consequences: Vec<Consequence>,
    /// One for each product id, whichever models have it.
    pub products: Vec<Product>,
    pub events: Vec<Event>,
    /// The scales of the models that have their own, each with an IRI in its model.
    pub scales: Vec<(String, crate::Result<Scales>)>,
}

/// What every object has. `Base::model_of` gives the model of the IRI.
#[derive(Clone)]
pub(crate) struct Identity {
    pub iri: NamedNode,
    pub id: String,
    pub name: String,
    pub description: String,
}

#[derive(Clone)]
pub(crate) struct Risk {
    pub identity: Identity,
    pub categories: Vec<String>,
    pub owners: Vec<String>,
    pub versions: Vec<Identity>,
    /// Residual ones too.
    pub perceptions: Vec<usize>,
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
    pub probability: Option<Probability>,
    pub levels: Vec<String>,
    pub attitude: String,
    pub criticality: Option<f64>,
    pub status: String,
    /// Its own, or else its risk's.
    pub owners: Vec<String>,
    /// Other properties and dates, by name.
    pub properties: Vec<(String, String)>,
    pub sources: Vec<Source>,
    pub consequences: Vec<usize>,
    /// The measures that are in place already.
    pub controls: Vec<Identity>,
    pub treatments: Vec<Identity>,
    /// The perception of the same risk after its treatments.
    pub residual: Option<usize>,
    pub is_residual: bool,
    pub relationships: Vec<Relationship>,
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
    /// Its after-effects. They may form a cycle.
    pub leads_to: Vec<usize>,
    pub products: Vec<usize>,
}

#[derive(Clone)]
pub(crate) struct Product {
    pub id: String,
    pub name: String,
    /// The product in each model that has it.
    pub iris: Vec<NamedNode>,
    /// Its direct components with their quantities. They may form a cycle.
    pub components: Vec<(usize, f64)>,
}

#[derive(Clone)]
pub(crate) struct Event {
    pub identity: Identity,
    /// An `xsd:date` or `xsd:dateTime` as text.
    pub planned_start: String,
    pub actual_start: String,
    /// The actual start, or else the planned one, in UTC.
    pub instant: String,
    /// By table F.1 of ISO/TS 10303-1064.
    pub status: String,
    pub base: Option<usize>,
    pub offset_seconds: Option<f64>,
    /// Why it has no date.
    pub date_problem: String,
    pub realized_by: Vec<usize>,
}
