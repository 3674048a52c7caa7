//! Conformance to shapes that refer to themselves, found without using the call stack.
//!
//! SHACL leaves recursion to the processor. Here a node conforms unless something shows that it
//! does not, so a ring of nodes that each need the next one to conform does conform.

use super::engine::Engine;
use super::shape::{CompiledShape, ShapeIndex};
use crate::graph::Id;
use rustc_hash::FxHashMap;

/// Shapes nested deeper than this are solved with the worklist, and not by recursion.
const MAX_HEIGHT: usize = 12;
/// The same limit on the shapes visited for one value, a count that shared shapes multiply.
const MAX_VISITS: usize = 100_000;

/// The question whether a node conforms to a shape.
pub(super) type Goal = (ShapeIndex, Id);

pub(super) fn mark_deep(shapes: &mut [CompiledShape]) {
    let references: Vec<_> = shapes.iter().map(CompiledShape::references).collect();
    let mut visits = vec![usize::MAX; shapes.len()];
    for _ in 0..MAX_HEIGHT {
        let with_those_below = |referred: &Vec<ShapeIndex>| {
            let below = referred.iter().map(|shape| visits[*shape]);
            below.fold(1, usize::saturating_add)
        };
        visits = references.iter().map(with_those_below).collect();
    }
    for (shape, visits) in shapes.iter_mut().zip(visits) {
        shape.needs_worklist = visits > MAX_VISITS;
    }
}

#[derive(Default)]
pub(super) struct Solver {
    /// A verdict may turn from true to false but never back, which is why solving ends.
    verdicts: FxHashMap<Goal, bool>,
    /// The goals to look at again if the key turns false.
    dependants: FxHashMap<Goal, Vec<Goal>>,
    current: Option<Goal>,
    /// What the current goal asked about that has no verdict yet.
    missing: Vec<Goal>,
}

impl Solver {
    /// Whether the evaluation under way rests on guesses, and will be repeated.
    pub fn is_guessing(&self) -> bool {
        !self.missing.is_empty()
    }
}

impl Engine<'_> {
    pub fn conforms_deep(&mut self, goal: Goal) -> bool {
        let solver = &mut self.solver;
        match (solver.verdicts.get(&goal).copied(), solver.current) {
            (None, None) => self.solve(goal),
            (None, Some(_)) => {
                solver.missing.push(goal);
                true
            }
            (Some(true), Some(current)) => {
                solver.dependants.entry(goal).or_default().push(current);
                true
            }
            (Some(verdict), _) => verdict,
        }
    }

    fn solve(&mut self, root: Goal) -> bool {
        // Each goal with whether it is to be evaluated even though it has a verdict.
        let mut stack = vec![(root, false)];
        while let Some((goal, again)) = stack.pop() {
            match self.solver.verdicts.get(&goal) {
                Some(verdict) if !(again && *verdict) => continue,
                _ => self.solver.verdicts.insert(goal, true),
            };
            self.solver.current = Some(goal);
            let holds = self.satisfies(goal);
            let solver = &mut self.solver;
            if solver.is_guessing() {
                stack.push((goal, true));
                stack.extend(solver.missing.drain(..).map(|goal| (goal, false)));
            } else if !holds {
                solver.verdicts.insert(goal, false);
                let dependants = solver.dependants.remove(&goal).unwrap_or_default();
                stack.extend(dependants.into_iter().map(|goal| (goal, true)));
            }
        }
        self.solver.current = None;
        self.solver.dependants.clear();
        self.solver.verdicts.get(&root) == Some(&true)
    }
}
