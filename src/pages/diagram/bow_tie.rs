//! A bow-tie: sources, the event, the chain of consequences, and the products that they hit.

use super::label::{shortened, wrapped};
use super::layers::{Block, Route, Spot, lay_out};
use askama::Template;
use rustc_hash::FxHashSet;
use std::fmt::Write;

const BOX_WIDTH: f64 = 148.0;
const COLUMN_GAP: f64 = 40.0;
const MARGIN: f64 = 2.0;
const HEADING_HEIGHT: f64 = 22.0;
const LINE_HEIGHT: f64 = 16.0;
const PADDING: f64 = 8.0;
const ARROW_LENGTH: f64 = 7.0;
const CHARACTERS_PER_LINE: usize = 19;
const MOST_LINES: usize = 4;
/// More boxes of one role than this cannot be read, so the rest are only counted.
const MOST_PER_ROLE: usize = 12;

/// What a box stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Source,
    Event,
    Consequence,
    Product,
}

impl Role {
    fn class(self) -> &'static str {
        match self {
            Self::Source => "source",
            Self::Event => "event",
            Self::Consequence => "consequence",
            Self::Product => "product",
        }
    }

    fn heading(self) -> &'static str {
        match self {
            Self::Source => "Sources",
            Self::Event => "Event",
            Self::Consequence => "Consequences",
            Self::Product => "Products hit",
        }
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

/// The boxes and arrows of a bow-tie, before layout.
#[derive(Default)]
pub(crate) struct BowTie {
    nodes: Vec<BowTieNode>,
    arrows: Vec<(usize, usize)>,
    left_out: FxHashSet<(Role, String)>,
}

impl BowTie {
    /// Adds a box unless it is there already. Gives `None` if there is no room for it.
    pub fn add(&mut self, node: BowTieNode) -> Option<usize> {
        let same = |other: &BowTieNode| other.role == node.role && other.key == node.key;
        if let Some(known) = self.nodes.iter().position(same) {
            return Some(known);
        }
        let peers = self.nodes.iter().filter(|other| other.role == node.role);
        if peers.count() == MOST_PER_ROLE {
            self.left_out.insert((node.role, node.key));
            return None;
        }
        self.nodes.push(node);
        Some(self.nodes.len() - 1)
    }

    /// Draws an arrow, if both boxes found room.
    pub fn connect(&mut self, from: Option<usize>, to: Option<usize>) {
        self.arrows
            .extend(from.zip(to).filter(|arrow| !self.arrows.contains(arrow)));
    }

    /// Whether every box found room, and every text fits its box.
    pub fn shows_everything(&self) -> bool {
        let fits = |node: &BowTieNode| {
            wrapped(&node.text, CHARACTERS_PER_LINE, MOST_LINES + 1).len() <= MOST_LINES
        };
        self.left_out.is_empty() && self.nodes.iter().all(fits)
    }

    /// The diagram, with `title` as its name for screen readers.
    pub fn drawn(self, title: String) -> impl Template {
        let has_sources = self.nodes.iter().any(|node| node.role == Role::Source);
        let least_column = |role| match role {
            Role::Source => 0,
            Role::Event => usize::from(has_sources),
            Role::Consequence | Role::Product => usize::from(has_sources) + 1,
        };
        let lines = |node: &BowTieNode| wrapped(&node.text, CHARACTERS_PER_LINE, MOST_LINES);
        let texts: Vec<Vec<String>> = self.nodes.iter().map(lines).collect();
        let blocks = self.nodes.iter().zip(&texts).map(|(node, lines)| Block {
            least_column: least_column(node.role),
            is_last: node.role == Role::Product,
            height: box_height(lines.len(), &node.note),
        });
        let layout = lay_out(&blocks.collect::<Vec<_>>(), &self.arrows);
        let placed = self.nodes.into_iter().zip(texts).zip(&layout.blocks);
        let boxes = placed.map(|((node, lines), spot)| DrawnBox::new(node, lines, *spot));
        let boxes: Vec<DrawnBox> = boxes.collect();
        Drawing {
            title,
            width: left_of(layout.columns) - COLUMN_GAP + MARGIN,
            height: HEADING_HEIGHT + layout.height,
            headings: headings(&boxes),
            arrows: layout.routes.iter().filter_map(Arrow::along).collect(),
            boxes,
            left_out: self.left_out.len(),
        }
    }
}

#[derive(Template)]
#[template(path = "bow_tie.html")]
struct Drawing {
    title: String,
    width: f64,
    height: f64,
    headings: Vec<(f64, &'static str)>,
    boxes: Vec<DrawnBox>,
    arrows: Vec<Arrow>,
    left_out: usize,
}

struct DrawnBox {
    node: BowTieNode,
    x: f64,
    y: f64,
    height: f64,
    /// Each line with the y of its baseline.
    lines: Vec<(f64, String)>,
    note: (f64, String),
}

impl DrawnBox {
    fn new(node: BowTieNode, lines: Vec<String>, spot: Spot) -> Self {
        let height = box_height(lines.len(), &node.note);
        let y = HEADING_HEIGHT + spot.y - height / 2.0;
        let baseline = |line: usize| y + PADDING + 12.0 + line as f64 * LINE_HEIGHT;
        Self {
            x: left_of(spot.column),
            y,
            height,
            note: (
                baseline(lines.len()),
                shortened(&node.note, CHARACTERS_PER_LINE + 4),
            ),
            lines: (0..).map(baseline).zip(lines).collect(),
            node,
        }
    }
}

struct Arrow {
    line: String,
    head: String,
    is_backward: bool,
}

impl Arrow {
    fn along(route: &Route) -> Option<Self> {
        let (first, rest) = route.spots.split_first()?;
        // A backward arrow runs lower, so that it does not hide its forward twin.
        let top = HEADING_HEIGHT + if route.is_backward { 10.0 } else { 0.0 };
        let start = (left_of(first.column) + BOX_WIDTH, top + first.y);
        let mut line = format!("M{} {}", start.0, start.1);
        let mut end = start;
        for spot in rest {
            let (x, y) = (left_of(spot.column), top + spot.y);
            let (gap, bend, tip) = (x - COLUMN_GAP, x - COLUMN_GAP * 0.6, x - ARROW_LENGTH);
            write!(line, "H{gap}C{bend} {} {bend} {y} {tip} {y}H{x}", end.1).ok()?;
            end = (x, y);
        }
        let ((x, y), back) = if route.is_backward {
            (start, ARROW_LENGTH)
        } else {
            (end, -ARROW_LENGTH)
        };
        let head = format!("M{x} {y}l{back} -4v8z");
        Some(Self {
            line,
            head,
            is_backward: route.is_backward,
        })
    }
}

fn left_of(column: usize) -> f64 {
    MARGIN + column as f64 * (BOX_WIDTH + COLUMN_GAP)
}

fn box_height(lines: usize, note: &str) -> f64 {
    2.0 * PADDING + (lines + usize::from(!note.is_empty())).max(1) as f64 * LINE_HEIGHT
}

/// Names each role above its first column.
fn headings(boxes: &[DrawnBox]) -> Vec<(f64, &'static str)> {
    let heading = |role: Role| {
        let of_role = boxes.iter().filter(|drawn| drawn.node.role == role);
        Some((
            of_role.map(|drawn| drawn.x).reduce(f64::min)?,
            role.heading(),
        ))
    };
    let roles = [Role::Source, Role::Event, Role::Consequence, Role::Product];
    roles.into_iter().filter_map(heading).collect()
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
