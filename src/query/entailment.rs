//! `?x a class` for stores that hold leaf types only: the patterns that also find the instances
//! of subtypes, each of them once.

use super::algebra::{
    call, extend, filter, helper_variable, join, lateral, optional, select_distinct, single,
    type_triple, union, values,
};
use super::functions::{IS_A, SUBTYPE, SUPERTYPE};
use crate::graph::Hierarchies;
use oxigraph::model::{Literal, NamedNode, NamedNodeRef, Variable};
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{TermPattern, TriplePattern};

pub(super) struct Entailment<'a> {
    pub hierarchies: &'a Hierarchies,
    /// For a remote store and a query with `?x a ?type`: the classes that its data uses.
    pub classes_in_use: Vec<NamedNode>,
}

/// The stored type of the pattern's subject.
fn leaf() -> Variable {
    helper_variable("leaf")
}

impl Entailment<'_> {
    /// For the embedded store. `known` says whether subject and class are likely to be bound.
    pub fn planned(
        &self,
        triple: &TriplePattern,
        known: [bool; 2],
        graph: Option<&Variable>,
    ) -> Option<GraphPattern> {
        let stored = single(type_triple(triple.subject.clone(), leaf()));
        let pattern = match (&triple.object, known) {
            (TermPattern::NamedNode(class), [true, _]) => {
                self.family(class)?;
                filter(
                    stored,
                    call(IS_A, vec![leaf().into(), class.clone().into()]),
                )
            }
            (TermPattern::NamedNode(class), _) => {
                lateral(values(leaf(), self.family(class)?), stored)
            }
            (TermPattern::Variable(class), [false, true]) => {
                let is_bound = Expression::Bound(class.clone());
                let is_free = Expression::Not(Box::new(is_bound.clone()));
                let down = self.relatives(only_if(is_bound), SUBTYPE, class, leaf());
                let up = self.relatives(stored.clone(), SUPERTYPE, &leaf(), class.clone());
                union(lateral(down, stored), lateral(only_if(is_free), up))
            }
            (TermPattern::Variable(class), _) => {
                self.relatives(stored, SUPERTYPE, &leaf(), class.clone())
            }
            _ => return None,
        };
        once_each(triple, graph, pattern)
    }

    /// Entailment that is written in plain SPARQL 1.1, for a remote store.
    pub fn for_remote(
        &self,
        triple: &TriplePattern,
        graph: Option<&Variable>,
    ) -> Option<GraphPattern> {
        let stored = single(type_triple(triple.subject.clone(), leaf()));
        let pattern = match &triple.object {
            TermPattern::NamedNode(class) => join(values(leaf(), self.family(class)?), stored),
            TermPattern::Variable(class) => {
                let supertype = helper_variable("supertype");
                let pairs = self.classes_in_use.iter().flat_map(|leaf| {
                    let supertypes = self.hierarchies.supertypes(leaf);
                    let pair = |other: &NamedNode| {
                        vec![Some(leaf.clone().into()), Some(other.clone().into())]
                    };
                    supertypes
                        .iter()
                        .chain([leaf])
                        .map(pair)
                        .collect::<Vec<_>>()
                });
                let variables = vec![leaf(), supertype.clone()];
                let table = GraphPattern::Values {
                    variables,
                    bindings: pairs.collect(),
                };
                let either = Expression::Coalesce(vec![supertype.into(), leaf().into()]);
                extend(optional(stored, table, None), class.clone(), either)
            }
            _ => return None,
        };
        once_each(triple, graph, pattern)
    }

    /// The class with its subtypes, if it has any.
    fn family(&self, class: &NamedNode) -> Option<Vec<NamedNode>> {
        let subtypes = self.hierarchies.subtypes(class);
        (!subtypes.is_empty()).then(|| {
            [class]
                .into_iter()
                .chain(subtypes.iter())
                .cloned()
                .collect()
        })
    }

    /// Gives each row once for the class and once for each of its relatives. A function has one
    /// value only, so the rows are multiplied by a table of positions first.
    fn relatives(
        &self,
        rows: GraphPattern,
        function: NamedNodeRef<'_>,
        class: &Variable,
        relative: Variable,
    ) -> GraphPattern {
        let (count, position) = (helper_variable("count"), helper_variable("position"));
        let (supertypes, subtypes) = self.hierarchies.most_relatives();
        let last = if function == SUBTYPE {
            subtypes
        } else {
            supertypes
        };
        let positions = values(position.clone(), (0..=last as u64).map(Literal::from));
        let counted = extend(
            rows,
            count.clone(),
            call(function, vec![class.clone().into()]),
        );
        let in_range = Expression::Less(Box::new(position.clone().into()), Box::new(count.into()));
        let numbered = filter(lateral(counted, positions), in_range);
        extend(
            numbered,
            relative,
            call(function, vec![class.clone().into(), position.into()]),
        )
    }
}

fn only_if(condition: Expression) -> GraphPattern {
    filter(
        GraphPattern::Values {
            variables: Vec::new(),
            bindings: vec![Vec::new()],
        },
        condition,
    )
}

/// Hides the helper variables. A complex instance has several leaves under one class.
fn once_each(
    triple: &TriplePattern,
    graph: Option<&Variable>,
    pattern: GraphPattern,
) -> Option<GraphPattern> {
    if triple.subject == triple.object {
        return None;
    }
    let mut variables: Vec<Variable> = graph.into_iter().cloned().collect();
    for term in [&triple.subject, &triple.object] {
        if let TermPattern::Variable(variable) = term
            && !variables.contains(variable)
        {
            variables.push(variable.clone());
        }
    }
    Some(select_distinct(variables, pattern))
}
