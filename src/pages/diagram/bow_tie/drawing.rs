//! Places the boxes and arrows of a bow-tie, and writes them as SVG.

use super::{BowTie, BowTieNode, Stack, Zone};
use crate::pages::diagram::label::{shortened, wrapped};
use crate::pages::diagram::layers::{Block, Route, Spot, lay_out};
use askama::Template;
use std::collections::BTreeSet;
use std::fmt::Write;

const BOX_WIDTH: f64 = 148.0;
const COLUMN_GAP: f64 = 40.0;
/// Up to eight columns can be read when shrunk to fit a desktop. A wider diagram scrolls.
const WIDEST_TO_SHRINK: f64 = 8.0 * (BOX_WIDTH + COLUMN_GAP);
const MARGIN: f64 = 2.0;
const HEADING_HEIGHT: f64 = 22.0;
const LINE_HEIGHT: f64 = 16.0;
const PADDING: f64 = 8.0;
const ARROW_LENGTH: f64 = 7.0;
const CHARACTERS_PER_LINE: usize = 19;
const MOST_LINES: usize = 4;
const STACK_GAP: f64 = 3.0;
/// Keeps the barriers of one event apart from those of the next.
const STACK_MARGIN: f64 = 14.0;

impl BowTie {
    /// The diagram, with `title` as its name for screen readers.
    pub fn drawn(self, title: String) -> impl Template {
        let zones: BTreeSet<Zone> = self.stacks.iter().map(|stack| stack.zone).collect();
        let blocks = self.stacks.iter().map(|stack| Block {
            least_column: zones.range(..stack.zone).count(),
            is_last: stack.zone == Zone::Products,
            height: stack.height()
                + if stack.zone.has_barriers() {
                    STACK_MARGIN
                } else {
                    0.0
                },
        });
        let layout = lay_out(&blocks.collect::<Vec<_>>(), &self.arrows);
        let heading = |zone: &Zone| {
            let placed = self.stacks.iter().zip(&layout.blocks);
            let columns = placed
                .filter(|(stack, _)| stack.zone == *zone)
                .map(|(_, spot)| spot.column);
            Some((left_of(columns.min()?), zone.heading()))
        };
        let headings = zones.iter().filter_map(heading).collect();
        let placed = self.stacks.into_iter().zip(&layout.blocks);
        Drawing {
            title,
            width: left_of(layout.columns) - COLUMN_GAP + MARGIN,
            height: HEADING_HEIGHT + layout.height,
            headings,
            arrows: layout.routes.iter().filter_map(Arrow::along).collect(),
            boxes: placed
                .flat_map(|(stack, spot)| stack.boxes(*spot))
                .collect(),
            left_out: self.left_out.len(),
        }
    }
}

impl Stack {
    fn height(&self) -> f64 {
        let heights = self.nodes.iter().map(|node| node.height() + STACK_GAP);
        heights.sum::<f64>() - STACK_GAP
    }

    fn boxes(self, spot: Spot) -> impl Iterator<Item = DrawnBox> {
        let mut top = HEADING_HEIGHT + spot.y - self.height() / 2.0;
        self.nodes.into_iter().map(move |node| {
            let drawn = DrawnBox::new(node, left_of(spot.column), top);
            top += drawn.height + STACK_GAP;
            drawn
        })
    }
}

impl BowTieNode {
    pub(super) fn fits(&self) -> bool {
        wrapped(&self.text, CHARACTERS_PER_LINE, MOST_LINES + 1).len() <= MOST_LINES
    }

    fn lines(&self) -> Vec<String> {
        wrapped(&self.text, CHARACTERS_PER_LINE, MOST_LINES)
    }

    fn height(&self) -> f64 {
        let lines = self.lines().len() + usize::from(!self.note.is_empty());
        2.0 * PADDING + lines.max(1) as f64 * LINE_HEIGHT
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
    fn new(node: BowTieNode, x: f64, y: f64) -> Self {
        let (lines, height) = (node.lines(), node.height());
        let baseline = |line: usize| y + PADDING + 12.0 + line as f64 * LINE_HEIGHT;
        Self {
            x,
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
