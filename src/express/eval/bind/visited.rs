//! Finds the parameter in which a recursive function keeps the instances that it has visited.
//!
//! It differs with the path that was taken, and would keep any result from being used again.

use crate::express::eval::code::ExprNode;
use crate::express::reachable;
use crate::express::syntax::Operator;

/// The uses of a routine's set variables that only test membership, or pass the set on.
#[derive(Default)]
pub(super) struct SetUses(Vec<(usize, SetUse)>);

#[derive(Clone, Copy, PartialEq)]
enum SetUse {
    /// `x IN set`
    Searched,
    /// `set := ...`
    Assigned,
    /// `other := set + x`
    CopiedTo(usize),
    /// `set + x` is this argument of a recursive call.
    PassedAs(usize),
}

impl SetUses {
    pub fn search(&mut self, set: &ExprNode) {
        self.0
            .extend(grown(set).map(|slot| (slot, SetUse::Searched)));
    }

    pub fn assign(&mut self, target: &ExprNode, value: &ExprNode) {
        if let ExprNode::Local(target) = *target {
            self.0.push((target, SetUse::Assigned));
            self.0
                .extend(grown(value).map(|slot| (slot, SetUse::CopiedTo(target))));
        }
    }

    pub fn recurse(&mut self, arguments: &[ExprNode]) {
        for (place, argument) in arguments.iter().enumerate() {
            self.0
                .extend(grown(argument).map(|slot| (slot, SetUse::PassedAs(place))));
        }
    }

    /// Whether the parameter and its copies have no other uses among all the `reads`.
    pub fn is_visited(&self, parameter: usize, reads: &[Option<usize>]) -> bool {
        let uses = |slot| {
            self.0
                .iter()
                .filter(move |(used, _)| *used == slot)
                .map(|(_, how)| *how)
        };
        let copies = reachable([parameter], |slot| {
            uses(slot).filter_map(|how| match how {
                SetUse::CopiedTo(other) => Some(other),
                _ => None,
            })
        });
        let is_only_searched = |slot| {
            uses(slot).count() == reads.iter().filter(|read| **read == Some(slot)).count()
                && uses(slot)
                    .all(|how| !matches!(how, SetUse::PassedAs(place) if place != parameter))
        };
        !reads.contains(&None) && copies.into_iter().all(is_only_searched)
    }
}

/// The variable of `set` or of `set + x`.
fn grown(node: &ExprNode) -> Option<usize> {
    match node {
        ExprNode::Local(slot) => Some(*slot),
        ExprNode::Chain(first, terms)
            if terms.iter().all(|(operator, _)| *operator == Operator::Add) =>
        {
            grown(first)
        }
        _ => None,
    }
}
