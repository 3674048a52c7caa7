//! Runs compiled shapes over a data graph.

use super::recursion::{Goal, Solver};
use super::shape::{CompiledShape, ShapeIndex, Target, Test};
use super::sparql::{Answer, Input, QueryGraphs};
use crate::graph::{EntailedGraph, Id, distinct};
use crate::{Error, Result};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// Where a constraint is: its shape, and its position there.
pub(super) type ConstraintIndex = (ShapeIndex, usize);

/// One way in which a focus node breaks a constraint.
pub(super) struct Fault {
    pub constraint: ConstraintIndex,
    pub focus: Id,
    pub evidence: Evidence,
}

pub(super) enum Evidence {
    /// Something is missing.
    Absence,
    Value(Id),
    /// A value, and the value of another property that it is out of order with.
    Pair(Id, Id),
    Count(usize),
    Language(String),
    /// A property that a closed shape does not allow, and its value.
    Statement(Id, Id),
    Answer(Box<Answer>),
}

pub(super) struct Engine<'a> {
    pub shapes: &'a [CompiledShape],
    pub data: &'a EntailedGraph<'a>,
    pub graphs: QueryGraphs<'a>,
    pub solver: Solver,
    /// The error of the first query that failed, which makes the whole run fail.
    pub failure: Option<Error>,
    faults: Vec<Fault>,
    /// Lists of value nodes to use again, since most hold one node and allocating costs more.
    spare: Vec<Vec<Id>>,
    /// SPARQL constraints wait, so that each query is planned once for all its focus nodes.
    waiting: BTreeMap<ConstraintIndex, Vec<Input>>,
}

impl<'a> Engine<'a> {
    pub fn new(
        shapes: &'a [CompiledShape],
        data: &'a EntailedGraph<'a>,
        shapes_graph: &'a EntailedGraph<'a>,
    ) -> Self {
        Self {
            shapes,
            data,
            graphs: QueryGraphs {
                data,
                shapes: shapes_graph,
            },
            solver: Solver::default(),
            failure: None,
            faults: Vec::new(),
            spare: Vec::new(),
            waiting: BTreeMap::new(),
        }
    }

    pub fn run(mut self) -> Result<Vec<Fault>> {
        (0..self.shapes.len()).try_for_each(|index| self.validate_targets(index))?;
        for (constraint, inputs) in std::mem::take(&mut self.waiting) {
            if let Test::Sparql(sparql) = &self.shapes[constraint.0].constraints[constraint.1].test
            {
                let answers = sparql.answers(self.graphs, &inputs)?;
                self.faults.extend(answers.into_iter().map(|answer| Fault {
                    constraint,
                    focus: answer.focus,
                    evidence: Evidence::Answer(Box::new(answer)),
                }));
            }
        }
        self.failure.map_or(Ok(self.faults), Err)
    }

    fn focus_nodes(&self, shape: &CompiledShape) -> Result<Vec<Id>> {
        let mut nodes = Vec::new();
        for target in &shape.targets {
            nodes.extend(match target {
                Target::Node(node) => vec![*node],
                Target::Class(class) => self.data.instances(*class),
                Target::SubjectsOf(property) => self.data.column([None, Some(*property), None], 0),
                Target::ObjectsOf(property) => self.data.column([None, Some(*property), None], 2),
                Target::Select(query) => query.focus_nodes(self.graphs)?,
            });
        }
        Ok(distinct(nodes))
    }

    fn value_nodes(&mut self, shape: &CompiledShape, focus: Id) -> Vec<Id> {
        let mut values = self.spare.pop().unwrap_or_default();
        values.clear();
        match &shape.path {
            Some(path) => path.values(self.data, focus, values),
            None => {
                values.push(focus);
                values
            }
        }
    }

    /// Validates the focus nodes against a shape and the property shapes below it.
    fn validate_targets(&mut self, index: ShapeIndex) -> Result<()> {
        let mut pending = Vec::new();
        for focus in self.focus_nodes(&self.shapes[index])? {
            crate::cancellation::check()?;
            let mut visited = FxHashSet::default();
            pending.push((index, focus));
            while let Some(goal) = pending.pop() {
                if !self.shapes[goal.0].needs_worklist || visited.insert(goal) {
                    self.validate(goal, &mut pending);
                }
            }
        }
        Ok(())
    }

    fn validate(&mut self, (index, focus): Goal, pending: &mut Vec<Goal>) {
        let shape = &self.shapes[index];
        let values = self.value_nodes(shape, focus);
        for (position, constraint) in shape.constraints.iter().enumerate() {
            match &constraint.test {
                Test::Property(shape) => {
                    pending.extend(values.iter().map(|value| (*shape, *value)));
                }
                Test::Sparql(sparql) => {
                    let waiting = self.waiting.entry((index, position)).or_default();
                    waiting.extend(sparql.inputs(focus, &values));
                }
                _ => {
                    let found = self.check(constraint, focus, &values).into_iter();
                    let constraint = (index, position);
                    self.faults.extend(found.map(|evidence| Fault {
                        constraint,
                        focus,
                        evidence,
                    }));
                }
            }
        }
        self.spare.push(values);
    }

    pub fn conforms(&mut self, shape: ShapeIndex, node: Id) -> bool {
        if self.shapes[shape].needs_worklist {
            self.conforms_deep((shape, node))
        } else {
            self.satisfies((shape, node))
        }
    }

    /// Whether none of the shape's constraints finds a fault.
    pub fn satisfies(&mut self, (index, focus): Goal) -> bool {
        let shape = &self.shapes[index];
        let values = self.value_nodes(shape, focus);
        let mut constraints = shape.constraints.iter();
        let holds = constraints.all(|constraint| self.check(constraint, focus, &values).is_empty());
        self.spare.push(values);
        holds
    }
}
