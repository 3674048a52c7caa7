//! Total quantities at any depth, for the function `risk:total`. SPARQL can follow a path, but it
//! cannot multiply along one.

use super::tree::parts_first;
use crate::Result;
use crate::express::reachable;
use crate::query::{Engine, Query};
use crate::store::Store;
use oxigraph::model::Term;
use rustc_hash::FxHashMap;

/// The trees of a store, with the totals that have been asked for so far.
#[derive(Default)]
pub(crate) struct Totals {
    places: FxHashMap<Term, usize>,
    components: Vec<Vec<(usize, f64)>>,
    below: FxHashMap<usize, FxHashMap<usize, f64>>,
}

impl Totals {
    pub fn read(engine: &Engine, store: &Store) -> Result<Self> {
        let query = Query::new(include_str!("../../queries/functions/total.rq"));
        let mut totals = Self::default();
        for row in engine.run(store, &query)?.rows()? {
            let (Some(parent), Some(child), Some(Term::Literal(quantity))) =
                (row.get("parent"), row.get("child"), row.get("quantity"))
            else {
                continue;
            };
            let (parent, child) = (totals.place(parent), totals.place(child));
            totals.components[parent].push((child, quantity.value().parse().unwrap_or(1.0)));
        }
        Ok(totals)
    }

    fn place(&mut self, definition: &Term) -> usize {
        if let Some(place) = self.places.get(definition) {
            return *place;
        }
        self.places
            .insert(definition.clone(), self.components.len());
        self.components.push(Vec::new());
        self.components.len() - 1
    }

    /// How much of the part one of the assembly has; none if a cycle lies between them.
    pub fn total(&mut self, assembly: &Term, part: &Term) -> Option<f64> {
        let (top, part) = (*self.places.get(assembly)?, self.places.get(part)?);
        let totals = self
            .below
            .entry(top)
            .or_insert_with(|| totals_below(&self.components, top));
        totals.get(part).copied()
    }
}

fn totals_below(components: &[Vec<(usize, f64)>], top: usize) -> FxHashMap<usize, f64> {
    let nodes = reachable([top], |node| {
        components[node].iter().map(|(child, _)| *child)
    });
    let places: FxHashMap<usize, usize> = nodes.iter().copied().zip(0..).collect();
    let mut users = vec![Vec::new(); nodes.len()];
    for (user, node) in nodes.iter().enumerate() {
        for (child, quantity) in &components[*node] {
            users[places[child]].push((user, *quantity));
        }
    }
    // With the links turned round, each node comes after all the assemblies that use it.
    let mut totals = FxHashMap::default();
    for place in parts_first(nodes.len(), |place| {
        users[place].iter().map(|(user, _)| *user)
    }) {
        let shares = users[place]
            .iter()
            .map(|(user, quantity)| totals[&nodes[*user]] * quantity);
        let total = if place == 0 { 1.0 } else { shares.sum() };
        totals.insert(nodes[place], total);
    }
    totals
}
