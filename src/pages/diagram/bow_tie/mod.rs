//! A bow-tie: sources, the event, the chain of consequences, and the products that they hit.
//!
//! The barriers on one side of an event are a stack of boxes, which all paths on that side cross.

mod drawing;

use rustc_hash::FxHashSet;

/// More boxes of one role than this cannot be read, so the rest are only counted.
const MOST_PER_ROLE: usize = 12;
const MOST_PER_STACK: usize = 6;

/// What a box stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Source,
    Event,
    Consequence,
    Product,
    Control,
    Treatment,
    /// Stands on a path that has no barrier.
    NoBarrier,
    /// Stands on a path whose barriers may be in a column that was not read.
    UnknownBarrier,
}

impl Role {
    fn class(self) -> &'static str {
        match self {
            Self::Source => "source",
            Self::Event => "event",
            Self::Consequence => "consequence",
            Self::Product => "product",
            Self::Control => "barrier control",
            Self::Treatment => "barrier treatment",
            Self::NoBarrier => "no-barrier",
            Self::UnknownBarrier => "unknown-barrier",
        }
    }
}

/// The columns, from left to right.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Zone {
    Sources,
    Prevention,
    Events,
    Recovery,
    Consequences,
    Products,
}

impl Zone {
    fn of(role: Role) -> Self {
        match role {
            Role::Source => Self::Sources,
            Role::Event => Self::Events,
            Role::Consequence => Self::Consequences,
            Role::Product => Self::Products,
            _ => Self::Prevention,
        }
    }

    fn heading(self) -> &'static str {
        match self {
            Self::Sources => "Sources",
            Self::Prevention => "Barriers",
            Self::Events => "Event",
            Self::Recovery => "Recovery",
            Self::Consequences => "Consequences",
            Self::Products => "Products hit",
        }
    }

    fn has_barriers(self) -> bool {
        matches!(self, Self::Prevention | Self::Recovery)
    }
}

/// A box of the bow-tie.
pub(crate) struct BowTieNode {
    pub role: Role,
    /// Boxes of one role with the same key are one box.
    pub key: String,
    pub text: String,
    /// A short line under the text, such as a probability.
    pub note: String,
    pub link: Option<String>,
}

/// What arrows join: one box, or several barriers on top of each other.
struct Stack {
    zone: Zone,
    nodes: Vec<BowTieNode>,
}

/// The boxes and arrows of a bow-tie, before layout.
#[derive(Default)]
pub(crate) struct BowTie {
    stacks: Vec<Stack>,
    arrows: Vec<(usize, usize)>,
    left_out: FxHashSet<(Role, String)>,
}

impl BowTie {
    /// Adds a box unless it is there already. Gives `None` if there is no room for it.
    pub fn add(&mut self, node: BowTieNode) -> Option<usize> {
        let zone = Zone::of(node.role);
        let same = |other: &Stack| other.zone == zone && other.nodes[0].key == node.key;
        if let Some(known) = self.stacks.iter().position(same) {
            return Some(known);
        }
        let peers = self.stacks.iter().filter(|other| other.zone == zone);
        if peers.count() == MOST_PER_ROLE {
            self.left_out.insert((node.role, node.key));
            return None;
        }
        self.stacks.push(Stack {
            zone,
            nodes: vec![node],
        });
        Some(self.stacks.len() - 1)
    }

    /// Puts barriers before or after an event. Gives what that side's paths are to be joined to.
    pub fn guard(
        &mut self,
        event: Option<usize>,
        zone: Zone,
        mut nodes: Vec<BowTieNode>,
    ) -> Option<usize> {
        let room = if event.is_some() { MOST_PER_STACK } else { 0 };
        let surplus = nodes.drain(room.min(nodes.len())..);
        let measures = surplus.filter(|node| matches!(node.role, Role::Control | Role::Treatment));
        self.left_out
            .extend(measures.map(|node| (node.role, node.key)));
        if nodes.is_empty() {
            return event;
        }
        let stack = Some(self.stacks.len());
        self.stacks.push(Stack { zone, nodes });
        match zone {
            Zone::Recovery => self.connect(event, stack),
            _ => self.connect(stack, event),
        }
        stack
    }

    /// Draws an arrow, if both boxes found room.
    pub fn connect(&mut self, from: Option<usize>, to: Option<usize>) {
        self.arrows
            .extend(from.zip(to).filter(|arrow| !self.arrows.contains(arrow)));
    }

    /// Whether every box found room, and every text but a barrier's fits its box.
    pub fn shows_everything(&self) -> bool {
        let others = self
            .stacks
            .iter()
            .filter(|stack| !stack.zone.has_barriers());
        self.left_out.is_empty() && others.flat_map(|stack| &stack.nodes).all(BowTieNode::fits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn node(role: Role, text: &str) -> BowTieNode {
        BowTieNode {
            role,
            key: text.to_owned(),
            text: text.to_owned(),
            note: String::new(),
            link: None,
        }
    }

    #[test]
    fn boxes_past_the_limit_are_counted_once_each() {
        let mut bow_tie = BowTie::default();
        let event = bow_tie.add(node(Role::Event, "leak"));
        for number in (0..20).chain(0..20) {
            let source = bow_tie.add(node(Role::Source, &format!("seal {number}")));
            bow_tie.connect(source, event);
        }
        let svg = bow_tie.drawn("leak".to_owned()).to_string();
        assert_eq!(svg.matches("<rect").count(), 1 + MOST_PER_ROLE);
        assert!(svg.contains("8 more"), "{svg}");
    }
}
